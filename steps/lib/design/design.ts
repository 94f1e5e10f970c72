// A designed tail: segments of A with linkers between them. Free of Node imports.
import { spellOut, type Fault } from './notation.ts';

/** From 5' to 3'. Linker i lies between segments i and i + 1. */
export interface TailDesign {
  /** As the user wrote it. */
  name: string;
  /** Absent if it is for every contig that has no design of its own. */
  contig?: string;
  segments: number[];
  /** With U for T. N is any base. */
  linkers: string[];
}

/** A shorter run of A makes no plateau that could be told from the bases around it. */
export const SHORTEST_SEGMENT = 10;
const LONGEST_LINKER = 60;
const MOST_SEGMENTS = 12;
/** In a sheet, this keeps --tail-design from a sample. */
export const NO_DESIGN = 'none';

const LONG_RUN = new RegExp(`(A{${SHORTEST_SEGMENT},})`);

/** Segments and linkers in turn. An A that was written as part of a linker stays in it. */
function alternate(parts: string[]): string[] {
  const pieces = parts.flatMap((part) => part.split(LONG_RUN)).filter(Boolean);
  const joined: string[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    if (last && LONG_RUN.test(last) === LONG_RUN.test(piece)) joined[joined.length - 1] += piece;
    else joined.push(piece);
  }
  return joined;
}

function faultOf(pieces: string[], linkers: string[]): string | undefined {
  if (!LONG_RUN.test(pieces[0]!) || !LONG_RUN.test(pieces.at(-1)!)) {
    return (
      `must begin and end with at least A${SHORTEST_SEGMENT}: other bases at an end of the tail ` +
      'cannot be told from the transcript or the adapter. Leave them out.'
    );
  }
  if (linkers.some((linker) => /^A+$/.test(linker))) {
    return 'has a linker of A alone, which leaves no mark in the signal. Join its two segments.';
  }
  if (linkers.some((linker) => linker.length > LONGEST_LINKER)) {
    return `has a linker of over ${LONGEST_LINKER} nt, which cannot be told from the transcript. Describe the part after it.`;
  }
  return linkers.length >= MOST_SEGMENTS
    ? `has more than ${MOST_SEGMENTS} segments, which cannot be told apart by their lengths.`
    : undefined;
}

function parseOne(entry: string): TailDesign | Fault {
  const equals = entry.lastIndexOf('=');
  const [contig, name] = [
    entry.slice(0, Math.max(0, equals)).trim(),
    entry.slice(equals + 1).trim(),
  ];
  const parts = spellOut(name);
  if ('fault' in parts) return parts;
  const pieces = alternate(parts);
  const linkers = pieces.filter((_, index) => index % 2 === 1);
  const fault = faultOf(pieces, linkers);
  if (fault) return { fault };
  const segments = pieces.filter((_, index) => index % 2 === 0).map(({ length }) => length);
  return { name, ...(contig && { contig }), segments, linkers };
}

/** One design, or several with their contigs: `vaccine=A30-G-A70;control=A100`. */
export function parseDesigns(text: string): TailDesign[] | Fault {
  if (text.trim().toLowerCase() === NO_DESIGN) return [];
  const designs: TailDesign[] = [];
  for (const entry of text.replace(/;\s*$/, '').split(';')) {
    const design = parseOne(entry);
    if ('fault' in design) return design;
    if (designs.some(({ contig }) => contig === design.contig)) {
      return {
        fault: 'gives the same reads two designs. Write CONTIG=DESIGN once for each contig.',
      };
    }
    designs.push(design);
  }
  return designs;
}

export function designFor(designs: TailDesign[], contig: string): TailDesign | undefined {
  return designs.find((one) => one.contig === contig) ?? designs.find((one) => !one.contig);
}

/** Of segments `first` to `last`, and the linkers between them. */
export function designedLength(
  { segments, linkers }: Pick<TailDesign, 'segments' | 'linkers'>,
  first = 0,
  last = segments.length - 1,
): number {
  const between = linkers.slice(first, last).join('').length;
  return segments.slice(first, last + 1).reduce((sum, length) => sum + length, between);
}

/** The standard deviations of one base's dwell and of a read's speed, as shares of their means. */
const SPREADS = { dwell: 0.8, speed: 0.12 };
const INTACT_DEVIATIONS = 2.5;

/** Bases of A are timed, not counted. This is the standard deviation of the log of such a length. */
export function timingSpread(length: number): number {
  return Math.sqrt((SPREADS.dwell * SPREADS.dwell) / length + SPREADS.speed * SPREADS.speed);
}

/** The measured lengths that a segment of this designed length can well have. */
export function intactRange(length: number): [least: number, most: number] {
  const factor = Math.exp(INTACT_DEVIATIONS * timingSpread(length));
  return [Math.round(length / factor), Math.round(length * factor)];
}

export function mostSegments(designs: TailDesign[]): number {
  return Math.max(...designs.map(({ segments }) => segments.length));
}
