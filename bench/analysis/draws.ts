// Seeded draws from the distributions that the simulated experiments need.
import type { Random } from '../../steps/lib/stats/random.ts';

export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** By inversion, for small means; a large one is cut into parts. */
export function poisson(mean: number, random: Random): number {
  if (mean > 500) return poisson(mean / 2, random) + poisson(mean / 2, random);
  let count = 0;
  for (let term = Math.exp(-mean), rest = random() - term; rest > 0 && term > 0; rest -= term) {
    term *= mean / ++count;
  }
  return count;
}

/** Marsaglia and Tsang's method. */
export function gamma(shape: number, random: Random): number {
  if (shape < 1) return gamma(shape + 1, random) * random() ** (1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const x = normal(random);
    const v = (1 + x / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(random()) < x ** 2 / 2 + d - d * v + d * Math.log(v)) return d * v;
  }
}

/** A rate with this mean, whose variance is rho times mean times (1 - mean). */
export function beta(mean: number, rho: number, random: Random): number {
  const hits = gamma(mean * (1 / rho - 1), random);
  return hits / (hits + gamma((1 - mean) * (1 / rho - 1), random));
}

/** Skips from one success to the next, so the cost follows their number. */
export function binomial(trials: number, rate: number, random: Random): number {
  let hits = -1;
  for (let at = 0; at <= trials; hits++) {
    at += 1 + Math.floor(Math.log(1 - random()) / Math.log1p(-Math.max(rate, 1e-300)));
  }
  return hits;
}
