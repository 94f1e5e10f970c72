// The few numbers of each read that grouping and voting need, by row of the class table.
import type { Annotation } from '../../lib/exchange/annotated/annotated.ts';
import type { Call, CallTable } from '../../lib/exchange/annotated/calls.ts';
import { forEachRead, openClasses } from '../../lib/exchange/annotated/reads.ts';
import { fateOf } from '../fate.ts';

export const STRANDS = { leftOut: 0, unknown: 1, polyA: 2, polyT: 3 };

export interface Tail {
  /** NaN where none is known. */
  length: number;
  calls: readonly Call[];
}

/** Lengths and positions have two decimals, and are held as whole hundredths. */
const SCALE = 100;
const NO_LENGTH = -(2 ** 31);

export interface ReadFiles {
  classes: string;
  calls: CallTable;
  hasComposition: boolean;
}

export class SampleReads {
  readonly targets: Uint32Array;
  /** One of STRANDS. */
  readonly strands: Uint8Array;
  readonly #lengths: Int32Array;
  readonly #firstCalls: Uint32Array;
  /** The residue and the position of each call. */
  readonly #calls: number[] = [];
  readonly #geneOfTarget: number[];
  readonly genes: number;

  private constructor(targets: Uint32Array, annotation: Annotation) {
    this.targets = targets;
    this.strands = new Uint8Array(targets.length);
    this.#lengths = new Int32Array(targets.length);
    this.#firstCalls = new Uint32Array(targets.length + 1);
    // Copies of one molecule can align to different isoforms, and end at different sites.
    const { transcripts, targets: finest } = annotation.finest ?? annotation;
    const genes = new Map<string, number>();
    this.#geneOfTarget = finest.map(({ transcript }) => {
      const { id, geneId } = transcripts[transcript]!;
      const gene = geneId || id;
      return genes.get(gene) ?? genes.set(gene, genes.size).size - 1;
    });
    this.genes = genes.size;
  }

  static async read(
    { classes, calls, hasComposition }: ReadFiles,
    targets: Uint32Array,
    annotation: Annotation,
  ): Promise<SampleReads> {
    const reads = new SampleReads(targets, annotation);
    let row = 0;
    await forEachRead(await openClasses(classes), calls, targets, (read, target) => {
      if (fateOf(read, annotation.targets[target]!, hasComposition) === 'counted') {
        const { tailType, length } = read;
        const isOriented = tailType === 'polyA' || tailType === 'polyT';
        reads.strands[row] = isOriented ? STRANDS[tailType] : STRANDS.unknown;
        reads.#lengths[row] = Number.isFinite(length) ? Math.round(SCALE * length) : NO_LENGTH;
        for (const { residue, position } of read.calls) {
          reads.#calls.push(residue, Math.round(SCALE * position));
        }
      }
      reads.#firstCalls[++row] = reads.#calls.length;
    });
    return reads;
  }

  get size(): number {
    return this.targets.length;
  }

  isCounted(read: number): boolean {
    return this.strands[read] !== STRANDS.leftOut;
  }

  geneOf(read: number): number {
    return this.#geneOfTarget[this.targets[read]!]!;
  }

  tailOf(read: number): Tail {
    const calls: Call[] = [];
    for (let at = this.#firstCalls[read]!; at < this.#firstCalls[read + 1]!; at += 2) {
      calls.push({ residue: this.#calls[at]!, position: this.#calls[at + 1]! / SCALE });
    }
    const length = this.#lengths[read]!;
    return { length: length === NO_LENGTH ? NaN : length / SCALE, calls };
  }
}
