// The one pass over every read of the experiment.
import type { Call } from '../../lib/exchange/annotated/calls.ts';
import { RESIDUES, type Residue } from '../../lib/exchange/results/labels.ts';
import type { ByteRange } from '../../lib/files/ranges.ts';
import { textOf } from '../../lib/formats/tables/scan.ts';
import { forEachTail } from '../../lib/passes/columns.ts';
import type { Passes } from '../../lib/passes/passes.ts';
import { seededRandom } from '../../lib/stats/random.ts';
import { POSITION_BINS, TRANSCRIPT_LENGTH_BINS, TRANSCRIPT_POSITION_BINS } from '../page/data.ts';
import type { Design } from './design.ts';
import { LengthTally } from './lengths.ts';
import { listMerged, type MergedRows } from './merged-rows.ts';
import { ProfileTally } from './profiles.ts';

const SAMPLED_CALLS = 1500;
/** A transcript's tail lengths and then its positions, in one group. */
export const SHAPE_SIZE = TRANSCRIPT_LENGTH_BINS + RESIDUES.length * TRANSCRIPT_POSITION_BINS;

export interface PlacedResidue {
  base: Residue;
  position: number;
}

export function byResidue<Value>(make: (base: Residue) => Value): Record<Residue, Value> {
  return { C: make('C'), G: make('G'), U: make('U') };
}

function binOf(share: number, bins: number): number {
  return Math.max(0, Math.min(bins - 1, Math.floor(share * bins)));
}

/** A uniform sample of a stream, the same in every run. */
class Reservoir<Item> {
  readonly items: Item[] = [];
  readonly #random = seededRandom('report');
  #seen = 0;

  add(item: Item): void {
    const slot = this.#seen < SAMPLED_CALLS ? this.#seen : this.#random() * (this.#seen + 1);
    if (slot < SAMPLED_CALLS) this.items[Math.floor(slot)] = item;
    this.#seen++;
  }
}

class SampleTally {
  readonly blank = new LengthTally();
  readonly decorated = new LengthTally();
  readonly residues = byResidue(() => 0);
  readonly byResidueCount: [number, number, number] = [0, 0, 0];
}

export interface TallyPlan {
  design: Design;
  /** The transcripts of the page, by id. */
  transcripts: Map<string, number>;
  transcriptBinWidth: number;
  endBinWidth: number;
  /** The names of the example reads. */
  watched: Set<string>;
}

export class ReadTally {
  readonly samples: SampleTally[];
  readonly positionsByGroup: Record<Residue, number[]>[];
  readonly sampledCalls = byResidue(() => new Reservoir<[number, number]>());
  /** For each sample, the residues that are left in the watched reads. */
  readonly watched: Map<string, PlacedResidue[]>[];
  readonly profiles: ProfileTally;
  readonly #shapes: Uint32Array;
  readonly #plan: TallyPlan;

  constructor(plan: TallyPlan) {
    const { samples, groups } = plan.design;
    this.#plan = plan;
    this.samples = samples.map(() => new SampleTally());
    this.watched = samples.map(() => new Map());
    this.positionsByGroup = groups.map(() => byResidue(() => new Array(POSITION_BINS).fill(0)));
    this.profiles = new ProfileTally(plan.design, plan.transcripts.size, plan.endBinWidth);
    this.#shapes = new Uint32Array(plan.transcripts.size * groups.length * SHAPE_SIZE);
  }

  shape(transcript: number, group: number): Uint32Array {
    const start = this.#shapeStart(transcript, group);
    return this.#shapes.subarray(start, start + SHAPE_SIZE);
  }

  /** `path` is for messages. */
  add(rows: MergedRows, path: string): void {
    const { design, transcripts: onPage } = this.#plan;
    const samples = rows.samples.texts.map((name) => design.sampleIndex(textOf(name), path));
    const transcripts = rows.transcripts.texts.map((id) => onPage.get(textOf(id)) ?? -1);
    const [ofSamples, ofTranscripts] = [rows.samples.codes, rows.transcripts.codes];
    forEachTail(rows, (row, length, calls) =>
      this.#addRead(samples[ofSamples[row]!]!, transcripts[ofTranscripts[row]!]!, length, calls),
    );
    for (const { sample, name, calls } of rows.watched) {
      const left = calls.map(({ residue, position }) => ({ base: RESIDUES[residue]!, position }));
      this.watched[design.sampleIndex(textOf(sample), path)]!.set(textOf(name), left);
    }
  }

  /** `transcript` is -1 for one that is not on the page. */
  #addRead(sample: number, transcript: number, length: number, residues: Call[]): void {
    const tally = this.samples[sample]!;
    const group = this.#plan.design.groupOfSample[sample]!;
    const shape = this.#shapeStart(transcript, group);
    if (residues.length > 0) tally.byResidueCount[Math.min(residues.length, 3) - 1]!++;
    for (const { residue } of residues) tally.residues[RESIDUES[residue]!]++;
    if (!Number.isFinite(length)) return;

    (residues.length > 0 ? tally.decorated : tally.blank).add(length);
    const lengthBin = Math.floor(length / this.#plan.transcriptBinWidth);
    if (transcript >= 0 && lengthBin >= 0) {
      this.#shapes[shape + Math.min(lengthBin, TRANSCRIPT_LENGTH_BINS - 1)]!++;
      this.profiles.addRead(transcript, sample, length);
    }
    for (const call of residues) {
      const { residue, position } = call;
      const base = RESIDUES[residue]!;
      const share = position / length;
      if (!Number.isFinite(share)) continue;
      this.sampledCalls[base].add([length, position]);
      this.positionsByGroup[group]![base][binOf(share, POSITION_BINS)]!++;
      if (transcript < 0) continue;
      const first = TRANSCRIPT_LENGTH_BINS + residue * TRANSCRIPT_POSITION_BINS;
      this.#shapes[shape + first + binOf(share, TRANSCRIPT_POSITION_BINS)]!++;
      if (length > 0) this.profiles.addResidue(transcript, sample, length, call);
    }
  }

  #shapeStart(transcript: number, group: number): number {
    return (transcript * this.#plan.design.groups.length + group) * SHAPE_SIZE;
  }
}

/** `parts` are the bytes after the header, where compare has just said how it wrote them. */
export async function tallyReads(
  { path, parts = [] }: { path: string; parts?: ByteRange[] },
  plan: TallyPlan,
  passes: Passes,
): Promise<ReadTally> {
  const tally = new ReadTally(plan);
  const whole = { path, watched: plan.watched };
  const jobs = parts.map((part) => ({
    ...whole,
    ranges: [{ offset: 0, length: parts[0]!.offset }, part],
  }));
  await passes.run(listMerged, jobs.length > 0 ? jobs : [whole], (rows) => tally.add(rows, path));
  return tally;
}
