// Warnings that the design of an experiment cannot carry its findings.
import type { Comparison, Findings } from '../../lib/exchange/results/analysis.ts';
import { levelOf } from '../../lib/exchange/results/level.ts';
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
  /** Each is absent without replicates. */
  models: { rates?: Models; lengths?: Models };
}

function* aboutReplicates(comparison: Comparison): Generator<string> {
  const { condition1, condition2, samples1, test, table, exploratory, tailLength } = comparison;
  const pair = `${condition2} against ${condition1}`;
  if (exploratory && tailLength.exploratory === false) {
    yield `${pair}: too few samples have signal, so the list on composition is exploratory.`;
  } else if (table === 'localFdr') {
    yield (
      `${pair} lacks replicates, so its lists are exploratory. The local FDR of residues assumes ` +
      'that most do not change, and the test of lengths pools reads.'
    );
  } else if (test === 'fisher') {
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
    .map(({ name, reads, lengthOnlyReads }) => ({ name, reads: lengthOnlyReads ?? reads }))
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

function* aboutOddSamples(
  findings: Findings,
  { rates, lengths }: Setting['models'],
): Generator<string> {
  const { comparisons } = findings;
  const noun = levelOf(findings);
  const names = lengths?.samples.map(({ name }) => name) ?? [];
  if (rates) {
    const { libraries } = rates.rates(comparisons[0]!.base ?? 'all');
    yield* aboutOutliers(
      { name: 'rate of residues', libraries, logBase: Math.E, notable: 1.5 },
      names,
      noun,
    );
  }
  if (lengths) {
    const { libraries } = lengths.lengths();
    yield* aboutOutliers({ name: 'tail length', libraries, logBase: 2, notable: 1.2 }, names, noun);
  }
}

export function designWarnings(findings: Findings, setting: Setting): string[] {
  const { samples, covariates, models } = setting;
  const qcs = new Map(samples.map(({ name }, at) => [name, setting.qcs[at]!]));
  const warnings = findings.comparisons.flatMap((comparison) => [
    ...aboutReplicates(comparison),
    ...aboutProvenance(comparison, qcs),
    ...aboutUnusedColumns(comparison, samples, [findings.groupingFactor, ...covariates]),
  ]);
  const odd = aboutOddSamples(findings, models);
  return [...new Set([...warnings, ...odd, ...aboutDepth(findings)])];
}
