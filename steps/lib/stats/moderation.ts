// Shrinks each transcript's variance towards that of transcripts with like counts (Smyth, 2004).
import gammaln from '@stdlib/math-base-special-gammaln';
import { rootBetween } from './roots.ts';
import { sum } from './vectors.ts';

/** A weighted sum of squared residuals, and its degrees of freedom. */
export interface Residual {
  pearson: number;
  df: number;
}

/** A variance, as a multiple of the one that the weights stand for. */
export interface Moderated {
  scale: number;
  df: number;
}

const MIN_STRATUM = 200;
const MAX_STRATA = 30;
const PRIOR_DFS = [1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 1024];
/** Half the 95% point of chi-squared, one-sided, on one degree of freedom. */
const PLAUSIBLE_DROP = 1.35;

/** The best scale of a scaled inverse chi-squared prior with these degrees of freedom. */
function fitPrior(residuals: Residual[], priorDf: number): { scale: number; likelihood: number } {
  const slope = (logScale: number): number => {
    const prior = priorDf * Math.exp(logScale);
    let total = 0;
    for (const { pearson, df } of residuals) total += ((priorDf + df) * prior) / (prior + pearson);
    return total / residuals.length - priorDf;
  };
  const scale = Math.exp(rootBetween(slope, -7, 7));
  const prior = priorDf * scale;
  const terms = residuals.map(
    ({ pearson, df }) =>
      gammaln((priorDf + df) / 2) -
      gammaln(priorDf / 2) +
      (priorDf * Math.log(prior) - (priorDf + df) * Math.log(prior + pearson)) / 2,
  );
  return { scale, likelihood: sum(terms) };
}

/**
 * The weakest prior that the data allow, and not the likeliest: a few transcripts often look alike
 * by chance, and the likeliest prior would then deny that any of them is noisier than the rest.
 */
export function choosePrior(all: Residual[]): Moderated {
  const residuals = all.filter(({ df }) => df > 0);
  if (residuals.length < 2) return { scale: 1, df: 0 };
  const fits = PRIOR_DFS.map((df) => ({ df, ...fitPrior(residuals, df) }));
  const best = Math.max(...fits.map((fit) => fit.likelihood));
  return fits.find((fit) => fit.likelihood >= best - PLAUSIBLE_DROP)!;
}

/** The value of a variance component, up to `most`, at which Pearson's sum equals its df. */
export function matchPearson(residualsAt: (component: number) => Residual[], most: number): number {
  return rootBetween(
    (component) => sum(residualsAt(component).map(({ pearson, df }) => df - pearson)),
    0,
    most,
  );
}

/** `nominalDfs` stand in where neither a transcript nor its stratum shows any variation. */
export function moderate(
  residuals: Residual[],
  nominalDfs: number[],
  prior = choosePrior(residuals),
): Moderated[] {
  const pooledDf = sum(residuals.map(({ df }) => df));
  return residuals.map(({ pearson, df }, index) => {
    if (prior.df + df === 0) return { scale: 1, df: nominalDfs[index]! };
    const scale = (prior.df * prior.scale + pearson) / (prior.df + df);
    return { scale, df: Math.min(prior.df + df, pooledDf) };
  });
}

/**
 * Maps the items a stratum of like sizes at a time. Sparse transcripts cannot show any excess
 * variation, and in one pool with the rest would hide that of the abundant ones.
 */
export function mapByStratum<Item, Mapped>(
  items: readonly Item[],
  sizeOf: (item: Item) => number,
  map: (stratum: Item[]) => Mapped[],
): Mapped[] {
  const sizes = items.map(sizeOf);
  const order = [...items.keys()].sort((a, b) => sizes[a]! - sizes[b]!);
  const strata = Math.max(1, Math.min(MAX_STRATA, Math.floor(items.length / MIN_STRATUM)));
  const edge = (stratum: number): number => Math.round((stratum * order.length) / strata);
  const mapped = new Array<Mapped>(items.length);
  for (let stratum = 0; stratum < strata; stratum++) {
    const members = order.slice(edge(stratum), edge(stratum + 1));
    map(members.map((index) => items[index]!)).forEach((one, at) => (mapped[members[at]!] = one));
  }
  return mapped;
}
