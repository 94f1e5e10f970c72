// The experiment's stages, as `foxtail run` calls them, and its closing lines.
import { join } from 'node:path';
import { annotate } from '../annotate/annotate.ts';
import { compare } from '../compare/compare.ts';
import type { Experiment } from '../lib/exchange/annotated/annotated.ts';
import type { AnalysisOptions } from '../lib/options/analysis.ts';
import {
  ANALYSIS_FILES,
  type Comparison,
  type Difference,
  type Findings,
} from '../lib/exchange/results/analysis.ts';
import { counted, grouped, percent } from '../lib/wording.ts';
import { reclassify } from '../reclassify/reclassify.ts';

export { checkAnalysisOptions } from '../lib/options/check-analysis.ts';

const MOST_NAMED = 20;

/** Writes the whole of analysis/ into the empty folder `outdir`. */
export async function analyse({
  workdir,
  options,
  ...experiment
}: Experiment & { workdir: string; options: AnalysisOptions }): Promise<Findings> {
  const annotated = join(workdir, 'annotated');
  const reclassified = options.skipReclassify
    ? undefined
    : join(experiment.outdir, ANALYSIS_FILES.reclassified);
  const request = { ...options, ...experiment, annotated };
  await annotate({ ...request, outdir: annotated });
  if (reclassified) await reclassify({ ...request, outdir: reclassified });
  return compare({ ...request, reclassified });
}

function describeDifference({ id, symbol, bases }: Difference): string {
  const changes = bases.map(({ base, rate1, rate2, padj }) => {
    const name = base === 'all' ? 'any residue' : base;
    return `${name} ${percent(rate1, 1)} to ${percent(rate2, 1)} (padj ${padj.toExponential(1)})`;
  });
  return `  ${symbol === id ? id : `${symbol} (${id})`}: ${changes.join('; ')}`;
}

function describeComparison(comparison: Comparison, alpha: number): string[] {
  const { condition1, condition2, test, tested, differing, tailLength } = comparison;
  const method = test === 'replicates' ? 'replicate-aware test' : 'pooled Fisher test';
  const verb = differing.length === 1 ? 'differs' : 'differ';
  const lines = [
    `${condition2} against ${condition1}: ${grouped(differing.length)} of ` +
      `${counted(tested, 'transcript')} ${verb} in tail composition (${method}, padj < ${alpha}).`,
    ...differing.slice(0, MOST_NAMED).map(describeDifference),
  ];
  if (differing.length > MOST_NAMED) {
    const rest = grouped(differing.length - MOST_NAMED);
    lines.push(`  and ${rest} more: see analysis/${ANALYSIS_FILES[test]}`);
  }
  if (tailLength.shifted.length > 0) {
    const shifted = counted(tailLength.shifted.length, 'transcript');
    lines.push(
      `Tail length shifts in ${shifted}, with reads pooled: see analysis/${ANALYSIS_FILES.tailLength}`,
    );
  }
  return lines;
}

/** The warnings, what was removed, the background, and last the transcripts that differ. */
export function describeFindings(findings: Findings): string[] {
  const { reclassification, control, whyNoTest, alpha } = findings;
  const lines = findings.warnings.map((warning) => `Warning: ${warning}`);
  if (reclassification) {
    const { calls, removedCalls } = reclassification;
    const share = `${grouped(removedCalls)} of ${counted(calls, 'call')}`;
    lines.push(`Reclassification removed ${share} (${percent(removedCalls, calls)}).`);
  }
  if (control) {
    const share = `${percent(control.decorated, control.reads)} of ${counted(control.reads, 'read')}`;
    lines.push(`Background: ${share} of the control ${control.name} are decorated.`);
  }
  if (whyNoTest) lines.push(`No test was made. ${whyNoTest}`);
  return [...lines, ...findings.comparisons.flatMap((one) => describeComparison(one, alpha))];
}
