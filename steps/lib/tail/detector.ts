// Marks where a prepared tail leaves its running baseline: the "pseudomoves".
import { commonestValues } from './histogram.ts';

const POOL_COMMONEST = 20;
const BASELINE_LENGTH = 101;
const THRESHOLD_SQUARED = 3.5 ** 2;
const SETTLING_POINTS = 5;

/**
 * The published method primes the baseline with a seeded draw from a pool of the tail's 20
 * commonest values and its first 10. These are the slots that its seed gives.
 */
const LEAD_IN_SLOTS = [
  14, 18, 13, 2, 9, 17, 21, 10, 4, 19, 13, 21, 24, 25, 26, 4, 18, 26, 24, 27, 24, 8, 28, 2, 7, 25,
  6, 9, 8, 29, 18, 3, 13, 16, 10, 6, 20, 11, 14, 9, 12, 6, 8, 8, 9, 22, 26, 27, 20, 6, 20, 26, 5,
  24, 1, 28, 4, 7, 11, 12, 17, 0, 24, 26, 24, 5, 20, 14, 8, 14, 25, 27, 15, 19, 29, 5, 10, 7, 21,
  21, 6, 15, 16, 21, 17, 16, 1, 3, 12, 4, 21, 18, 24, 19, 21, 24, 13, 24, 22, 2,
];

/** The last 101 filtered values, with exact running sums. NaN is a missing value. */
class Baseline {
  latest = NaN;
  readonly #ring = new Float64Array(BASELINE_LENGTH);
  #next = 0;
  #count = 0;
  #sum = 0;
  #sumOfSquares = 0;

  reset(): void {
    this.#ring.fill(NaN);
    this.#next = this.#count = this.#sum = this.#sumOfSquares = 0;
  }

  push(value: number): void {
    const leaving = this.#ring[this.#next]!;
    if (!Number.isNaN(leaving)) this.#weigh(leaving, -1);
    if (!Number.isNaN(value)) this.#weigh(value, 1);
    this.#ring[this.#next] = this.latest = value;
    this.#next = this.#next + 1 === BASELINE_LENGTH ? 0 : this.#next + 1;
  }

  /** 1 or -1 beyond the threshold, else 0. Multiplied out, so that nothing is rounded. */
  moveOf(value: number): number {
    const count = this.#count;
    const distance = count * value - this.#sum;
    const spread = count * this.#sumOfSquares - this.#sum * this.#sum;
    const isOutside = distance * distance * (count - 1) > THRESHOLD_SQUARED * count * spread;
    return isOutside ? Math.sign(distance) : 0;
  }

  #weigh(value: number, weight: number): void {
    this.#count += weight;
    this.#sum += weight * value;
    this.#sumOfSquares += weight * value * value;
  }
}

const baseline = new Baseline();

/** -1, 0 or 1 for each point of a prepared tail, at a constant cost a point. */
export function detectPseudomoves(tail: Int16Array): Int8Array {
  const commonest = commonestValues(tail, POOL_COMMONEST);
  baseline.reset();
  for (const slot of LEAD_IN_SLOTS) {
    baseline.push((slot < POOL_COMMONEST ? commonest[slot] : tail[slot - POOL_COMMONEST]) ?? NaN);
  }

  const moves = new Int8Array(tail.length);
  for (let index = 0; index < tail.length; index++) {
    const move = baseline.moveOf(tail[index]!);
    moves[index] = move;
    baseline.push(move === 0 ? tail[index]! : baseline.latest);
  }

  moves.fill(0, 0, SETTLING_POINTS);
  for (let index = 1; index < moves.length - 1; index++) {
    if (moves[index] === 0 && moves[index - 1] === moves[index + 1]) {
      moves[index] = moves[index - 1]!;
    }
  }
  return moves;
}
