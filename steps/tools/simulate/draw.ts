// Draws from the distributions that the simulator needs.
import { countLeading } from '../../lib/bisect.ts';
import type { Random } from '../../lib/stats/random.ts';
import { formatUuid, UUID_BYTES } from '../../lib/formats/uuid.ts';

/** A whole number from `low` to `high`, both included. */
export function between(random: Random, low: number, high: number): number {
  return low + Math.floor(random() * (high - low + 1));
}

export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

export function logNormal(random: Random, median: number, spread: number): number {
  return median * Math.exp(spread * normal(random));
}

export function poisson(random: Random, mean: number): number {
  const limit = Math.exp(-mean);
  let count = 0;
  for (let product = random(); product > limit; product *= random()) count++;
  return count;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

export function randomBases(random: Random, length: number, alphabet = 'ACGT'): string {
  const bytes = Buffer.allocUnsafe(length);
  for (let index = 0; index < length; index++) {
    bytes[index] = alphabet.charCodeAt(between(random, 0, alphabet.length - 1));
  }
  return bytes.toString('latin1');
}

/** Marks the first 16 bytes as a version 4 UUID. */
export function asUuid(bytes: Uint8Array): string {
  bytes[6] = (bytes[6]! & 0x0f) | 0x40;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return formatUuid(bytes);
}

export function randomUuid(random: Random): string {
  return asUuid(Uint8Array.from({ length: UUID_BYTES }, () => between(random, 0, 255)));
}

/** A function that draws indices in proportion to their weights. */
export function weightedChoice(weights: number[]): (random: Random) => number {
  let total = 0;
  const limits = weights.map((weight) => (total += weight));
  return (random) => {
    const target = random() * total;
    return countLeading(limits.length - 1, (at) => limits[at]! <= target);
  };
}
