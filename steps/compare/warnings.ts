// What a reader of the findings must know before trusting them.
import type { Findings } from '../lib/exchange/results/analysis.ts';
import { counted, grouped, percent } from '../lib/wording.ts';

/** Above this share of the reads, a loss is worth a warning and not only a count. */
const NOTABLE = 0.1;

function* aboutSamples({
  samples,
  comparisons,
  groupingFactor,
  control,
}: Findings): Generator<string> {
  for (const { name, group, reads, lengthOnlyReads, leftOut } of samples) {
    if (lengthOnlyReads === 0) yield `${name} has no read with a tail length that passes QC.`;
    else if ((lengthOnlyReads ?? reads) === 0)
      yield `${name} has no classified read that passes QC.`;
    else if (leftOut.failedQc > 0) {
      yield (
        `${name}: left out ${counted(leftOut.failedQc, 'classified read')} with a MAPQ under ` +
        '--min-mapq or a QC tag other than PASS.'
      );
    }
    if (group === '' && comparisons.length > 0 && name !== control?.name) {
      yield `${name} has no ${groupingFactor}, so it is in no comparison.`;
    }
  }
}

function* aboutGenes({
  level,
  annotation: { gene_position = 0, unassigned = 0, ambiguous = 0 },
}: Findings): Generator<string> {
  const genomic = gene_position + unassigned + ambiguous;
  // A site is tested with or without a gene.
  if (level === 'site' || unassigned + ambiguous <= NOTABLE * genomic) return;
  yield (
    `${percent(unassigned + ambiguous, genomic)} of the reads on chromosomes have no gene ` +
    `(${grouped(unassigned)} fit none, ${grouped(ambiguous)} fit several) and are not tested.`
  );
}

function* aboutWhitelist({ reclassification }: Findings): Generator<string> {
  if (!reclassification) return;
  const { source, matched } = reclassification.whitelist;
  if (source === 'none' && reclassification.removedCalls > 0) {
    yield (
      'Reclassification ran without a whitelist. Give --whitelist, a transcript FASTA as ' +
      '--reference, or a --species that has one.'
    );
  } else if ((source === 'file' || source === 'species') && matched === 0) {
    yield 'No transcript of these samples is on the whitelist. Check that it uses the same ids.';
  }
}

function* aboutComparisons({ comparisons, level = 'transcript' }: Findings): Generator<string> {
  for (const { condition1, condition2, compositionMeasured, tailLength, ...own } of comparisons) {
    const { tested } = compositionMeasured === false ? tailLength : own;
    const pair = `${condition2} against ${condition1}`;
    if (tested === 0) yield `${pair}: no ${level} has enough reads to be tested.`;
  }
}

function* aboutPruning({ comparisons }: Findings): Generator<string> {
  if (!comparisons.some(({ pruned }) => pruned)) return;
  yield (
    'To hold the FDR, --adjust dbh had to thin a list at random, so that a result with g under ' +
    '--alpha may not be significant. Another --seed may give another list: report this one.'
  );
}

export function warningsOf(findings: Findings, control?: string): string[] {
  const checks = [aboutComparisons, aboutPruning, aboutSamples, aboutGenes, aboutWhitelist];
  const warnings = checks.flatMap((check) => [...check(findings)]);
  const hasSignal = findings.samples.some((sample) => sample.compositionMeasured !== false);
  if (control !== undefined && !findings.control && hasSignal) {
    warnings.push(
      `--control is "${control}", but no sample or contig of that name has a classified read, ` +
        'so there is no background.',
    );
  }
  return warnings;
}
