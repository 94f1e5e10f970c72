// What the samples are projected by: the rates and the lengths of the deepest transcripts.
import { join } from 'node:path';
import { ANALYSIS_FILES, ID_COLUMN } from '../../lib/exchange/results/analysis.ts';
import { RESIDUES } from '../../lib/exchange/results/labels.ts';
import { lookupBy, scanTable } from '../../lib/formats/tables/scan.ts';
import { sum } from '../../lib/stats/vectors.ts';
import type { Design } from '../gather/design.ts';
import type { Subject } from '../page/trust-data.ts';

export const FEWEST_READS = 5;
/** The usual variances of a natural log: of one read's length, and between replicates. */
const VARIANCES = { read: 0.25, length: 0.03 ** 2, rate: 0.2 ** 2 };
/** Added to a sample of average depth, and in proportion to the others, so that none is a log of 0. */
const PRIOR_RESIDUES = 1;

/** One transcript in one sample. */
export interface Cell {
  reads: number;
  meanLength: number;
  /** Of C, G and U. */
  residues: number[];
}

export interface SampleFeatures {
  samples: number[];
  transcripts: number;
  /** Each is scaled by the noise that it is expected to have, so that thin ones do not rule. */
  features: number[][];
}

/** For each of these transcripts, a cell for each sample. */
export async function readCells(
  analysis: string,
  ids: string[],
  design: Design,
): Promise<Cell[][]> {
  const path = join(analysis, ANALYSIS_FILES.summaryBySample);
  const none: Cell = { reads: 0, meanLength: NaN, residues: [] };
  const cells = new Map(ids.map((id) => [id, design.samples.map(() => none)]));
  await scanTable(path, ({ column }) => {
    const cellsOf = lookupBy(column(ID_COLUMN), (id) => cells.get(id));
    const sampleOf = lookupBy(column('sample_name'), (name) => design.sampleIndex(name, path));
    const [reads, mean] = [column('counts_total'), column('polya_mean')];
    const hits = RESIDUES.map((base) => column(`hits_${base}`));
    return (row) => {
      const own = cellsOf(row);
      if (!own) return;
      const residues = hits.map((at) => row.number(at));
      own[sampleOf(row)] = { reads: row.number(reads), meanLength: row.number(mean), residues };
    };
  });
  return [...cells.values()];
}

function rateFeatures(cells: Cell[]): number[][] {
  const sizes = cells.map(({ reads, meanLength }) => reads * meanLength);
  const usualSize = sum(sizes) / cells.length;
  return RESIDUES.flatMap((_, base) => {
    const counts = cells.map(({ residues }) => residues[base]!);
    if (sum(counts) === 0) return [];
    const noise = Math.sqrt(cells.length / sum(counts) + VARIANCES.rate);
    const rates = counts.map((count, at) => count / sizes[at]! + PRIOR_RESIDUES / usualSize);
    return [rates.map((rate) => Math.log(rate) / noise)];
  });
}

function lengthFeatures(cells: Cell[]): number[][] {
  const sampling = sum(cells.map(({ reads }) => VARIANCES.read / reads)) / cells.length;
  const noise = Math.sqrt(sampling + VARIANCES.length);
  return [cells.map(({ meanLength }) => Math.log(meanLength) / noise)];
}

/** Of `candidates`, a sample that lacks most of what the others have is left out, and not those. */
export function featuresOf(
  table: Cell[][],
  candidates: number[],
  subject: Subject,
): SampleFeatures {
  const has = (cells: Cell[], sample: number): boolean =>
    cells[sample]!.reads >= FEWEST_READS && cells[sample]!.meanLength > 0;
  const common = table.filter(
    (cells) => 2 * candidates.filter((sample) => has(cells, sample)).length > candidates.length,
  );
  const samples = candidates.filter(
    (sample) => 2 * common.filter((cells) => has(cells, sample)).length >= common.length,
  );
  const shared = common
    .filter((cells) => samples.every((sample) => has(cells, sample)))
    .map((cells) => samples.map((sample) => cells[sample]!));
  const features = shared.flatMap(subject === 'length' ? lengthFeatures : rateFeatures);
  return { samples, transcripts: shared.length, features };
}
