import { join } from 'node:path';
import { badFile } from '../../lib/errors.ts';
import { ANALYSIS_FILES, ID_COLUMN, type Comparison } from '../../lib/exchange/results/analysis.ts';
import type { TestBlockName, TestResults } from '../page/data.ts';
import { lookupBy, RERUN, scanTable } from '../../lib/formats/tables/scan.ts';
import type { Design } from './design.ts';

export type TestTables = Map<TestBlockName, TestResults<Float64Array>>;

interface TestSource {
  name: string;
  file: string;
  /** The column of the effect, and then those of its interval if it has one. */
  effects: string[];
  toEffect: (value: number) => number;
  hasBases?: boolean;
}

const ofRatios = (effect: string): Omit<TestSource, 'name' | 'file'> => ({
  effects: [effect, 'ci_low', 'ci_high'],
  toEffect: rounded,
  hasBases: true,
});

const SOURCES = {
  fisher: { name: 'fisher', file: ANALYSIS_FILES.fisher, ...ofRatios('odds_ratio') },
  replicates: { name: 'replicates', file: ANALYSIS_FILES.replicates, ...ofRatios('odds_ratio') },
  rates: { name: 'rates', file: ANALYSIS_FILES.rates, ...ofRatios('rate_ratio') },
  localFdr: {
    name: 'localFdr',
    file: ANALYSIS_FILES.localFdr,
    ...ofRatios('rate_ratio'),
    effects: ['rate_ratio'],
  },
  tailLength: {
    name: 'length',
    file: ANALYSIS_FILES.tailLength,
    effects: ['median_shift'],
    toEffect: (shift) => Number(shift.toFixed(2)),
  },
  lengths: {
    name: 'lengths',
    file: ANALYSIS_FILES.lengths,
    effects: ['log2_ratio', 'ci_low', 'ci_high'],
    toEffect: (log2) => Number((2 ** log2).toPrecision(4)),
  },
} satisfies Record<string, TestSource>;

/** The tables that the findings rest on, and the pooled test to set beside them. */
function sourcesOf(comparisons: Comparison[]): Set<TestSource> {
  return new Set(
    comparisons.flatMap(({ test, table, tailLength }) => [
      SOURCES.fisher,
      SOURCES[table ?? test],
      SOURCES[tailLength.table ?? 'tailLength'],
    ]),
  );
}

/** The page shows three digits, and more would not fit in it. */
function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

function unknown(transcripts: number): Float64Array {
  return new Float64Array(transcripts).fill(NaN);
}

export function untested(transcripts: number): TestResults<Float64Array> {
  const missing = (): Float64Array => unknown(transcripts);
  return {
    effect: missing(),
    low: missing(),
    high: missing(),
    padj: missing(),
    significant: missing(),
  };
}

/** The results of each test, comparison and base that has a row for a transcript of the page. */
export async function readTests(
  analysis: string,
  indexOf: Map<string, number>,
  comparisons: Comparison[],
  design: Design,
): Promise<TestTables> {
  const tables: TestTables = new Map();
  for (const { name, file, effects, toEffect, hasBases } of sourcesOf(comparisons)) {
    const path = join(analysis, file);
    await scanTable(path, ({ names, column }) => {
      const transcriptOf = lookupBy(column(ID_COLUMN), (id) => indexOf.get(id));
      // Every comparison has the same reference, so the other condition tells them apart.
      const comparisonOf = lookupBy(column('condition2'), (condition) => {
        const index = comparisons.findIndex(({ condition2 }) => condition2 === condition);
        if (index < 0) throw badFile(path, `"${condition}" was not compared in this run`, RERUN);
        return index;
      });
      const [padj, significance] = [column('padj'), column('significance')];
      // With --adjust dbh, a table has q in the place of padj.
      const q = names.includes('q') ? column('q') : padj;
      const [effect, low, high] = effects.map(column);
      const base = hasBases ? column('base') : undefined;
      const [localFdr, dropped] = [names.indexOf('local_fdr'), names.indexOf('dropped_sample')];
      return (row) => {
        const index = transcriptOf(row);
        if (index === undefined) return;
        const suffix = base === undefined ? '' : `-${row.raw(base)}`;
        const key = `${name}-${comparisonOf(row)}${suffix}` as TestBlockName;
        const results = tables.get(key) ?? tables.set(key, untested(indexOf.size)).get(key)!;
        const adjusted = row.number(row.raw(padj) === 'NA' ? q : padj);
        results.padj[index] = rounded(adjusted);
        results.significant[index] = Number(row.raw(significance) !== 'NotSig' && adjusted >= 0);
        results.effect[index] = toEffect(row.number(effect!));
        if (localFdr >= 0) {
          (results.localFdr ??= unknown(indexOf.size))[index] = rounded(row.number(localFdr));
        }
        if (dropped >= 0 && row.raw(dropped) !== 'NA') {
          (results.dropped ??= unknown(indexOf.size))[index] = design.sampleIndex(
            row.text(dropped),
            path,
          );
        }
        if (low === undefined) return;
        results.low[index] = toEffect(row.number(low));
        results.high[index] = toEffect(row.number(high!));
      };
    });
  }
  return tables;
}
