// On the sliding route, a run of neighbouring windows that all look unlike plain tail is one call.
import type { Read } from '../lib/exchange/chunks/read.ts';
import { WINDOW_LENGTH } from '../lib/model/interface.ts';
import { CLASSES, type CallStatus } from '../lib/exchange/results/labels.ts';
import { roundToDecimals } from '../lib/tail/rounding.ts';
import { mostProbable, type Call, type CallRules, type ClassifiedWindow } from './calls.ts';

const THRESHOLDS = {
  polyA: { middle: 0.95, nearEnd: 0.98 },
  polyT: { middle: 0.8, nearEnd: 0.7 },
};
const NEAR_END_SAMPLES = 100;
const MIN_RUN_WINDOWS = 2;

const centreOf = ({ start }: ClassifiedWindow): number => start + WINDOW_LENGTH / 2;
const scoreOf = ({ probabilities }: ClassifiedWindow): number => 1 - probabilities[0]!;

function isOverThreshold(window: ClassifiedWindow, read: Read): boolean {
  const { middle, nearEnd } = read.tailType === 'polyA' ? THRESHOLDS.polyA : THRESHOLDS.polyT;
  const centre = centreOf(window);
  const fromEnd = Math.min(Math.abs(centre - read.tailStart), Math.abs(centre - read.tailEnd));
  return scoreOf(window) > (fromEnd <= NEAR_END_SAMPLES ? nearEnd : middle);
}

function callOfRun(run: ClassifiedWindow[], read: Read, { minProbability }: CallRules): Call {
  const best = run.reduce((leader, window) =>
    scoreOf(window) > scoreOf(leader) ? window : leader,
  );
  const probabilities = CLASSES.map(
    (_, index) => run.reduce((sum, window) => sum + window.probabilities[index]!, 0) / run.length,
  );
  const residue = mostProbable(probabilities, 1);

  const { tailStart, tailEnd, tailLength } = read;
  const centre = centreOf(best);
  const samplesFrom3p = read.tailType === 'polyA' ? tailEnd - centre : centre - tailStart;
  const from3p = roundToDecimals((samplesFrom3p * tailLength) / (tailEnd - tailStart), 2);
  let status: CallStatus = 'kept';
  if (centre < tailStart || centre > tailEnd) status = 'terminal';
  else if (probabilities[residue]! < minProbability) status = 'low_probability';

  return {
    start: best.start - tailStart,
    probabilities,
    prediction: CLASSES[residue]!,
    signalStart: best.start,
    signalEnd: best.start + WINDOW_LENGTH,
    position: roundToDecimals(tailLength - from3p, 2),
    status,
  };
}

/** A call has the place of its run's best window, and the run's mean probabilities. */
export function slidingCalls(windows: ClassifiedWindow[], read: Read, rules: CallRules): Call[] {
  const runs: ClassifiedWindow[][] = [[]];
  for (const window of windows) {
    if (isOverThreshold(window, read)) runs.at(-1)!.push(window);
    else if (runs.at(-1)!.length > 0) runs.push([]);
  }
  return runs
    .filter((run) => run.length >= MIN_RUN_WINDOWS)
    .map((run) => callOfRun(run, read, rules));
}
