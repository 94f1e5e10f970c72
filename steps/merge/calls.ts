// From a read's classified windows to calls: a class, a place in the tail, and kept or why not.
import type { Read } from '../lib/exchange/chunks/read.ts';
import { CLASS_COUNT, WINDOW_LENGTH } from '../lib/model/interface.ts';
import { CLASSES, type CallStatus, type Reason } from '../lib/exchange/results/labels.ts';
import { preparedLength, RESAMPLING_RATE, sampleOfPoint } from '../lib/tail/prepare.ts';
import { roundHalfEven, roundToDecimals } from '../lib/tail/rounding.ts';

export interface ClassifiedWindow {
  start: number;
  /** Of A, C, G and U. */
  probabilities: number[];
}

export interface Call extends ClassifiedWindow {
  prediction: string;
  signalStart: number;
  signalEnd: number;
  /** In nucleotides from the tail's 5' end, next to the transcript body. */
  position: number;
  /** From the pore caller: where the position lies, 19 times in 20. */
  interval?: [low: number, high: number];
  status: CallStatus;
}

export interface CallRules {
  isLegacy: boolean;
  noQc: boolean;
  minProbability: number;
}

/** Nearer than this to an end, a disturbance may be the adapter or the body. */
const TERMINAL_NUCLEOTIDES = 2;
const HALF_WINDOW = WINDOW_LENGTH / 2;

/** The first of the largest, from `from` on. */
export function mostProbable(probabilities: number[], from = 0): number {
  let best = from;
  for (let index = from + 1; index < CLASS_COUNT; index++) {
    if (probabilities[index]! > probabilities[best]!) best = index;
  }
  return best;
}

function positionOf(start: number, read: Read, isLegacy: boolean): number {
  const length = read.tailLength;
  const samples = read.tailEnd - read.tailStart;
  const travelled = isLegacy
    ? (length * (start + HALF_WINDOW + 1)) / preparedLength(samples)
    : (length * (start + HALF_WINDOW + 0.5)) / (RESAMPLING_RATE * samples);
  // Only a poly(A) cDNA read passes the pore with its tail's 5' end first.
  const position = read.tailType === 'polyA' ? travelled : length - travelled;
  return isLegacy ? roundToDecimals(position, 2) : roundHalfEven(position);
}

export function isNearEnd(position: number, { tailLength }: Read): boolean {
  return position < TERMINAL_NUCLEOTIDES || position > tailLength - TERMINAL_NUCLEOTIDES;
}

export function statusOf(
  best: number,
  probability: number,
  isTerminal: boolean,
  rules: CallRules,
): CallStatus {
  if (best === 0) return 'adenosine';
  if (isTerminal && !rules.noQc && !rules.isLegacy) return 'terminal';
  if (probability < rules.minProbability) return 'low_probability';
  return isTerminal && !rules.noQc ? 'terminal_warning' : 'kept';
}

/** On the detector route, each window is one call. */
export function detectorCall(window: ClassifiedWindow, read: Read, rules: CallRules): Call {
  const [a = 0, c = 0, g = 0, u = 0] = window.probabilities;
  // A poly(T) read shows the complement. The model's A is the plain tail, so U stays U.
  const probabilities = read.tailType === 'polyT' ? [a, g, c, u] : window.probabilities;
  const best = mostProbable(probabilities);
  const position = positionOf(window.start, read, rules.isLegacy);

  const samples = read.tailEnd - read.tailStart;
  const sampleAt = (point: number): number =>
    read.tailStart + Math.min(samples, Math.max(0, sampleOfPoint(point, samples)));
  return {
    start: window.start,
    probabilities,
    prediction: CLASSES[best]!,
    signalStart: sampleAt(window.start),
    signalEnd: sampleAt(window.start + WINDOW_LENGTH),
    position,
    status: statusOf(best, probabilities[best]!, isNearEnd(position, read), rules),
  };
}

export function reasonOfCalls(calls: Call[]): Reason {
  if (calls.some(({ status }) => status === 'kept')) return 'decorated';
  if (calls.some(({ status }) => status === 'terminal_warning')) return 'only_terminal_calls';
  return calls.length > 0 ? 'no_residue_kept' : 'no_candidate_window';
}
