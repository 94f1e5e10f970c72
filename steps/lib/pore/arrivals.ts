// From the probabilities that residues arrive at each cut to a list of residues.
import { RESIDUES } from '../exchange/results/labels.ts';

export interface Arrival {
  /** That it exists and is C, G or U. They sum to 1 at most. */
  probabilities: number[];
  /** When it reaches the narrowest part, in points: the median, and the 5% and 95% quantiles. */
  at: number;
  earliest: number;
  latest: number;
}

export const existence = ({ probabilities }: Arrival): number =>
  probabilities.reduce((sum, part) => sum + part, 0);

/** Less than this is no candidate. */
export const LEAST_PROBABILITY = 0.05;
const QUANTILES = [0.05, 0.5, 0.95];
/** A residue's arrival is sought within this many bases. */
const REACH_BASES = 3;
const KINDS = RESIDUES.length;

/**
 * The narrowest run of cuts that holds nearly one whole residue, or else the fullest one. Taking
 * the narrowest first keeps a sure residue apart from a doubtful neighbour.
 */
function densestRun(masses: number[], cuts: number[], reach: number): [number, number] {
  let best: [number, number] = [0, 0];
  let bestScore = 0;
  for (let first = 0; first < masses.length; first++) {
    if (masses[first]! < 1e-4) continue;
    let sum = 0;
    for (let last = first; last < masses.length && sum < 1; last++) {
      const width = (cuts[last]! - cuts[first]!) / reach;
      if (width > 1) break;
      sum += masses[last]!;
      const score = Math.min(1, sum) * (1 - 0.01 * width);
      if (!(score > bestScore)) continue;
      best = [first, last + 1];
      bestScore = score;
    }
  }
  return best;
}

/** `arrivals` holds a probability for each cut and residue. The result is in the order of time. */
export function gatherArrivals(
  arrivals: Float64Array,
  cuts: number[],
  pointsPerBase: number,
): Arrival[] {
  const totals = cuts.map((_, cut) => {
    let sum = 0;
    for (let kind = 0; kind < KINDS; kind++) sum += arrivals[cut * KINDS + kind]!;
    return sum;
  });
  const left = [...totals];
  const found: Arrival[] = [];
  for (;;) {
    const [first, end] = densestRun(left, cuts, REACH_BASES * pointsPerBase);
    const whole = Math.min(
      1,
      left.slice(first, end).reduce((sum, mass) => sum + mass, 0),
    );
    if (whole < LEAST_PROBABILITY) return found.sort((a, b) => a.at - b.at);
    const probabilities = RESIDUES.map(() => 0);
    const times: number[] = [];
    for (let cut = first, sum = 0; cut < end; cut++) {
      const taken = Math.min(left[cut]!, whole - sum);
      if (!(taken > 0)) continue;
      left[cut]! -= taken;
      sum += taken;
      for (let kind = 0; kind < KINDS; kind++) {
        probabilities[kind]! += (arrivals[cut * KINDS + kind]! * taken) / totals[cut]!;
      }
      while (sum >= whole * (QUANTILES[times.length] ?? Infinity)) times.push(cuts[cut]!);
    }
    found.push({ probabilities, earliest: times[0]!, at: times[1]!, latest: times[2]! });
  }
}
