// Cuts a sample's class and residue tables into slices that hold the same reads. The tables must be
// as foxtail writes them: plain text, with the residues in the order of the reads.
import type { ByteRange } from '../files/ranges.ts';
import { CLASS_COLUMNS } from '../exchange/results/sample.ts';
import { LineCursor } from '../files/line-cursor.ts';
import { sum } from '../stats/vectors.ts';

/** A slice starts at a multiple of this. So does a gzip member, whose bytes so stay the same. */
export const SLICE_STEP = 8192;
/** What a slice gives waits in memory for its turn. */
const MOST_STEPS = 8;
const CLASS_COLUMN = CLASS_COLUMNS.indexOf('class');

export interface ReadTables {
  classes: string;
  residues: string;
}

export interface Slice {
  /** Rows of the class table, from 0. The end is exclusive. */
  start: number;
  end: number;
  /** The bytes of each table's header and of the slice's rows. Absent for all of the table. */
  classes?: ByteRange[];
  residues?: ByteRange[];
}

export const WHOLE: Slice = { start: 0, end: Infinity };

/** Where each step begins in the two tables. The last entries are where they end. */
export interface Steps {
  rows: number;
  classes: number[];
  residues: number[];
}

/** Passes over a step, and gives its rows and the name of its first read with residues. */
function takeStep(classes: LineCursor): { rows: number; name?: string } {
  let rows = 0;
  while (rows < SLICE_STEP && !classes.isAtEnd) {
    const line = classes.take();
    rows++;
    // Few lines need to be cut into cells.
    if (!line.includes('\tdecorated')) continue;
    const cells = line.split('\t');
    if (!cells[CLASS_COLUMN]?.startsWith('decorated')) continue;
    return { rows: rows + classes.skip(SLICE_STEP - rows), name: cells[0] };
  }
  return { rows };
}

function stepThrough(classes: LineCursor, residues: LineCursor): Steps {
  const steps: Steps = { rows: 0, classes: [], residues: [] };
  // A step without residues begins where the next one with any does.
  const fillResidues = (): void => {
    while (steps.residues.length < steps.classes.length) steps.residues.push(residues.offset);
  };
  classes.skip(1);
  residues.skip(1);
  while (!classes.isAtEnd) {
    steps.classes.push(classes.offset);
    const { rows, name } = takeStep(classes);
    steps.rows += rows;
    if (name === undefined) continue;
    residues.skipTo(`${name}\t`);
    fillResidues();
  }
  steps.classes.push(classes.offset);
  residues.skipToEnd();
  fillResidues();
  return steps;
}

/** Undefined if a cell is quoted, as it may then hold a line end. */
export function findSteps(tables: ReadTables): Steps | undefined {
  const [classes, residues] = [new LineCursor(tables.classes), new LineCursor(tables.residues)];
  try {
    const steps = stepThrough(classes, residues);
    return classes.hasMetQuote || residues.hasMetQuote ? undefined : steps;
  } finally {
    classes.close();
    residues.close();
  }
}

function sliceOf({ rows, classes, residues }: Steps, from: number, to: number): Slice {
  const rangesIn = (offsets: number[]): ByteRange[] => [
    { offset: 0, length: offsets[0]! },
    { offset: offsets[from]!, length: offsets[to]! - offsets[from]! },
  ];
  const [start, end] = [from * SLICE_STEP, Math.min(rows, to * SLICE_STEP)];
  return { start, end, classes: rangesIn(classes), residues: rangesIn(residues) };
}

/** For several threads the slices shrink towards the last sample's end, so that all end together. */
export function cutSlices(samples: (Steps | undefined)[], threads: number): Slice[][] {
  const counts = samples.map((steps) => (steps ? steps.classes.length - 1 : 0));
  let left = sum(counts);
  return samples.map((steps, sample) => {
    const slices: Slice[] = [];
    for (let from = 0; from < counts[sample]!;) {
      const share = threads > 1 ? Math.ceil(left / (4 * threads)) : left;
      const size = Math.min(MOST_STEPS, share, counts[sample]! - from);
      slices.push(sliceOf(steps!, from, (from += size)));
      left -= size;
    }
    return slices.length > 0 ? slices : [WHOLE];
  });
}
