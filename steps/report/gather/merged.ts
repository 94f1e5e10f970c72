// The one pass over every read of the experiment.
import { badFile } from '../../lib/errors.ts';
import { seededRandom } from '../../lib/stats/random.ts';
import { ID_COLUMN } from '../../lib/exchange/results/analysis.ts';
import { RESIDUES, type Residue } from '../../lib/exchange/results/labels.ts';
import { POSITION_BINS, TRANSCRIPT_LENGTH_BINS, TRANSCRIPT_POSITION_BINS } from '../page/data.ts';
import { lookupBy, RERUN, scanTable } from '../../lib/formats/tables/scan.ts';
import { cutAt } from '../../lib/formats/tables/split.ts';
import type { Design } from './design.ts';
import { LengthTally } from './lengths.ts';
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

/** Reads a cell such as G5:C50. A residue of a finished table may have no position. */
function parseResidues(cell: string, path: string): PlacedResidue[] {
  if (cell === 'NA') return [];
  return cutAt(cell, ':').map((entry) => {
    const base = RESIDUES[RESIDUES.indexOf(entry[0] as Residue)];
    if (!base) throw badFile(path, `"${entry}" is not a residue with its position`, RERUN);
    return { base, position: Number(entry.slice(1)) };
  });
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

  /** `transcript` is -1 for one that is not on the page. */
  add(sample: number, transcript: number, length: number, residues: PlacedResidue[]): void {
    const tally = this.samples[sample]!;
    const group = this.#plan.design.groupOfSample[sample]!;
    const shape = this.#shapeStart(transcript, group);
    if (residues.length > 0) tally.byResidueCount[Math.min(residues.length, 3) - 1]!++;
    for (const { base } of residues) tally.residues[base]++;
    if (!Number.isFinite(length)) return;

    (residues.length > 0 ? tally.decorated : tally.blank).add(length);
    const lengthBin = Math.floor(length / this.#plan.transcriptBinWidth);
    if (transcript >= 0 && lengthBin >= 0) {
      this.#shapes[shape + Math.min(lengthBin, TRANSCRIPT_LENGTH_BINS - 1)]!++;
      this.profiles.addRead(transcript, sample, length);
    }
    for (const { base, position } of residues) {
      const share = position / length;
      if (!Number.isFinite(share)) continue;
      this.sampledCalls[base].add([length, position]);
      this.positionsByGroup[group]![base][binOf(share, POSITION_BINS)]!++;
      if (transcript < 0) continue;
      const first = TRANSCRIPT_LENGTH_BINS + RESIDUES.indexOf(base) * TRANSCRIPT_POSITION_BINS;
      this.#shapes[shape + first + binOf(share, TRANSCRIPT_POSITION_BINS)]!++;
      if (length > 0) this.profiles.addResidue(transcript, sample, length, { base, position });
    }
  }

  #shapeStart(transcript: number, group: number): number {
    return (transcript * this.#plan.design.groups.length + group) * SHAPE_SIZE;
  }
}

export async function tallyReads(path: string, plan: TallyPlan): Promise<ReadTally> {
  const tally = new ReadTally(plan);
  await scanTable(path, ({ column }) => {
    const sampleOf = lookupBy(column('sample_name'), (name) => plan.design.sampleIndex(name, path));
    const transcriptOf = lookupBy(column(ID_COLUMN), (id) => plan.transcripts.get(id) ?? -1);
    const [name, length, calls] = [
      column('readname'),
      column('polya_length'),
      column('nonA_residues'),
    ];
    return (row) => {
      const sample = sampleOf(row);
      const residues = parseResidues(row.raw(calls), path);
      tally.add(sample, transcriptOf(row), row.number(length), residues);
      if (plan.watched.has(row.raw(name))) tally.watched[sample]!.set(row.text(name), residues);
    };
  });
  return tally;
}
