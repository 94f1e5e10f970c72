// The plateau of a tail, and the marks that residues leave on it.
import type { Random } from '../../lib/stats/random.ts';
import type { Residue } from '../../lib/exchange/results/labels.ts';
import { logNormal, normal } from './draw.ts';
import type { Trace } from './trace.ts';

export interface Mark {
  outline: Outline;
  /** Its middle, in samples from the tail's start. */
  centre: number;
}

type Outline = [samplesFromCentre: number, heightInNoise: number][];

/**
 * Outlines of real RNA004 calls. C drops at once and recovers slowly; G is a peak followed by a
 * shallow dip; U sinks slowly, then jumps back past the plateau.
 */
// prettier-ignore
export const OUTLINES: Record<Residue, Outline> = {
  C: [[-38, 0], [-26, -8.5], [-15, -10], [0, -10], [15, -7.5], [30, -3], [55, -1], [80, 0]],
  G: [[-32, 0], [-24, 9], [0, 8.5], [20, 6.5], [35, 1], [55, -1.5], [85, -1.3], [120, 0]],
  U: [[-80, 0], [-42, -2], [-22, -7], [-5, -9.5], [18, -9.5], [28, 1.5], [55, 2], [95, 0]],
};
const MARK_SPREAD = { width: 0.12, height: 0.08 };
/** The level is held for this many samples at a time. */
const STEP = 4;
/** The plateau wanders slowly, by this share of its noise. */
const DRIFT = { size: 0.2, memory: 0.97 };
/** Real tails have lone samples far below the plateau. */
const SPIKE = { chancePerStep: 0.002, heightInNoise: -12 };

/** In R10.4.1's tables of levels. */
const NARROWEST_PLACE = 2;
const VISIT_SPREAD_PA = 0.5;

/** A step for each k-mer that holds the residue. Dwells are a gamma of shape 3. */
export function drawSteps(
  random: Random,
  levels: number[],
  samplesPerBase: number,
  noise: number,
): Outline {
  const corners: Outline = [];
  let time = 0;
  for (const level of levels) {
    const height = (level + VISIT_SPREAD_PA * normal(random)) / noise;
    corners.push([time, height]);
    time -= (samplesPerBase / 3) * Math.log((1 - random()) * (1 - random()) * (1 - random()));
    corners.push([time, height]);
  }
  const centre = (corners[2 * NARROWEST_PLACE]![0] + corners[2 * NARROWEST_PLACE + 1]![0]) / 2;
  return corners.map(([at, height]) => [at - centre, height]);
}

function heightAt(outline: Outline, time: number): number {
  const next = outline.findIndex(([corner]) => corner > time);
  if (next <= 0) return 0;
  const [from, low] = outline[next - 1]!;
  const [to, high] = outline[next]!;
  return low + ((high - low) * (time - from)) / (to - from);
}

export function addTail(
  trace: Trace,
  random: Random,
  plateau: { level: number; noise: number; sampleCount: number },
  marks: Mark[],
): void {
  const { level, noise, sampleCount } = plateau;
  const outlines = marks.map(({ outline, centre }): Outline => {
    const width = logNormal(random, 1, MARK_SPREAD.width);
    const height = logNormal(random, 1, MARK_SPREAD.height);
    return outline.map(([time, value]) => [centre + time * width, value * height]);
  });
  // Scales a uniform step so that the drift has the stated size.
  const driftStep = DRIFT.size * Math.sqrt(12 * (1 - DRIFT.memory ** 2));
  let drift = DRIFT.size * normal(random);
  for (let time = 0; time < sampleCount; time += STEP) {
    drift = DRIFT.memory * drift + driftStep * (random() - 0.5);
    let height = drift;
    for (const outline of outlines) height += heightAt(outline, time + STEP / 2);
    const spikes = random() < SPIKE.chancePerStep ? 1 : 0;
    if (spikes) trace.hold(level + noise * SPIKE.heightInNoise, noise, spikes);
    trace.hold(level + noise * height, noise, Math.min(STEP, sampleCount - time) - spikes);
  }
}
