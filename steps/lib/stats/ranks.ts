import { dot, zeros } from './vectors.ts';

/** Ranks about their mean. Tied values share theirs. */
function centredRanks(values: readonly number[]): number[] {
  const order = [...values.keys()].sort((a, b) => values[a]! - values[b]! || 0);
  const ranks = zeros(values.length);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && values[order[end]!] === values[order[start]!]) end++;
    for (const at of order.slice(start, end)) ranks[at] = (start + end - values.length) / 2;
  }
  return ranks;
}

/** Spearman's. It takes infinite values, and is NaN if either list is constant. */
export function rankCorrelation(first: readonly number[], second: readonly number[]): number {
  const [a, b] = [centredRanks(first), centredRanks(second)];
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}
