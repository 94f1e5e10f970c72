// One sample against one, drawn read by read.
import { residuesOf } from '../../../steps/compare/models.ts';
import { listFdrs } from '../../../steps/lib/stats/local-fdr/local-fdr.ts';
import { FEWEST_FOR_LOCAL_FDR, testPair } from '../../../steps/lib/stats/local-fdr/pair.ts';
import { fisherPValue } from '../../../steps/lib/stats/fisher.ts';
import type { Random } from '../../../steps/lib/stats/random.ts';
import { sum } from '../../../steps/lib/stats/vectors.ts';
import { drawExperiment, USUAL, type Scenario } from '../confounders/draw.ts';
import { tally } from '../confounders/score.ts';
import { ALPHA, calledBy, type Run } from './score.ts';

export function drawPair(random: Random, changes: Partial<Scenario>): Run<'local FDR' | 'Fisher'> {
  const scenario = { ...USUAL, groups: ['WT', 'KO'], transcripts: 2000, ...changes };
  const { reads, truth } = drawExperiment(scenario, random);
  const samples = reads.map((sample) => tally(sample, truth.length));
  const residues = truth
    .map((_, index) => residuesOf(samples, index, 'all'))
    .filter(({ counts }) => sum(counts) >= FEWEST_FOR_LOCAL_FDR.residues);
  const tests = testPair(
    samples.map(({ lengths }) => lengths),
    residues,
  );
  const pooled = residues.map(({ group }) => {
    const [a = 0, b = 0, c = 0, d = 0] = samples.flatMap(({ counts }) => [
      counts.reads(group) - counts.withBase(group, 'all'),
      counts.withBase(group, 'all'),
    ]);
    return fisherPValue([a, b, c, d]);
  });
  const listed = listFdrs(tests.map(({ localFdr }) => localFdr)).map((fdr) => fdr < ALPHA);
  return {
    changed: residues.map(({ group }) => truth[group]!.rate !== 0),
    calls: { 'local FDR': listed, Fisher: calledBy(pooled) },
  };
}
