import { BLOCKS, cutBlocks } from './blocks.ts';
import { PlainUmis } from './plain.ts';
import type { UmiScheme } from './scheme.ts';
import { StructuredUmis } from './structured.ts';

/** Enough to tell the kind of UMI, and its error rates to a tenth. */
export const EXAMPLES_WANTED = 5000;
/** Random bases are about ten edits from ONT's pattern. */
const FITTING_EDITS = 4;

export function schemeFor(examples: string[]): UmiScheme {
  const blocks = new Uint16Array(BLOCKS);
  const fitting = examples.filter((umi) => cutBlocks(umi, blocks) <= FITTING_EDITS);
  return 2 * fitting.length >= examples.length
    ? new StructuredUmis(fitting)
    : new PlainUmis(examples);
}
