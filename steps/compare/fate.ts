import type { Target } from '../lib/exchange/annotated/annotated.ts';
import type { ClassifiedRead } from '../lib/exchange/annotated/reads.ts';

/** Whether the analysis counts a read, or why not. Without signal, a length is enough. */
export function fateOf(
  read: ClassifiedRead,
  target: Target,
  hasComposition: boolean,
): 'counted' | 'unclassified' | 'failedQc' {
  const isLengthOnly = !hasComposition && read.comment === 'LEN';
  if (read.class === 'unclassified' && !isLengthOnly) return 'unclassified';
  return target.failsQc ? 'failedQc' : 'counted';
}
