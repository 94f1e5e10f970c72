// Samples that lie far from their replicates.
import { times } from '../../lib/exchange/results/phrases.ts';
import type { Libraries } from '../../lib/stats/libraries.ts';
import { unweighted } from '../../lib/stats/least-squares.ts';
import { dot, median } from '../../lib/stats/vectors.ts';

/** In standard errors, as the other samples give them. */
const FAR = 4;
/** A sample's squared residuals over those of the others, beyond what chance adds. */
const NOISY = 1.3;
const FEWEST_DF = 20;

export interface Subject {
  name: string;
  libraries: Libraries;
  /** The base of the logarithms of its levels. */
  logBase: number;
  /** A smaller ratio is no cause for concern, however well the others agree. */
  notable: number;
}

interface Outlier {
  /** Several, if the design cannot tell which of them it is. */
  samples: number[];
  ratio: number;
}

/** The sample whose level the others predict worst, if that is far off. */
function offLevel({ libraries, logBase, notable }: Subject): Outlier | undefined {
  const { layout, values, variances } = libraries.levels;
  if (layout.residualDf < 2) return undefined;
  const equations = unweighted(layout.rows);
  const residuals = equations.residuals(values);
  const squares = dot(residuals, residuals);
  const candidates = equations.leverages().flatMap((leverage, at) => {
    if (leverage > 1 - 1e-9) return [];
    const gap = residuals[at]! / (1 - leverage);
    const own = gap * residuals[at]!;
    const variance = Math.max((squares - own) / (layout.residualDf - 1), variances[at]!);
    const isFar = own > FAR ** 2 * variance && logBase ** Math.abs(gap) > notable;
    return isFar ? [{ sample: layout.samples[at]!, own, ratio: logBase ** gap }] : [];
  });
  const worst = Math.max(...candidates.map(({ own }) => own));
  const tied = candidates.filter(({ own }) => own > worst * (1 - 1e-6));
  return tied[0] && { samples: tied.map(({ sample }) => sample), ratio: tied[0].ratio };
}

/** The sample whose transcripts scatter most about their fits, as a mislabelled one does. */
function scattered({ libraries }: Subject): Outlier | undefined {
  const scatters = libraries.residuals
    .map(({ pearson, df }, sample) => ({ sample, df, scatter: pearson / df }))
    .filter(({ df }) => df >= FEWEST_DF)
    .sort((a, b) => b.scatter - a.scatter);
  const [worst, ...rest] = scatters;
  if (!worst || rest.length < 2) return undefined;
  const ratio = worst.scatter / median(rest.map(({ scatter }) => scatter));
  if (!(ratio > NOISY + FAR * Math.sqrt(2 / worst.df))) return undefined;
  // Two replicates, or the two of a pair, have the same residuals but for the sign.
  const tied = scatters.filter(({ scatter }) => scatter > 0.95 * worst.scatter);
  return { samples: tied.map(({ sample }) => sample), ratio };
}

/** `names` has one for each row of the design. */
export function* aboutOutliers(subject: Subject, names: string[], noun: string): Generator<string> {
  const start = ({ samples }: Outlier): string =>
    `${samples.map((sample) => names[sample]).join(' or ')} is far from its replicates:`;
  const level = offLevel(subject);
  if (level) {
    const whose = level.samples.length > 1 ? `${names[level.samples[0]!]}'s` : 'its';
    yield (
      `${start(level)} ${whose} ${subject.name} is ${times(level.ratio)} times what they ` +
      'predict. Check that sample and its run.'
    );
  }
  const scatter = scattered(subject);
  if (scatter) {
    yield (
      `${start(scatter)} ${noun} by ${noun}, its ${subject.name} has ` +
      `${times(scatter.ratio)} times the variance of the other samples. Check its label and quality.`
    );
  }
}
