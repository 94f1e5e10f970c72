import { join } from 'node:path';
import { badFile } from '../../lib/errors.ts';
import { ANALYSIS_FILES, ID_COLUMN, type Comparison } from '../../lib/exchange/results/analysis.ts';
import type { TestBlockName, TestResults } from '../page/data.ts';
import { lookupBy, RERUN, scanTable } from '../../lib/formats/tables/scan.ts';

export type TestTables = Map<TestBlockName, TestResults<Float64Array>>;

const TESTS = [
  { name: 'fisher', file: ANALYSIS_FILES.fisher },
  { name: 'replicates', file: ANALYSIS_FILES.replicates },
  { name: 'length', file: ANALYSIS_FILES.tailLength },
];

/** The page shows three digits, and more would not fit in it. */
function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

export function untested(transcripts: number): TestResults<Float64Array> {
  const missing = (): Float64Array => new Float64Array(transcripts).fill(NaN);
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
): Promise<TestTables> {
  const tables: TestTables = new Map();
  for (const { name, file } of TESTS) {
    const path = join(analysis, file);
    await scanTable(path, ({ column }) => {
      const transcriptOf = lookupBy(column(ID_COLUMN), (id) => indexOf.get(id));
      // Every comparison has the same reference, so the other condition tells them apart.
      const comparisonOf = lookupBy(column('condition2'), (condition) => {
        const index = comparisons.findIndex(({ condition2 }) => condition2 === condition);
        if (index < 0) throw badFile(path, `"${condition}" was not compared in this run`, RERUN);
        return index;
      });
      const [padj, significance] = [column('padj'), column('significance')];
      const isLength = name === 'length';
      const [effect, low, high, base] = (
        isLength ? ['median_shift'] : ['odds_ratio', 'ci_low', 'ci_high', 'base']
      ).map(column);
      return (row) => {
        const index = transcriptOf(row);
        if (index === undefined) return;
        const suffix = isLength ? '' : `-${row.raw(base!)}`;
        const key = `${name}-${comparisonOf(row)}${suffix}` as TestBlockName;
        const results = tables.get(key) ?? tables.set(key, untested(indexOf.size)).get(key)!;
        results.padj[index] = rounded(row.number(padj));
        results.significant[index] = Number(
          row.raw(significance) !== 'NotSig' && row.number(padj) >= 0,
        );
        const size = row.number(effect!);
        results.effect[index] = isLength ? Number(size.toFixed(2)) : rounded(size);
        if (isLength) return;
        results.low[index] = rounded(row.number(low!));
        results.high[index] = rounded(row.number(high!));
      };
    });
  }
  return tables;
}
