// A stretch of signal as points around its plateau, with its quiet runs. Every read is looked at
// in this way, so kernels do it; plateau.ts and screen.ts define the result, and do what is unusual.
import { borrow } from '../kernels/borrow.ts';
import { kernels } from '../kernels/instance.ts';
import { driftScales, levelsOf, measurePlateau, toPoints } from './plateau.ts';
import type { Plateau, Span } from './plateau.ts';
import { quietRuns, scoreScales, weighRun, type QuietRun, type Screen } from './screen.ts';

export interface Look {
  samples: Int16Array;
  samplesPerPoint: number;
  calibration: { offset: number; scale: number };
  /** In points. */
  tail: Span;
  pointsPerBase: number;
  faintestStep: number;
  screenAt: (level: number) => Screen;
}

type Sight = Plateau & { runs: QuietRun[] };

export function lookPlainly(look: Look): Sight {
  const points = toPoints(look.samples, look.samplesPerPoint, look.calibration);
  const plateau = measurePlateau(points, look.tail, look.pointsPerBase, look.faintestStep);
  return { ...plateau, runs: quietRuns(plateau, look.screenAt(plateau.level)) };
}

interface Screened {
  count: number;
  block: number;
  level: number;
  noise: number;
  /** How many quiet runs the kernels hold. */
  found: number;
}

/** Leaves the points and the runs with the kernels. Undefined if the look is not for them. */
function screenInKernels(look: Look, from: number): Screened | undefined {
  const { run, rawTail } = kernels();
  const { samples, samplesPerPoint: size, tail, pointsPerBase } = look;
  const { offset, scale } = look.calibration;
  const count = Math.floor(samples.length / size);
  const fits = samples.length <= rawTail.length && (size === 3 || size === 4) && scale > 0;
  if (!(fits && tail.start >= 0 && tail.start < tail.end && tail.end <= count)) return undefined;

  rawTail.set(samples);
  run.toPoints(count, size, offset, scale);
  const level = (run.roughMedian(tail.start, tail.end) + offset) * scale;
  const { block, reach } = driftScales(pointsPerBase, look.faintestStep);
  run.removeDrift(count, level, reach, block);
  const noise = run.noiseOf(tail.start, tail.end);

  const screen = look.screenAt(level);
  const { perLimit, leastScore, mostBelow } = scoreScales(noise, screen);
  const shortest = Math.ceil(screen.shortest);
  const found = run.quietSpans(from, count, perLimit, leastScore, mostBelow, shortest);
  return { count, block, level, noise, found };
}

/**
 * No run of `lookAt` ends later than this. The tail itself passes for quiet, which saves half the
 * work, and can only lower the scores after it and so lengthen the runs.
 */
export function endOfQuiet(look: Look): number {
  const screened = screenInKernels(look, look.tail.end);
  if (!screened) return lookPlainly(look).runs.at(-1)?.end ?? 0;
  return screened.found === 0 ? 0 : kernels().spans[2 * screened.found - 1]!;
}

export function lookAt(look: Look): Sight {
  const screened = screenInKernels(look, 0);
  if (!screened) return lookPlainly(look);
  const { run, points: space, spans } = kernels();
  const { count, block, level, noise, found } = screened;
  const runs: QuietRun[] = [];
  for (let index = 0; index < found; index++) {
    const start = spans[2 * index]!;
    const end = spans[2 * index + 1]!;
    runs.push(weighRun(start, end, run.evidenceOf(start, end, noise), look.pointsPerBase));
  }
  const values = borrow(Float64Array, count + Math.ceil(count / block));
  values.set(space.subarray(0, values.length));
  const levelAt = levelsOf(values, count, block);
  return { points: values.subarray(0, count), levelAt, level, noise, runs };
}
