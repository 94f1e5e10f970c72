// The tables that count and summarise, with no test.
import { join } from 'node:path';
import type { Transcript } from '../lib/exchange/annotated/annotated.ts';
import {
  ANALYSIS_FILES,
  COUNT_ABUNDANCE_COLUMNS,
  COUNT_CLASS_COLUMNS,
  COUNT_RESIDUE_COLUMNS,
  ID_COLUMN,
  LENGTH_COUNT_COLUMN,
  SUMMARY_COLUMNS,
  TRANSCRIPT_COLUMNS,
} from '../lib/exchange/results/analysis.ts';
import { RESIDUES } from '../lib/exchange/results/labels.ts';
import { pooledValues, quantile, type Histograms } from '../lib/stats/grouped.ts';
import { writeTable, type Cell } from '../lib/formats/tables/write.ts';
import { compareText } from '../lib/wording.ts';
import { withCompositionOnly } from './composition.ts';
import { Counts } from './counts.ts';
import { TOTALS, type SampleData } from './sample.ts';

/** A transcript with its place in the counts. */
export interface Listed extends Transcript {
  index: number;
}

/** Some samples taken together. */
export interface Pool {
  samples: SampleData[];
  counts: Counts;
  lengths: Histograms[];
}

export function poolOf(samples: SampleData[]): Pool {
  const counts =
    samples.length === 1 ? samples[0]!.counts : Counts.sum(samples.map((one) => one.counts));
  return { samples, counts, lengths: samples.map((one) => one.lengths) };
}

/** A row's labels, all its samples, and the counts of those whose composition was measured. */
type Summarised = [labels: Cell[], pool: Pool, composition: Counts];

function countCells(counts: Counts, index: number): Cell[] {
  return [
    counts.reads(index),
    counts.reads(index) - counts.withBase(index, 'all'),
    ...(['all', ...RESIDUES] as const).flatMap((base) => [
      counts.withBase(index, base),
      counts.hits(index, base),
    ]),
  ];
}

function* summaryRows(
  transcripts: Listed[],
  rows: Summarised[],
  countsLengths: boolean,
): Generator<Cell[]> {
  for (const { id, index } of transcripts) {
    for (const [labels, { counts, lengths }, composition] of rows) {
      const reads = counts.reads(index);
      if (reads === 0) continue;
      const sorted = pooledValues(lengths, index);
      const mean = sorted.reduce((sum, length) => sum + length, 0) / reads;
      const cells = countCells(composition, index);
      if (composition.reads(index) === 0) cells.fill(undefined)[0] = reads;
      yield [
        id,
        ...labels,
        quantile(sorted, 0.5),
        mean,
        ...cells,
        ...(countsLengths ? [reads] : []),
      ];
    }
  }
}

/** `groups` has each sample's group. */
export function writeSummaries(
  outdir: string,
  transcripts: Listed[],
  samples: SampleData[],
  groups: string[],
): void {
  const measured = withCompositionOnly(samples);
  const someLackSignal = measured !== samples;
  const summarised = (labels: Cell[], isMember: (index: number) => boolean): Summarised => {
    const pool = poolOf(samples.filter((_, index) => isMember(index)));
    const own = someLackSignal ? poolOf(measured.filter((_, index) => isMember(index))) : pool;
    return [labels, pool, own.counts];
  };
  const write = (file: string, labels: string[], rows: Summarised[]): void =>
    writeTable(
      join(outdir, file),
      [ID_COLUMN, ...labels, ...SUMMARY_COLUMNS, ...(someLackSignal ? [LENGTH_COUNT_COLUMN] : [])],
      summaryRows(transcripts, rows, someLackSignal),
    );
  write(
    ANALYSIS_FILES.summaryByGroup,
    ['group'],
    [...new Set(groups)].map((group) =>
      summarised([group || undefined], (at) => groups[at] === group),
    ),
  );
  write(
    ANALYSIS_FILES.summaryBySample,
    ['sample_name', 'group'],
    samples.map(({ name }, own) =>
      summarised([name, groups[own] || undefined], (at) => at === own),
    ),
  );
  writeTable(
    join(outdir, ANALYSIS_FILES.transcripts),
    TRANSCRIPT_COLUMNS,
    transcripts.map((one) => [
      one.id,
      one.symbol,
      one.geneId,
      one.biotype,
      one.description,
      one.source,
    ]),
  );
}

/** These count every read, whether or not it passes QC. */
export function writeCounts(outdir: string, samples: SampleData[]): void {
  const write = (file: string, columns: string[], rows: (sample: SampleData) => Cell[][]): void =>
    writeTable(
      join(outdir, file),
      columns,
      samples.flatMap((sample) => rows(sample).map((cells) => [sample.name, ...cells])),
    );
  write(ANALYSIS_FILES.countClass, COUNT_CLASS_COLUMNS, ({ labels }) =>
    labels
      .toSorted((a, b) => compareText(a.comment, b.comment) || compareText(a.class, b.class))
      .map((label) => [label.comment, label.reads, label.class]),
  );
  write(ANALYSIS_FILES.countResidues, COUNT_RESIDUE_COLUMNS, ({ totals, hasComposition }) =>
    RESIDUES.map((residue) => [
      residue,
      hasComposition ? totals.hits(TOTALS.everyRead, residue) : NaN,
    ]),
  );
  write(ANALYSIS_FILES.countAbundance, COUNT_ABUNDANCE_COLUMNS, ({ abundance, hasComposition }) =>
    ['single', 'two', 'more'].map((instances, index) => [
      instances,
      hasComposition ? abundance[index] : NaN,
    ]),
  );
}
