// The experiment's stages, as `foxtail run` calls them, and its closing lines.
import { join } from 'node:path';
import { annotate } from '../annotate/annotate.ts';
import { compare, type Compared } from '../compare/compare.ts';
import type { Experiment } from '../lib/exchange/annotated/annotated.ts';
import type { AnalysisOptions } from '../lib/options/analysis.ts';
import {
  ANALYSIS_FILES,
  type Comparison,
  type Difference,
  type Findings,
  type LengthShift,
} from '../lib/exchange/results/analysis.ts';
import {
  describeDrops,
  describeFeatures,
  describeGlobal,
  describeThreshold,
  times,
} from '../lib/exchange/results/phrases.ts';
import { levelOf } from '../lib/exchange/results/level.ts';
import { describeMolecules } from '../lib/exchange/results/molecules.ts';
import { counted, grouped, percent } from '../lib/wording.ts';
import { reclassify } from '../reclassify/reclassify.ts';
import { collectSooner } from '../lib/engine.ts';
import { IN_TURN, type Passes } from '../lib/passes/passes.ts';

const MOST_NAMED = { differences: 20, shifts: 5 };

type AnalysisRequest = Experiment & { workdir: string; options: AnalysisOptions };

/** Writes the whole of analysis/ into the empty folder `outdir`. */
export async function analyseWith(
  passes: Passes,
  { workdir, options, ...experiment }: AnalysisRequest,
): Promise<Compared> {
  collectSooner();
  const annotated = join(workdir, 'annotated');
  const reclassified = options.skipReclassify
    ? undefined
    : join(experiment.outdir, ANALYSIS_FILES.reclassified);
  const request = { ...options, ...experiment, annotated };
  await annotate({ ...request, outdir: annotated }, passes);
  const mostResidues = reclassified
    ? await reclassify({ ...request, outdir: reclassified }, passes)
    : undefined;
  return compare({ ...request, reclassified, mostResidues }, passes);
}

/** The same on this thread alone, as the stages' programs do it. */
export async function analyse(request: AnalysisRequest): Promise<Findings> {
  return (await analyseWith(IN_TURN, request)).findings;
}

function nameOf({ id, symbol }: Difference | LengthShift): string {
  return symbol === id ? id : `${symbol} (${id})`;
}

function describeEvidence({ ratio, padj }: { ratio?: number; padj: number }, name: string): string {
  return `(${ratio === undefined ? '' : `ratio ${times(ratio)}, `}${name} ${padj.toExponential(1)})`;
}

function describeDifference(difference: Difference, evidence: string): string {
  const changes = difference.bases.map((change, at) => {
    const name = change.base === 'all' ? 'any residue' : change.base;
    const shares = `${name} ${percent(change.rate1, 1)} to ${percent(change.rate2, 1)}`;
    return at === 0 ? `${shares} ${describeEvidence(change, evidence)}` : shares;
  });
  return `  ${nameOf(difference)}: ${changes.join('; ')}`;
}

function describeShift(shift: LengthShift, evidence: string): string {
  const without = shift.droppedSample ? `, tested without ${shift.droppedSample}` : '';
  const medians = `median ${grouped(shift.median1)} to ${grouped(shift.median2)} nt`;
  return `  ${nameOf(shift)}: ${medians} ${describeEvidence(shift, evidence)}${without}`;
}

function firstOf(lines: string[], most: number, file: string): string[] {
  if (lines.length <= most) return lines;
  return [
    ...lines.slice(0, most),
    `  and ${grouped(lines.length - most)} more: see analysis/${file}`,
  ];
}

function describeComparison(comparison: Comparison, findings: Findings): string[] {
  const { condition1, condition2, test, table, tested, differing, tailLength } = comparison;
  const noun = levelOf(findings);
  const evidence = findings.adjust === 'dbh' ? 'q' : 'padj';
  const heading = (found: number, of: number, subject: string, method: string): string =>
    `${condition2} against ${condition1}: ${grouped(found)} of ${counted(of, noun)} ` +
    `${found === 1 ? 'differs' : 'differ'} in tail ${subject} ` +
    `(${method}, ${describeThreshold(findings, 'padj')}).`;
  const { shifted, table: lengthTable = 'tailLength', exploratory } = tailLength;
  const caveat = (isExploratory?: boolean): string => (isExploratory ? 'exploratory; ' : '');
  const onRates =
    test === 'replicates'
      ? `replicate-aware test given tail length, ${findings.design}`
      : table === 'localFdr'
        ? 'local FDR given tail length'
        : 'pooled Fisher test';
  const onLengths = lengthTable === 'lengths' ? 'replicate-aware test' : 'reads pooled';
  return [
    ...describeGlobal(comparison, noun, findings.control),
    comparison.compositionMeasured === false
      ? `${condition2} against ${condition1}: composition was not measured, for want of signal.`
      : heading(differing.length, tested, 'composition', caveat(comparison.exploratory) + onRates),
    ...firstOf(
      differing.map((one) => describeDifference(one, evidence)),
      MOST_NAMED.differences,
      ANALYSIS_FILES[table ?? test],
    ),
    heading(
      shifted.length,
      tailLength.tested,
      'length',
      caveat(exploratory ?? comparison.exploratory) + onLengths,
    ),
    ...firstOf(
      shifted.map((one) => describeShift(one, evidence)),
      MOST_NAMED.shifts,
      ANALYSIS_FILES[lengthTable],
    ),
  ];
}

/** The warnings, what was removed, the background, and last the transcripts that differ. */
export function describeFindings(findings: Findings): string[] {
  const { reclassification, control, whyNoTest } = findings;
  const lines = findings.warnings.map((warning) => `Warning: ${warning}`);
  if (reclassification) {
    const { calls, removedCalls } = reclassification;
    const share = `${grouped(removedCalls)} of ${counted(calls, 'call')}`;
    lines.push(`Reclassification removed ${share} (${percent(removedCalls, calls)}).`);
  }
  for (const { name, molecules } of findings.samples) {
    if (molecules) lines.push(`${name}: ${describeMolecules(molecules)}`);
  }
  if (control) {
    const share = `${percent(control.decorated, control.reads)} of ${counted(control.reads, 'read')}`;
    lines.push(`Background: ${share} of the control ${control.name} are decorated.`);
  }
  lines.push(...describeDrops(findings, levelOf(findings)), ...describeFeatures(findings));
  if (whyNoTest) lines.push(`No test was made. ${whyNoTest}`);
  return [...lines, ...findings.comparisons.flatMap((one) => describeComparison(one, findings))];
}
