// Math.exp and Math.log may differ in the last bit between engines. These use only operations that
// IEEE 754 fixes, so calls are the same everywhere. Both are good to about nine digits.

const LOWEST_POWER = -1000;
const POWERS_OF_TWO = new Float64Array(1 - 2 * LOWEST_POWER);
POWERS_OF_TWO[-LOWEST_POWER] = 1;
for (let step = 1; step <= -LOWEST_POWER; step++) {
  POWERS_OF_TWO[step - LOWEST_POWER] = POWERS_OF_TWO[step - 1 - LOWEST_POWER]! * 2;
  POWERS_OF_TWO[-step - LOWEST_POWER] = POWERS_OF_TWO[1 - step - LOWEST_POWER]! / 2;
}

export function exp(x: number): number {
  const power = Math.floor(x * Math.LOG2E + 0.5);
  if (power < LOWEST_POWER) return 0;
  if (power > -LOWEST_POWER) return Infinity;
  const r = x - power * Math.LN2;
  const high = 1 / 24 + r * (1 / 120 + r * (1 / 720 + r * (1 / 5040 + r * (1 / 40320))));
  return POWERS_OF_TWO[power - LOWEST_POWER]! * (1 + r * (1 + r * (0.5 + r * (1 / 6 + r * high))));
}

const bits = new DataView(new ArrayBuffer(8));

/** For x between 1e-300 and 1e300. */
export function log(x: number): number {
  bits.setFloat64(0, x * Math.SQRT2);
  const power = (bits.getUint16(0) >> 4) - 1023;
  const rest = x * POWERS_OF_TWO[-power - LOWEST_POWER]!;
  const z = (rest - 1) / (rest + 1);
  const s = z * z;
  return power * Math.LN2 + 2 * z * (1 + s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9)))));
}

export const logistic = (logOdds: number): number => 1 / (1 + exp(-logOdds));

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));
