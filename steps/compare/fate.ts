import type { Target } from '../lib/exchange/annotated/annotated.ts';
import type { ClassifiedRead } from '../lib/exchange/annotated/reads.ts';

export type Fate = 'counted' | 'unclassified' | 'failedQc';

export function isLengthOnly({ comment }: { comment: string }, hasComposition: boolean): boolean {
  return !hasComposition && comment === 'LEN';
}

/** Whether the analysis counts a read, or why not. Without signal, a length is enough. */
export function fateOf(
  read: ClassifiedRead,
  target: Pick<Target, 'failsQc'>,
  hasComposition: boolean,
): Fate {
  if (read.class === 'unclassified' && !isLengthOnly(read, hasComposition)) return 'unclassified';
  return target.failsQc ? 'failedQc' : 'counted';
}
