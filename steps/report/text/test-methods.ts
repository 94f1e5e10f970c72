// The paragraph of the methods on how conditions were compared.
import type { Comparison } from '../../lib/exchange/results/analysis.ts';
import { levelOf, type Level } from '../../lib/exchange/results/level.ts';
import { grouped } from '../../lib/wording.ts';
import { hasComposition } from '../page/composition.ts';
import { ADJUSTMENT_NAMES, baseName, capitalised, listed } from '../page/words.ts';
import type { Evidence } from './evidence.ts';

export type Sentence = string | false | undefined;

const ADJUSTMENT_SOURCES = {
  bh: ' (Benjamini and Hochberg, 1995)',
  by: ' (Benjamini and Yekutieli, 2001)',
  dbh: ' (Fithian and Lei, 2022)',
  holm: ' (Holm, 1979)',
  bonferroni: '',
};

const TAIL_FITS = new Map([
  ['gpd', ', with small p-values from a generalised Pareto fit (Knijnenburg et al., 2009)'],
  ['gamma', ', with small p-values from a gamma fit'],
]);

/** Nothing if no comparison was tested so. If only some were, the sentence names them. */
function whereUsed(
  comparisons: Comparison[],
  isUsed: (comparison: Comparison) => boolean,
  sentence: string,
): Sentence {
  const names = comparisons.filter(isUsed).map(({ condition2 }) => condition2);
  if (names.length === comparisons.length) return capitalised(sentence);
  return names.length > 0 && `For ${listed(names, Infinity)}, ${sentence}`;
}

function ofRates({ findings: { comparisons, design } }: Evidence, level: Level): Sentence[] {
  const isUsed = (one: Comparison): boolean => hasComposition(one) && one.table === 'rates';
  if (!comparisons.some(isUsed)) return [];
  return [
    whereUsed(
      comparisons,
      isUsed,
      `the number of residues in each sample was modelled by negative-binomial regression (design ${design}), given the lengths of its tails; the dependence on length was estimated within samples.`,
    ),
    comparisons.some(({ global }) => global?.rate)
      ? `Samples were normalised by factors estimated from ${level}s that did not change, so rate ratios are relative to the typical ${level}; the factors were compared between conditions by a t-test.`
      : 'Rates were not normalised between samples.',
    `Rate ratios were tested by a quasi-likelihood F-test (Lund et al., 2012), with dispersion shared across ${level}s.`,
  ];
}

function ofLengths(
  { findings: { comparisons, design, droppedSamples } }: Evidence,
  level: Level,
): Sentence[] {
  const isUsed = ({ tailLength }: Comparison): boolean => tailLength.table === 'lengths';
  if (!comparisons.some(isUsed)) return [];
  return [
    whereUsed(
      comparisons,
      isUsed,
      `each sample’s mean log2 tail length was fitted by weighted least squares (design ${design}) and tested by a moderated t-test (Smyth, 2004).`,
    ),
    comparisons.some(({ global }) => global?.length)
      ? `Each library was first centred on its typical ${level}, so length ratios are relative to that; the libraries’ offsets were compared between conditions by a t-test.`
      : 'Lengths were not centred between samples.',
    droppedSamples &&
      `A ${level}’s most discrepant sample was dropped if its moderated studentised residual was significant at 0.01 over the number of samples; the p-value and interval then came from the t distribution truncated to that selection, adapting a published correction (Chen and Bien, 2020).`,
  ];
}

/** These give the findings without replicates, and gave them all in results that name no table. */
function ofReads({ findings: { comparisons }, run }: Evidence): Sentence[] {
  const { tail_fit: fit, permutations } = run.parameters;
  const isPooled = ({ table }: Comparison): boolean => table !== 'rates' && table !== 'localFdr';
  const some = (holds: (comparison: Comparison) => boolean): boolean => comparisons.some(holds);
  return [
    some(({ test, table }) => test === 'replicates' && !table) &&
      'Where both conditions had replicates, the share of tails with a residue was tested by a quasi-likelihood F-test (Lund et al., 2012) on a beta-binomial variance (Williams, 1982), with dispersion shared across transcripts.',
    whereUsed(
      comparisons,
      ({ table }) => table === 'localFdr',
      'with one sample a condition, residues were compared given tail length and relative to the typical rate. The signed roots of the Poisson deviance were turned into local false discovery rates (Efron, 2004), against the distribution of unchanged statistics, which was learnt for each of eight bins of depth (Mukhopadhyay and Wang, 2021). There, the mean local FDR of a list took the place of the adjusted p-value.',
    ),
    whereUsed(
      comparisons,
      (one) => hasComposition(one) && isPooled(one),
      'on the pooled reads of each condition, tails with the residue were compared with tails without any residue by Fisher’s exact test, two-sided.',
    ),
    some((one) => hasComposition(one) && !isPooled(one)) &&
      'Beside the tests that allow for tail length, Fisher’s exact test on pooled reads was run for comparison only.',
    whereUsed(
      comparisons,
      ({ tailLength }) => tailLength.table !== 'lengths',
      `mean log tail lengths were compared by permuting the conditions of the pooled reads${permutations ? ` (up to ${grouped(Number(permutations))} permutations)` : ''}${TAIL_FITS.get(String(fit)) ?? ''}.`,
    ),
  ];
}

function ofFeatures({ findings: { features } }: Evidence): Sentence {
  return (
    features &&
    `Log rates of residues, and their log ratios in any comparisons, were regressed on ${features[0]!.tested} features of one transcript a gene, among them the 4-mers of its last 200 nt, its depth and its median tail length. Family-wise p-values came from 50 sample splits, with up to ten features selected by the lasso in each (Meinshausen et al., 2009).`
  );
}

export function describeTests(evidence: Evidence): Sentence[] {
  const { comparisons, adjust, alpha } = evidence.findings;
  if (comparisons.length === 0) return [ofFeatures(evidence)];
  const { min_reads: minReads, min_nona_reads: minDecorated } = evidence.run.parameters;
  const pairs = comparisons.map(
    ({ condition1, condition2, samples1, samples2 }) =>
      `${condition2} (n = ${samples2.length}) with ${condition1} (n = ${samples1.length})`,
  );
  const level = levelOf(evidence.findings);
  const method = `${ADJUSTMENT_NAMES[adjust]} method${ADJUSTMENT_SOURCES[adjust]}`;
  const base = comparisons.find(hasComposition)?.base;
  return [
    `For each ${level} we compared ${listed(pairs, Infinity)}.`,
    ...ofRates(evidence, level),
    ...ofLengths(evidence, level),
    ...ofReads(evidence),
    Number(minReads) > 0 &&
      `A ${level} was tested if each condition had at least ${minReads} reads.`,
    Number(minDecorated) > 0 &&
      comparisons.some(hasComposition) &&
      `Its residues were tested if a condition had at least ${minDecorated} decorated reads.`,
    adjust === 'dbh'
      ? `For each test and base, the false discovery rate was held at ${alpha} over all comparisons together by the ${method}, with γ = 0.9 and the correlations that the design gives within a ${level}. Global changes and pooled tests were adjusted by the ${ADJUSTMENT_NAMES.bh} method${ADJUSTMENT_SOURCES.bh}.`
      : `P-values were adjusted within each comparison, test and base by the ${method}, and called significant below ${alpha}.`,
    base &&
      `The findings on composition are those of one family of tests, for ${base === 'all' ? 'any ' : ''}${baseName(base)}.`,
    comparisons.some(({ exploratory }) => exploratory) &&
      'Comparisons in which a condition had one sample are exploratory.',
    ofFeatures(evidence),
  ];
}
