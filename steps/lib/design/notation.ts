// Tails as people write them, from 5' to 3': A30-GCATATGACT-A70. Free of Node imports.

const LONGEST_TAIL = 2000;
const PART = /([ACGTUN])(?:(\d+)|\((\d+)\))?/g;
/** Hyphens, and the dashes that a word processor makes of them. */
const SEPARATORS = /[-\u2010-\u2015\u2212\s]+/;

/** The fault of a text, worded to follow it: `"A30-X" ${fault}`. */
export interface Fault {
  fault: string;
}

/** The parts between hyphens, each spelled out in full with U for T. */
export function spellOut(text: string): string[] | Fault {
  const parts = text.toUpperCase().split(SEPARATORS).filter(Boolean);
  const stray = parts.map((part) => part.replace(PART, '')).find(Boolean);
  if (stray || parts.length === 0) {
    const cause = stray ? `holds "${stray}", which is no base` : 'is empty';
    return { fault: `${cause}. Write A, C, G, T or U, each with any count, as in A30-GCAT-A70.` };
  }
  let length = 0;
  const spelled = parts.map((part) =>
    part.replace(PART, (_, base: string, plain?: string, bracketed?: string) => {
      const count = Number(plain ?? bracketed ?? 1);
      length += count || Infinity;
      return length > LONGEST_TAIL ? '' : base.replace('T', 'U').repeat(count);
    }),
  );
  if (length <= LONGEST_TAIL) return spelled;
  return { fault: `has a count of 0, or is longer than ${LONGEST_TAIL} nt. Check its counts.` };
}
