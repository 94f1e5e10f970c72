// exp and log of two values at once, to the last bit as pore/arithmetic.ts gives them.
//
// V8 builds a constant vector anew at each use, in four instructions. So constants lie in memory,
// from where one instruction spreads them over a vector.

/** Added to a small whole number, it leaves that number in the low bits. */
const SHIFT: f64 = 4503599627370496;
const SHIFTER = memory.data<f64>([SHIFT]);
const BIASED_SHIFTER = memory.data<f64>([SHIFT + 1023]);
const LOWEST_POWER = memory.data<f64>([-1000]);
const LOG2E = memory.data<f64>([Math.LOG2E]);
const LN2 = memory.data<f64>([Math.LN2]);
const SQRT2 = memory.data<f64>([Math.SQRT2]);
const HALF = memory.data<f64>([0.5]);
export const ONE = memory.data<f64>([1]);
const EXP_TERMS = memory.data<f64>([
  1,
  1,
  0.5,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
]);
const LOG_TERMS = memory.data<f64>([1, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9]);

export function both(constant: usize): v128 {
  return v128.load64_splat(constant);
}

/** Horner's rule: four terms, and then x^4 times the rest. */
function series(terms: usize, x: v128, rest: v128): v128 {
  const third = f64x2.add(both(terms + 24), f64x2.mul(x, rest));
  const second = f64x2.add(both(terms + 16), f64x2.mul(x, third));
  const first = f64x2.add(both(terms + 8), f64x2.mul(x, second));
  return f64x2.add(both(terms), f64x2.mul(x, first));
}

function twoTo(power: v128): v128 {
  return i64x2.shl(f64x2.add(power, both(BIASED_SHIFTER)), 52);
}

/** For x up to 0. */
export function exp(x: v128): v128 {
  const power = f64x2.floor(f64x2.add(f64x2.mul(x, both(LOG2E)), both(HALF)));
  const r = f64x2.sub(x, f64x2.mul(power, both(LN2)));
  const rest = series(EXP_TERMS, r, series(EXP_TERMS + 32, r, both(EXP_TERMS + 64)));
  return v128.andnot(f64x2.mul(twoTo(power), rest), f64x2.lt(power, both(LOWEST_POWER)));
}

export function log(x: v128): v128 {
  const biased = i64x2.shr_u(f64x2.mul(x, both(SQRT2)), 52);
  const power = f64x2.sub(v128.or(biased, both(SHIFTER)), both(BIASED_SHIFTER));
  const rest = f64x2.mul(x, twoTo(f64x2.neg(power)));
  const z = f64x2.div(f64x2.sub(rest, both(ONE)), f64x2.add(rest, both(ONE)));
  const sum = series(LOG_TERMS, f64x2.mul(z, z), both(LOG_TERMS + 32));
  return f64x2.add(f64x2.mul(power, both(LN2)), f64x2.mul(f64x2.add(z, z), sum));
}

export function logOfOne(x: f64): f64 {
  return f64x2.extract_lane(log(f64x2.splat(x)), 0);
}
