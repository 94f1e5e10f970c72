// The tables that count and summarise, with no test.
import { join } from 'node:path';
import type { Transcript } from '../lib/exchange/annotated/annotated.ts';
import {
  ANALYSIS_FILES,
  COUNT_ABUNDANCE_COLUMNS,
  COUNT_CLASS_COLUMNS,
  COUNT_RESIDUE_COLUMNS,
  ID_COLUMN,
  SUMMARY_COLUMNS,
  TRANSCRIPT_COLUMNS,
} from '../lib/exchange/results/analysis.ts';
import { RESIDUES } from '../lib/exchange/results/labels.ts';
import { pooledValues, quantile, type Histograms } from '../lib/stats/grouped.ts';
import { writeTable, type Cell } from '../lib/formats/tables/write.ts';
import { compareText } from '../lib/wording.ts';
import { Counts } from './counts.ts';
import { TOTALS, type SampleData } from './scan.ts';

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

function* summaryRows(transcripts: Listed[], pools: [Cell[], Pool][]): Generator<Cell[]> {
  for (const { id, index } of transcripts) {
    for (const [labels, { counts, lengths }] of pools) {
      const reads = counts.reads(index);
      if (reads === 0) continue;
      const sorted = pooledValues(lengths, index);
      yield [
        id,
        ...labels,
        quantile(sorted, 0.5),
        sorted.reduce((sum, length) => sum + length, 0) / reads,
        reads,
        reads - counts.withBase(index, 'all'),
        ...(['all', ...RESIDUES] as const).flatMap((base) => [
          counts.withBase(index, base),
          counts.hits(index, base),
        ]),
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
  const byGroup = [...new Set(groups)].map((group): [Cell[], Pool] => [
    [group || undefined],
    poolOf(samples.filter((_, index) => groups[index] === group)),
  ]);
  const bySample = samples.map((sample, index): [Cell[], Pool] => [
    [sample.name, groups[index] || undefined],
    poolOf([sample]),
  ]);
  writeTable(
    join(outdir, ANALYSIS_FILES.summaryByGroup),
    [ID_COLUMN, 'group', ...SUMMARY_COLUMNS],
    summaryRows(transcripts, byGroup),
  );
  writeTable(
    join(outdir, ANALYSIS_FILES.summaryBySample),
    [ID_COLUMN, 'sample_name', 'group', ...SUMMARY_COLUMNS],
    summaryRows(transcripts, bySample),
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
  write(ANALYSIS_FILES.countResidues, COUNT_RESIDUE_COLUMNS, ({ totals }) =>
    RESIDUES.map((residue) => [residue, totals.hits(TOTALS.everyRead, residue)]),
  );
  write(ANALYSIS_FILES.countAbundance, COUNT_ABUNDANCE_COLUMNS, ({ abundance }) =>
    ['single', 'two', 'more'].map((instances, index) => [instances, abundance[index]]),
  );
}
