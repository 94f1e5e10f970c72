// Warnings that the design of an experiment cannot carry its findings.
import type { Comparison, Findings } from '../../lib/exchange/results/analysis.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { counted, grouped } from '../../lib/wording.ts';
import type { Models } from '../models.ts';
import { aboutProvenance, aboutUnusedColumns } from './confounders.ts';
import { aboutOutliers } from './outliers.ts';

/** The deepest compared sample over the shallowest. */
const UNEQUAL_DEPTH = 4;

export interface Setting {
  samples: Sample[];
  /** In the order of the samples. */
  qcs: SampleQc[];
  covariates: string[];
  /** Absent without replicates. */
  models?: Models;
}

function* aboutReplicates(comparison: Comparison): Generator<string> {
  const { condition1, condition2, samples1, test, exploratory } = comparison;
  const pair = `${condition2} against ${condition1}`;
  if (test === 'fisher') {
    yield (
      `${pair} lacks replicates, so its lists are exploratory. The tests pool reads, and cannot ` +
      'tell an effect of the condition from variation between samples, or more residues from longer tails.'
    );
  } else if (exploratory) {
    yield (
      `${pair} is exploratory: ${samples1.length === 1 ? condition1 : condition2} has no ` +
      'replicates, so its one sample is taken to vary as those of the other conditions do.'
    );
  }
}

function* aboutDepth({ samples, comparisons }: Findings): Generator<string> {
  const compared = new Set(comparisons.flatMap((one) => [...one.samples1, ...one.samples2]));
  const byDepth = samples
    .filter(({ name, reads }) => compared.has(name) && reads > 0)
    .sort((a, b) => a.reads - b.reads);
  const [least, most] = [byDepth[0], byDepth.at(-1)];
  if (!least || !most || most.reads < UNEQUAL_DEPTH * least.reads) return;
  yield (
    `Depth is very unequal: ${most.name} has ${counted(most.reads, 'analysed read')}, and ` +
    `${least.name} ${grouped(least.reads)}. The tests allow for that, but the shallow samples ` +
    'limit what can be found, and a poor yield can come with damaged RNA.'
  );
}

function* aboutOddSamples({ comparisons }: Findings, models: Models): Generator<string> {
  const names = models.samples.map(({ name }) => name);
  const rates = models.rates(comparisons[0]!.base ?? 'all').libraries;
  const lengths = models.lengths().libraries;
  yield* aboutOutliers(
    { name: 'rate of residues', libraries: rates, logBase: Math.E, notable: 1.5 },
    names,
  );
  yield* aboutOutliers(
    { name: 'tail length', libraries: lengths, logBase: 2, notable: 1.2 },
    names,
  );
}

export function designWarnings(findings: Findings, setting: Setting): string[] {
  const { samples, covariates, models } = setting;
  const qcs = new Map(samples.map(({ name }, at) => [name, setting.qcs[at]!]));
  const warnings = findings.comparisons.flatMap((comparison) => [
    ...aboutReplicates(comparison),
    ...aboutProvenance(comparison, qcs),
    ...aboutUnusedColumns(comparison, samples, [findings.groupingFactor, ...covariates]),
  ]);
  const odd = models ? aboutOddSamples(findings, models) : [];
  return [...new Set([...warnings, ...odd, ...aboutDepth(findings)])];
}
