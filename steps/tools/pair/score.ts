import { overlapScore } from '../../lib/primers/overlap.ts';
import type { Ends } from './ends.ts';
import type { FilterSettings } from './options.ts';

/** The alignment's score for each base of the second end; undefined if a read's length is barred. */
export function scorePair(first: Ends, second: Ends, settings: FilterSettings): number | undefined {
  const { minLength, maxLength = Infinity } = settings;
  if ([first, second].some(({ length }) => length < minLength || length > maxLength)) {
    return undefined;
  }
  return overlapScore(first.asFirst, second.asSecond, settings) / second.asSecond.length;
}
