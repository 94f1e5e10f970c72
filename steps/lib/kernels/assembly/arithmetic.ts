// exp and log of two values at once, to the last bit as pore/arithmetic.ts gives them.
const LOWEST_POWER: f64 = -1000;
/** Added to a small whole number, it leaves that number in the low bits. */
const SHIFTER: f64 = 4503599627370496;
const BIAS: f64 = 1023;

/** One step of Horner's rule. */
function step(term: f64, x: v128, rest: v128): v128 {
  return f64x2.add(f64x2.splat(term), f64x2.mul(x, rest));
}

function twoTo(power: v128): v128 {
  return i64x2.shl(f64x2.add(power, f64x2.splat(SHIFTER + BIAS)), 52);
}

/** For x up to 0. */
export function exp(x: v128): v128 {
  const power = f64x2.floor(step(0.5, x, f64x2.splat(Math.LOG2E)));
  const r = f64x2.sub(x, f64x2.mul(power, f64x2.splat(Math.LN2)));
  const highest = step(1.0 / 720, r, step(1.0 / 5040, r, f64x2.splat(1.0 / 40320)));
  const high = step(1.0 / 6, r, step(1.0 / 24, r, step(1.0 / 120, r, highest)));
  const value = f64x2.mul(twoTo(power), step(1, r, step(1, r, step(0.5, r, high))));
  return v128.andnot(value, f64x2.lt(power, f64x2.splat(LOWEST_POWER)));
}

export function log(x: v128): v128 {
  const one = f64x2.splat(1);
  const biased = i64x2.shr_u(f64x2.mul(x, f64x2.splat(Math.SQRT2)), 52);
  const power = f64x2.sub(v128.or(biased, f64x2.splat(SHIFTER)), f64x2.splat(SHIFTER + BIAS));
  const rest = f64x2.mul(x, twoTo(f64x2.neg(power)));
  const z = f64x2.div(f64x2.sub(rest, one), f64x2.add(rest, one));
  const s = f64x2.mul(z, z);
  const high = step(1.0 / 5, s, step(1.0 / 7, s, f64x2.splat(1.0 / 9)));
  const series = step(1, s, step(1.0 / 3, s, high));
  return f64x2.add(f64x2.mul(power, f64x2.splat(Math.LN2)), f64x2.mul(f64x2.add(z, z), series));
}

export function logOfOne(x: f64): f64 {
  return f64x2.extract_lane(log(f64x2.splat(x)), 0);
}
