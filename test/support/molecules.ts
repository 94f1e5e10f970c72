// Reads made base by base from a tail's sequence, with a toy pore of their own: steps that add up
// until they saturate, gamma dwells, and a level and a speed for each read.
import type { NewRecord } from '../../steps/lib/formats/bam/write.ts';
import { makeRunInfo } from '../../steps/lib/formats/pod5/records.ts';
import type { Random } from '../../steps/lib/stats/random.ts';
import { normal, randomBases } from '../../steps/tools/simulate/draw.ts';
import { recordOf } from './sample.ts';
import { TEST_RUN, type TestRead } from './signal.ts';

export type Steps = Record<string, number[]>;

/** In pA and in the order of time. Residues are named as in the RNA. */
// prettier-ignore
export const STRANDS = {
  rna: { level: 84, dwell: 28, noise: 2.5, narrowest: 1, most: 30,
    steps: { C: [-4, -24, -17, -6], G: [-3, 21, 15, 4, -1, -3], U: [-5, -20, -7, 5, 3] } as Steps },
  polyA: { level: 55, dwell: 12.5, noise: 1.6, narrowest: 2, most: 70,
    steps: { C: [4, 8, 40, 16, -2, -4, 2, 4], G: [1, 6, 7, 0, 0, 2, 5, 4], U: [3, 6, 63, 48, 6, -2, 2, 3] } as Steps },
  polyT: { level: 105, dwell: 12.5, noise: 1.6, narrowest: 2, most: 40,
    steps: { C: [3, 13, -7, -1, 1, 3, 5, 3], G: [2, 6, -13, 1, 0, 2], U: [3, 8, -12, 9, 4, 2, -1, -3] } as Steps },
};
export type Strand = keyof typeof STRANDS;

const SCALE = 0.15;
const DNA_RUN = makeRunInfo({ ...TEST_RUN, sequencing_kit: 'sqk-pcs114', sample_rate: 5000 });
export const DNA_HEADER = ['@RG\tID:run\tDS:basecall_model=dna_r10.4.1_e8.2_400bps_hac@v5.2.0'];

/** A30GA70 in full. */
export const spelled = (tail: string) =>
  tail
    .replace(/([ACGTU])(\d+)/g, (_, base, count) => base.repeat(Number(count)))
    .replaceAll('-', '')
    .replaceAll('T', 'U');

export interface Molecule {
  read: TestRead;
  strand: Strand;
  samplesPerBase: number;
  /** The samples of the tail's bases `from` to `to`, counted from its 5' end. */
  range(from?: number, to?: number): [number, number];
}

export function molecule(
  random: Random,
  read_id: string,
  tail: string,
  strand: Strand = 'rna',
  steps = STRANDS[strand].steps,
): Molecule {
  const { noise, narrowest, most, ...usual } = STRANDS[strand];
  const bases = [...spelled(tail)];
  // The bases beside the tail are never A, so that its ends are known.
  const flank = (length: number) => [
    ...randomBases(random, 2, 'CU'),
    ...randomBases(random, length, 'ACGU'),
  ];
  const lead = flank(strand === 'polyA' ? 150 : 80).reverse();
  const passing = [
    ...lead,
    ...(strand === 'polyA' ? bases : [...bases].reverse()),
    ...flank(strand === 'polyA' ? 80 : 150),
  ];
  const level = usual.level + 2 * normal(random);
  const samplesPerBase = usual.dwell * Math.exp(0.05 * normal(random));
  const samples: number[] = [];
  const starts = passing.map((_, at) => {
    const step = passing
      .slice(Math.max(0, at + narrowest - 8), at + narrowest + 1)
      .reverse()
      .reduce((sum, base, place) => sum + (steps[base]?.[place] ?? 0), 0);
    const isAdapter = strand === 'rna' && at < lead.length;
    const current = isAdapter
      ? (at < lead.length - 8 ? 0.7 : 0.55) * level + 4 * normal(random)
      : level +
        Math.max(-most, Math.min(most, step)) +
        (0.4 + 0.07 * Math.abs(step)) * normal(random);
    const dwell =
      (-samplesPerBase * Math.log((1 - random()) * (1 - random()) * (1 - random()))) / 3;
    const start = samples.length;
    for (let left = Math.max(1, Math.round(dwell)); left > 0; left--) {
      samples.push(Math.round((current + noise * normal(random)) / SCALE));
    }
    return start;
  });
  const run = strand === 'rna' ? TEST_RUN : DNA_RUN;
  return {
    read: { read_id, samples: Int16Array.from(samples), calibration_scale: SCALE, run },
    strand,
    samplesPerBase,
    range: (from = 0, to = bases.length) => {
      const [first, last] =
        strand === 'polyA' ? [from, to] : [bases.length - to, bases.length - from];
      return [starts[lead.length + first], starts[lead.length + last]];
    },
  };
}

/** Dorado's record of it, with one or two ranges of bases as `pa`; by default the whole tail. */
export function recordFor(
  { read, strand, samplesPerBase, range }: Molecule,
  covered: number[][] = [[]],
  changes: Partial<NewRecord> = {},
): NewRecord {
  const ranges = covered.map(([from, to]) => range(from, to));
  const samples = ranges.reduce((sum, [start, end]) => sum + end - start, 0);
  const tags: NewRecord['tags'] = [
    ['pt', 'i', Math.round(samples / samplesPerBase)],
    ['pa', 'Bi', [ranges[0][0], ...ranges[0], ...(ranges[1] ?? [-1, -1])]],
  ];
  if (strand !== 'rna') tags.push(['TS', 'A', strand === 'polyA' ? '+' : '-']);
  return recordOf(read.read_id, { tags, ...(strand === 'polyT' && { flag: 16 }), ...changes });
}
