/** A sum this large has no fraction, and the processor rounds it with halves to even. */
const NO_FRACTION = 1.5 * 2 ** 52;

/** To the nearest whole number, halves to even, as R rounds. For values under 2^51. */
export function roundHalfEven(value: number): number {
  return value + NO_FRACTION - NO_FRACTION;
}

/** Every call is rounded five times, and a power is slow to compute. */
const POWERS_OF_TEN = Array.from({ length: 8 }, (_, decimals) => 10 ** decimals);

export function roundToDecimals(value: number, decimals: number): number {
  const scale = POWERS_OF_TEN[decimals] ?? 10 ** decimals;
  return roundHalfEven(value * scale) / scale;
}
