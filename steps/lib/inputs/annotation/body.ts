import { UNKNOWN_INTRONS } from '../../exchange/chunks/read.ts';
import type { Body } from './genes.ts';

/** From an alignment's two ends, which count from 1, and its introns as a read holds them. */
export function bodyOf(strand: Body['strand'], start: number, end: number, introns: string): Body {
  if (introns === UNKNOWN_INTRONS) return { strand, blocks: [start, end], known: 'span' };
  const edges = (introns.match(/\d+/g) ?? []).map((edge, at) => Number(edge) + (at % 2 ? 1 : -1));
  return { strand, blocks: [start, ...edges, end], known: 'blocks' };
}
