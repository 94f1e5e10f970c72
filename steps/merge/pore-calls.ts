// On the pore route, each candidate that extract found is one call.
import type { Read } from '../lib/exchange/chunks/read.ts';
import { CLASSES } from '../lib/exchange/results/labels.ts';
import { existence } from '../lib/pore/arrivals.ts';
import type { Candidate } from '../lib/pore/caller.ts';
import { clamp } from '../lib/pore/arithmetic.ts';
import { roundToDecimals } from '../lib/tail/rounding.ts';
import { isNearEnd, mostProbable, statusOf, type Call, type CallRules } from './calls.ts';

/** The standard deviation of a base's dwell, as a share of its mean. */
const DWELL_SPREAD = 0.8;
const NORMAL_95 = 1.96;

function poreCall(candidate: Candidate, read: Read, rules: CallRules, threshold: number): Call {
  const { poreStart, poreEnd, tailLength } = read;
  const positionAt = (sample: number): number => {
    const travelled = clamp((sample - poreStart) / (poreEnd - poreStart), 0, 1);
    // Only a poly(A) cDNA read passes the pore with its tail's 5' end first.
    return tailLength * (read.tailType === 'polyA' ? travelled : 1 - travelled);
  };
  const exact = positionAt(candidate.at);
  const position = roundToDecimals(exact, rules.isLegacy ? 2 : 0);
  // Bases of A cannot be counted, only timed, so the count is least sure in the tail's middle.
  const counting =
    NORMAL_95 * DWELL_SPREAD * Math.sqrt((exact * (tailLength - exact)) / tailLength);
  const timing = [positionAt(candidate.earliest), positionAt(candidate.latest)];
  const reach = (other: number): number => Math.sqrt(counting * counting + other * other);
  const interval: Call['interval'] = [
    Math.max(0, Math.floor(exact - reach(exact - Math.min(...timing)))),
    Math.min(tailLength, Math.ceil(exact + reach(Math.max(...timing) - exact))),
  ];

  const exists = existence(candidate);
  const probabilities = [Math.max(0, 1 - exists), ...candidate.probabilities];
  const best = exists < threshold ? 0 : mostProbable(probabilities, 1);
  return {
    start: candidate.start - poreStart,
    probabilities,
    prediction: CLASSES[best]!,
    signalStart: candidate.start,
    signalEnd: candidate.end,
    position,
    interval,
    status: statusOf(best, probabilities[best]!, isNearEnd(position, read), rules),
  };
}

export function poreCalls(read: Read, rules: CallRules, threshold: number): Call[] {
  if (!read.candidates) return [];
  const candidates = JSON.parse(read.candidates) as Candidate[];
  return candidates.map((candidate) => poreCall(candidate, read, rules, threshold));
}
