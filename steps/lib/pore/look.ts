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

export function lookAt(look: Look): Sight {
  const { run, rawTail, points: space, spans } = kernels();
  const { samples, samplesPerPoint: size, tail, pointsPerBase } = look;
  const { offset, scale } = look.calibration;
  const count = Math.floor(samples.length / size);
  const fits = samples.length <= rawTail.length && (size === 3 || size === 4) && scale > 0;
  if (!(fits && tail.start >= 0 && tail.start < tail.end && tail.end <= count)) {
    return lookPlainly(look);
  }

  rawTail.set(samples);
  run.toPoints(count, size, offset, scale);
  const level = (run.roughMedian(tail.start, tail.end) + offset) * scale;
  const { block, reach } = driftScales(pointsPerBase, look.faintestStep);
  run.removeDrift(count, level, reach, block);
  const noise = run.noiseOf(tail.start, tail.end);

  const screen = look.screenAt(level);
  const { perLimit, leastScore, mostBelow } = scoreScales(noise, screen);
  const found = run.quietSpans(count, perLimit, leastScore, mostBelow, Math.ceil(screen.shortest));
  const runs: QuietRun[] = [];
  for (let index = 0; index < found; index++) {
    const start = spans[2 * index]!;
    const end = spans[2 * index + 1]!;
    runs.push(weighRun(start, end, run.evidenceOf(start, end, noise), pointsPerBase));
  }
  const values = borrow(Float64Array, count + Math.ceil(count / block));
  values.set(space.subarray(0, values.length));
  const levelAt = levelsOf(values, count, block);
  return { points: values.subarray(0, count), levelAt, level, noise, runs };
}
