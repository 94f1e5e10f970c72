// What samples share besides their group, and what the design made of it.
import type { Comparison, Findings } from '../../lib/exchange/results/analysis.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { normaliseColumn } from '../../lib/formats/tables/read.ts';
import { planModel, type PlannedModel } from '../../lib/options/formula.ts';
import { unweighted } from '../../lib/stats/least-squares.ts';
import type { Batch } from '../page/trust-data.ts';

/** The model that compare fitted; none without replicates. */
export function modelOf(findings: Findings, sheet: Sample[]): PlannedModel | undefined {
  const { comparisons, design, groupingFactor, samples } = findings;
  if (design === undefined || comparisons.length === 0) return undefined;
  const names = [comparisons[0]!.condition1, ...comparisons.map(({ condition2 }) => condition2)];
  const compared = new Set(comparisons.flatMap((one) => [...one.samples1, ...one.samples2]));
  const conditions = names.map((name) => ({
    name,
    samples: samples.flatMap((one, at) => (one.group === name && compared.has(one.name) ? at : [])),
  }));
  // Without covariates the formula says nothing, and its one name need not be one that parses.
  const hasCovariates = design !== `~ ${groupingFactor}`;
  return planModel(sheet, conditions, {
    design: hasCovariates ? design : undefined,
    groupingFactor,
  });
}

/** The variance of a comparison's effect over what it would be without covariates. */
export function inflationOf(model: PlannedModel | undefined, index: number): number {
  if (!model) return 1;
  const { rows, conditionColumns } = model.matrix;
  const plain = rows.map((row) => row.slice(0, 1 + conditionColumns.length));
  const column = conditionColumns[index]!;
  return unweighted(rows).variance(column) / unweighted(plain).variance(column) || 1;
}

/** Those of the design come first. A value that all samples have, or each its own, is no batch. */
export function batchesOf(
  { groupingFactor }: Findings,
  sheet: Sample[],
  qcs: SampleQc[],
  model?: PlannedModel,
): Batch[] {
  const covariates = (model?.covariates ?? []).map(normaliseColumn);
  const columns = Object.keys(sheet[0]?.columns ?? {})
    .filter((name) => normaliseColumn(name) !== normaliseColumn(groupingFactor))
    .map((name) => ({
      name,
      values: sheet.map((sample) => sample.columns[name] ?? ''),
      isInDesign: covariates.includes(normaliseColumn(name)),
    }));
  const recorded = (name: string, key: 'flowCells' | 'runDates'): Batch => ({
    name,
    values: qcs.map(({ provenance }) => provenance?.[key].join(', ') ?? ''),
    isInDesign: false,
  });
  return [...columns, recorded('flow cell', 'flowCells'), recorded('run date', 'runDates')]
    .filter(({ values }) => {
      const given = values.filter(Boolean);
      return new Set(given).size > 1 && new Set(given).size < given.length;
    })
    .sort((a, b) => Number(b.isInDesign) - Number(a.isInDesign));
}

export function against({ condition1, condition2 }: Comparison): string {
  return `${condition2} against ${condition1}`;
}
