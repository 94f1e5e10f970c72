const TOLERANCE = 1e-12;
const MAX_STEPS = 200;

/** Where a rising function crosses zero between `low` and `high` (the Illinois method). */
export function rootBetween(
  rising: (x: number) => number,
  low: number,
  high: number,
  atLow = rising(low),
  atHigh = rising(high),
): number {
  if (atLow >= 0) return low;
  if (atHigh <= 0) return high;
  let x = low;
  let lastSide = 0;
  for (let step = 0; step < MAX_STEPS && high - low > TOLERANCE; step++) {
    x = (low * atHigh - high * atLow) / (atHigh - atLow);
    if (!(x > low && x < high)) x = (low + high) / 2;
    const value = rising(x);
    if (Math.abs(value) < 1e-14) break;
    if (value < 0) {
      low = x;
      atLow = value;
      if (lastSide < 0) atHigh /= 2;
    } else {
      high = x;
      atHigh = value;
      if (lastSide > 0) atLow /= 2;
    }
    lastSide = Math.sign(value);
  }
  return x;
}

/**
 * The zero of a rising function of a log odds ratio, searched in growing steps from a guess.
 * Infinite if it lies beyond what a double can hold as a ratio.
 */
export function rootNear(rising: (x: number) => number, guess: number, step: number): number {
  let near = guess;
  let atNear = rising(near);
  const direction = atNear < 0 ? 1 : -1;
  for (; ; step *= 2) {
    const far = near + direction * step;
    if (Math.abs(far) > 300) return direction * Infinity;
    const atFar = rising(far);
    if (direction > 0 && atFar >= 0) return rootBetween(rising, near, far, atNear, atFar);
    if (direction < 0 && atFar <= 0) return rootBetween(rising, far, near, atFar, atNear);
    near = far;
    atNear = atFar;
  }
}
