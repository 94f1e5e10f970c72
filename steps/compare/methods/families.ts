// Which results are significant: within each comparison, or with --adjust dbh over all of them.
import type { CompareOptions } from '../../lib/options/analysis.ts';
import { adjustPValues } from '../../lib/stats/adjust.ts';
import { dependenceAdjustedBh, type Block } from '../../lib/stats/dbh.ts';
import { seededRandom } from '../../lib/stats/random.ts';
import type { AdjustedResult, Contrast, Result, TranscriptTest } from './method.ts';

/** One contrast's results for one base, by rising p-value and with the untested last. */
export interface Family {
  place: number;
  results: AdjustedResult[];
  wasPruned?: boolean;
}

interface Member {
  result: AdjustedResult;
  column: number;
}

function byP(results: AdjustedResult[]): AdjustedResult[] {
  const rank = (p: number): number => (Number.isNaN(p) ? 2 : p);
  return results.sort((a, b) => rank(a.p) - rank(b.p));
}

function adjustWithin(family: Result[], { adjust, alpha }: CompareOptions): AdjustedResult[] {
  const pValues = family.map(({ p }) => p);
  const adjusted = adjustPValues(pValues, adjust);
  return family.map((result, at) => {
    const { padj = adjusted[at]! } = result;
    return { ...result, padj, isSignificant: padj < alpha };
  });
}

function byTranscript(members: Member[]): Member[][] {
  const groups = new Map<number, Member[]>();
  for (const member of members) {
    const { index } = member.result.transcript;
    groups.set(index, [...(groups.get(index) ?? []), member]);
  }
  return [...groups.values()];
}

function blockOf(members: Member[], dependence: (column: number) => number[]): Block {
  return {
    tests: members.map(({ result }) => ({ p: result.p, sign: result.sign ?? 1 })),
    correlations: (test) => {
      const all = dependence(members[test]!.column);
      return members.map(({ column }, at) => (at === test ? 1 : all[column] || 0));
    },
  };
}

type Replicated = NonNullable<Contrast['replicated']>;
type ModelledFamily = Family & Replicated;

/** The contrasts go through the bases in step, as only one base's model is kept at a time. */
function* inStep(
  { run }: TranscriptTest,
  contrasts: (Contrast | undefined)[],
  options: CompareOptions,
): Generator<ModelledFamily> {
  const runs = contrasts.flatMap((contrast, place) =>
    contrast?.replicated
      ? [{ ...contrast.replicated, place, families: run(contrast, options)[Symbol.iterator]() }]
      : [],
  );
  while (runs.length > 0) {
    const own = runs.shift()!;
    const next = own.families.next();
    if (next.done) continue;
    runs.push(own);
    const { place, models, column } = own;
    yield { place, models, column, results: adjustWithin(next.value, options) };
  }
}

/** Changes the verdicts of one base's families. Gives whether the list was pruned. */
function judgeJointly(
  { file, dependence }: Required<TranscriptTest>,
  families: ModelledFamily[],
  options: CompareOptions,
): boolean {
  const tested = families.flatMap(({ results, column }) =>
    results.filter(({ p }) => !Number.isNaN(p)).map((result): Member => ({ result, column })),
  );
  const groups = byTranscript(tested);
  const { models } = families[0]!;
  const blocks = groups.map((members) =>
    blockOf(members, (column) =>
      dependence.correlations(models, members[0]!.result, column, options),
    ),
  );
  const dfs = new Set(tested.map(({ result }) => Number(result.values.df)));
  const keepsT = dependence.isStudent && groups.length === 1 && dfs.size === 1;
  const { verdicts, wasPruned } = dependenceAdjustedBh(blocks, {
    alpha: options.alpha,
    random: seededRandom(options.seed, file, tested[0]?.result.base ?? ''),
    df: keepsT ? [...dfs][0] : Infinity,
  });
  groups.flat().forEach(({ result }, at) => {
    const { q, g, isRejected } = verdicts[at]!;
    Object.assign(result, { padj: q, g, isSignificant: isRejected });
  });
  return wasPruned;
}

export function* judgedFamilies(
  test: TranscriptTest,
  contrasts: (Contrast | undefined)[],
  options: CompareOptions,
): Generator<Family> {
  const { dependence } = test;
  if (!dependence) {
    for (const [place, contrast] of contrasts.entries()) {
      for (const family of contrast ? test.run(contrast, options) : []) {
        yield { place, results: byP(adjustWithin(family, options)) };
      }
    }
    return;
  }
  const isJoint = options.adjust === 'dbh';
  const together = isJoint ? contrasts.filter((one) => one?.replicated).length : 1;
  const families: ModelledFamily[] = [];
  for (const family of inStep(test, contrasts, options)) {
    if (families.push(family) < together) continue;
    const wasPruned = isJoint && judgeJointly({ ...test, dependence }, families, options);
    for (const { place, results } of families.splice(0)) {
      yield { place, results: byP(results), wasPruned };
    }
  }
}
