// Weighs the segments of the points at STRETCH. pore/segments.ts is the plain version.
import { log, logOfOne } from './arithmetic';
import { CUTS, FIRST_SEGMENT, float, LOG_CONSTANTS, MANNER_FREEDOMS } from './lattice-layout';
import { MANNER_TIMES, MEAN_VARIANCES, MEANS, SEGMENT_BYTES } from './lattice-layout';
import { SEGMENT_WEIGHTS, STRETCH, whole } from './lattice-layout';

/** For each segment: its points, their scatter, and the log of the width of its last cut. */
function measureSegments(cuts: i32): void {
  for (let cut = 1; cut < cuts; cut++) {
    const end = whole(CUTS, cut);
    const next = cut + 1 < cuts ? whole(CUTS, cut + 1) : end + 1;
    const logWidth = logOfOne(f64(next - whole(CUTS, cut - 1)) / 2);
    let sum: f64 = 0;
    let squares: f64 = 0;
    let from = cut - 1;
    for (let segment = whole(FIRST_SEGMENT, cut); segment < whole(FIRST_SEGMENT, cut + 1); from--) {
      for (let point = whole(CUTS, from); point < whole(CUTS, from + 1); point++) {
        sum += float(STRETCH, point);
        squares += float(STRETCH, point) * float(STRETCH, point);
      }
      const count = f64(end - whole(CUTS, from));
      store<f64>(8 * segment, sum / count, MEANS);
      // They lie in the place of the results, until those are known.
      const at = SEGMENT_BYTES * segment++;
      store<f64>(at, count, MEAN_VARIANCES);
      store<f64>(at, count, MEAN_VARIANCES + 16);
      const measures = f64x2(squares - (sum * sum) / count, logWidth);
      v128.store(at, measures, SEGMENT_WEIGHTS);
      v128.store(at, measures, SEGMENT_WEIGHTS + 16);
    }
  }
}

/** `pair` is where two manners lie among a segment's four, in bytes. */
function weighManners(pair: usize, segments: i32, noise: v128): void {
  const one = f64x2.splat(1);
  const times = v128.load(pair, MANNER_TIMES);
  const freedom = v128.load(pair, MANNER_FREEDOMS);
  const variance = f64x2.mul(f64x2.mul(f64x2.mul(times, times), noise), noise);
  const logNoise = log(f64x2.mul(times, noise));
  for (let at = pair; at < SEGMENT_BYTES * segments; at += SEGMENT_BYTES) {
    const count = v128.load64_splat(at, MEAN_VARIANCES);
    const scatter = f64x2.pmax(v128.load64_splat(at, SEGMENT_WEIGHTS), f64x2.splat(0));
    const misfit = f64x2.add(freedom, f64x2.div(scatter, variance));
    const degrees = f64x2.sub(f64x2.add(freedom, count), one);
    const logFit = f64x2.sub(
      f64x2.mul(f64x2.mul(degrees, f64x2.splat(-0.5)), log(misfit)),
      f64x2.mul(f64x2.sub(count, one), logNoise),
    );
    const constant = v128.load(
      SEGMENT_BYTES * i32(load<f64>(at, MEAN_VARIANCES)) + pair,
      LOG_CONSTANTS,
    );
    const logWidth = v128.load64_splat(at, SEGMENT_WEIGHTS + 8);
    v128.store(at, f64x2.add(f64x2.add(constant, logFit), logWidth), SEGMENT_WEIGHTS);
    v128.store(
      at,
      f64x2.div(f64x2.mul(variance, misfit), f64x2.mul(degrees, count)),
      MEAN_VARIANCES,
    );
  }
}

/** Writes MEANS, MEAN_VARIANCES and the logs of SEGMENT_WEIGHTS. */
export function weighSegments(cuts: i32, noise: f64): void {
  measureSegments(cuts);
  for (let pair: usize = 0; pair < SEGMENT_BYTES; pair += 16) {
    weighManners(pair, whole(FIRST_SEGMENT, cuts), f64x2.splat(noise));
  }
}
