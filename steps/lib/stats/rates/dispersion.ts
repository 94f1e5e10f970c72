// Fits a stratum of transcripts with the dispersion that they share, and moderates what is left.
import { unweighted } from '../least-squares.ts';
import { matchPearson, moderate, type Moderated, type Residual } from '../moderation.ts';
import { sum } from '../vectors.ts';
import { fitCounts, type CountData, type CountFit } from './negative-binomial.ts';

const MOST_DISPERSION = 10;
const REFITS = 2;
const NEGLIGIBLE = 0.01;

export interface DispersedFit extends CountData, CountFit, Moderated {
  phi: number;
  /** For each sample, whether its residual says anything. Zeros that the fit follows do not. */
  isTelling: boolean[];
}

type Fitted = Omit<DispersedFit, keyof Moderated> & { residualDf: number };

function fitOne(data: CountData, phi: number): Fitted {
  const { layout, counts, offsets } = data;
  const { coefficients, means, deviance } = fitCounts(data, phi);
  const sizes = offsets.map(Math.exp);
  const rate = sum(counts) / sum(sizes);
  const isTelling = means.map((mean, at) => mean >= NEGLIGIBLE * Math.min(1, rate * sizes[at]!));
  const rows = layout.rows.filter((_, at) => isTelling[at]);
  const residualDf =
    rows.length === counts.length ? layout.residualDf : rows.length - unweighted(rows).rank;
  return { layout, counts, offsets, coefficients, means, deviance, phi, isTelling, residualDf };
}

function residualOf({ counts, means, isTelling, residualDf }: Fitted, phi: number): Residual {
  let pearson = 0;
  for (let at = 0; at < means.length && residualDf > 0; at++) {
    const mean = means[at]!;
    if (isTelling[at]) pearson += (counts[at]! - mean) ** 2 / (mean + phi * mean ** 2);
  }
  return { pearson, df: residualDf };
}

export function fitDispersed(stratum: CountData[]): DispersedFit[] {
  let fits = stratum.map((data) => fitOne(data, 0));
  const residualsAt = (phi: number): Residual[] => fits.map((fit) => residualOf(fit, phi));
  let phi = 0;
  for (let refit = 0; refit < REFITS; refit++) {
    const solved = matchPearson(residualsAt, MOST_DISPERSION);
    if (solved === phi) break;
    phi = solved;
    fits = stratum.map((data) => fitOne(data, solved));
  }
  const nominalDfs = stratum.map(({ layout }) => layout.residualDf);
  return moderate(residualsAt(phi), nominalDfs).map((moderated, at) =>
    Object.assign(fits[at]!, moderated),
  );
}
