// Whether the findings can be trusted: every check, and one answer to each question.
import type { Comparison, Findings } from '../../lib/exchange/results/analysis.ts';
import { levelOf } from '../../lib/exchange/results/level.ts';
import type { RunRecord } from '../../lib/exchange/results/run.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { discoveryThreshold } from '../../lib/stats/detectable.ts';
import { Design } from '../gather/design.ts';
import { hasComposition, NOT_MEASURED } from '../page/composition.ts';
import type { Changes, Panel, Reading, Subject, TestChecks, Trust } from '../page/trust-data.ts';
import { sum } from '../page/words.ts';
import { judgeBackground } from './background.ts';
import { against, batchesOf, inflationOf, modelOf } from './batches.ts';
import { judgeDepth, judgePValues } from './calibration.ts';
import { changesOf, joinFamilies, judgeCause } from './cause.ts';
import { judgeLimits, type TestSetting } from './limits.ts';
import { notShown } from './panel.ts';
import { judgeReplicates } from './replicates.ts';
import { readCells } from './sample-features.ts';
import { isPooled, kindOf, readFamily, type Family } from './tested.ts';

export interface TrustInputs {
  analysis: string;
  findings: Findings;
  run: RunRecord;
  sheet: Sample[];
  qcs: SampleQc[];
  /** Every transcript, in the order of the page. */
  ids: string[];
  /** Those that the samples are projected by. */
  deepest: string[];
  /** The usual standard deviation of a transcript's log2 lengths. */
  spread: number;
}

const UNMEASURED = notShown<never>(
  NOT_MEASURED,
  `${NOT_MEASURED}: it needs the raw signal in both conditions.`,
);

function thresholdOf(findings: Findings, comparison: Comparison, subject: Subject): number {
  const { adjust, alpha, comparisons } = findings;
  const kind = kindOf(comparison, subject);
  const isJoint = adjust === 'dbh' && !isPooled(kind);
  const family = (isJoint ? comparisons : [comparison])
    .filter((one) => kindOf(one, subject) === kind)
    .map((one) =>
      subject === 'length'
        ? { tested: one.tailLength.tested, found: one.tailLength.shifted.length }
        : { tested: one.tested, found: one.differing.length },
    );
  return discoveryThreshold(adjust, alpha, {
    tested: sum(family, ({ tested }) => tested),
    found: sum(family, ({ found }) => found),
  });
}

function checkTest(
  { findings, run, spread }: TrustInputs,
  comparison: Comparison,
  subject: Subject,
  { family, inflation }: { family: Family; inflation: number },
): TestChecks {
  const level = levelOf(findings);
  const effect =
    subject === 'length' ? 'Length ratio' : family.kind === 'fisher' ? 'Odds ratio' : 'Rate ratio';
  if (family.rows.length === 0) {
    const none: Panel<never> =
      subject === 'composition' && !hasComposition(comparison)
        ? UNMEASURED
        : notShown('Nothing could be tested', `No ${level} had enough reads for this test.`);
    return { effect, pValues: none, depth: none, limits: none };
  }
  const { tail_fit: fit, permutations } = run.parameters;
  const setting: TestSetting = {
    threshold: thresholdOf(findings, comparison, subject),
    inflation,
    globalRatio: comparison.global?.rate?.ratio ?? 1,
    spread,
    leastP: fit === 'none' ? 1 / (Number(permutations) + 1) : 0,
  };
  return {
    effect,
    pValues: judgePValues(family, level),
    depth: judgeDepth(family, level),
    limits: judgeLimits(family, setting, level),
  };
}

/** The first doubt, or else the first reading that says anything. */
function gravest(panels: Panel<unknown>[]): Omit<Reading, 'text'> {
  const { verdict, brief } = panels.find((one) => one.verdict === 'caution') ??
    panels.find((one) => one.verdict === 'good') ??
    panels.find((one) => one.data) ??
    panels.at(-1) ?? { verdict: 'none', brief: 'Nothing was compared' };
  return { verdict, brief };
}

function answer(trust: Omit<Trust, 'answers'>, { comparisons }: Findings): Trust['answers'] {
  const overAll = (
    pick: (checks: Trust['comparisons'][number]) => Panel<unknown>[],
  ): Panel<unknown>[] =>
    trust.comparisons.flatMap((checks, index) =>
      pick(checks).map((panel) => {
        const where = comparisons.length > 1 ? ` (${against(comparisons[index]!)})` : '';
        return { ...panel, brief: panel.brief + where };
      }),
    );
  return {
    replicates: gravest([trust.replicates.composition, trust.replicates.length]),
    calibration: gravest(
      overAll(({ composition, length }) => [
        ...[composition.pValues, length.pValues],
        ...[composition.depth, length.depth].filter(({ verdict }) => verdict === 'caution'),
      ]),
    ),
    cause: gravest(overAll(({ cause }) => [cause])),
    limits: gravest(
      overAll(({ composition, length }) => [
        (composition.limits.data ? composition : length).limits,
      ]),
    ),
    background: gravest([trust.background]),
  };
}

/** `changes` has the points of each comparison's scatter plots. */
export async function checkTrust(
  inputs: TrustInputs,
): Promise<{ trust: Trust; changes: Changes<Float64Array>[] }> {
  const { analysis, findings, sheet, qcs } = inputs;
  const model = modelOf(findings, sheet);
  const rankOf = new Map(inputs.ids.map((id, rank) => [id, rank]));
  const comparisons: Trust['comparisons'] = [];
  const changes: Changes<Float64Array>[] = [];
  for (const [index, comparison] of findings.comparisons.entries()) {
    const families = {
      composition: await readFamily(analysis, comparison, 'composition', rankOf),
      length: await readFamily(analysis, comparison, 'length', rankOf),
    };
    const inflation = inflationOf(model, index);
    const check = (subject: Subject): TestChecks =>
      checkTest(inputs, comparison, subject, { family: families[subject], inflation });
    const joined = joinFamilies(families);
    comparisons.push({
      composition: check('composition'),
      length: check('length'),
      cause: hasComposition(comparison)
        ? judgeCause(families.composition, joined, levelOf(findings))
        : UNMEASURED,
    });
    changes.push(changesOf(joined));
  }
  const batches = batchesOf(findings, sheet, qcs, model);
  const cells = await readCells(analysis, inputs.deepest, new Design(findings));
  const checks = {
    batches,
    replicates: {
      composition: judgeReplicates(findings, cells, batches, 'composition'),
      length: judgeReplicates(findings, cells, batches, 'length'),
    },
    comparisons,
    background: judgeBackground(findings),
  };
  return { trust: { ...checks, answers: answer(checks, findings) }, changes };
}
