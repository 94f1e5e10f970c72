// The findings in the words that the terminal and the report share. Free of Node imports.
import { counted, grouped, percent } from '../../wording.ts';
import type { Background, Comparison, Findings, GlobalChange } from './analysis.ts';

export function times(ratio: number): string {
  return String(Number(ratio.toPrecision(3)));
}

/** What makes a result significant. `padj` is the caller's word for an adjusted p-value. */
export function describeThreshold({ adjust, alpha }: Findings, padj: string): string {
  return adjust === 'dbh' ? `one FDR of ${alpha} over all comparisons` : `${padj} < ${alpha}`;
}

export function describeDrops({ droppedSamples }: Findings, noun: string): string[] {
  if (!droppedSamples) return [];
  const often = droppedSamples.filter(({ transcripts }) => transcripts > 0);
  if (often.length === 0)
    return ['No sample was aberrant enough to be dropped from a test of length.'];
  const total = often.reduce((sum, { transcripts }) => sum + transcripts, 0);
  const each = often.map(({ sample, transcripts }) => `${sample} from ${grouped(transcripts)}`);
  return [
    `One aberrant sample was dropped from the test of length in ${counted(total, noun)} ` +
      `(${each.join(', ')}). The p-values allow for that choice.`,
  ];
}

const MOST_PREDICTORS = 10;

export function describeFeatures({ features = [], alpha }: Findings): string[] {
  return features.map(({ condition1, condition2, genes, tested, predictors }) => {
    const subject =
      condition2 === undefined
        ? 'the rate of residues'
        : `the change in ${condition2} against ${condition1}`;
    const among = `Of ${tested} features in ${counted(genes, 'gene')}`;
    if (predictors.length === 0) return `${among}, none predicts ${subject}.`;
    const named = predictors
      .slice(0, MOST_PREDICTORS)
      .map(
        ({ feature, coefficient, p }) =>
          `${feature} (log ${condition2 === undefined ? 'rate' : 'ratio'} ${coefficient > 0 ? '+' : ''}${times(coefficient)} a unit, p ${p.toExponential(1)})`,
      );
    return (
      `${among}, ${predictors.length} ${predictors.length === 1 ? 'predicts' : 'predict'} ${subject} ` +
      `(family-wise p < ${alpha}): ${named.join(', ')}. See analysis/features.tsv; a predictor need not be a cause.`
    );
  });
}

function withInterval({ ratio, low, high, padj }: GlobalChange, what: string): string {
  const interval = `95% interval ${times(low)} to ${times(high)}`;
  return `${times(ratio)} times ${what} (${interval}, adjusted p ${padj.toExponential(1)})`;
}

/** Only a spike-in went through the same flow cells as the samples. */
function describeControl({ samples1, samples2 }: Comparison, control?: Background): string {
  const [first, second] = [samples1, samples2].map((names) => {
    const own = control?.kind === 'contig' ? control.bySample : [];
    const total = { reads: 0, decorated: 0 };
    for (const { sample, reads, decorated } of own) {
      if (!names.includes(sample)) continue;
      total.reads += reads;
      total.decorated += decorated;
    }
    return total.reads > 0 ? percent(total.decorated, total.reads) : undefined;
  });
  const risk = 'False calls that differ between flow cells would look the same';
  return first && second
    ? `${risk}: the decorated tails of the pure-A control go from ${first} to ${second}.`
    : `${risk}; a pure-A spike-in (--control) can tell.`;
}

/** A few sentences for each significant change that all transcripts share. */
export function describeGlobal(
  comparison: Comparison,
  noun: string,
  control?: Background,
): string[] {
  const { condition1, condition2, base = 'all', global: { rate, length } = {} } = comparison;
  const start = (subject: string): string =>
    `Global change in ${subject}, ${condition2} against ${condition1}: the typical ${noun} has`;
  const residues = `as many ${base === 'all' ? '' : `${base} `}residues for its tail length`;
  const relative = `Single ${noun}s are judged relative to this.`;
  return [
    rate?.significant &&
      `${start('composition')} ${withInterval(rate, residues)}. ` +
        `${describeControl(comparison, control)} ${relative}`,
    length?.significant &&
      `${start('tail length')} tails ${withInterval(length, 'as long')}. ${relative}`,
  ].filter((sentence) => typeof sentence === 'string');
}
