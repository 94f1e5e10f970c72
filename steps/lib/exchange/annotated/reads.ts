// Streams a sample's reads, each joined with its calls and its annotation.
import { badFile } from '../../errors.ts';
import { CLASS_COLUMNS, RESIDUE_COLUMNS } from '../results/sample.ts';
import type { SampleFiles } from '../results/layout.ts';
import type { ByteRange } from '../../files/ranges.ts';
import type { RowWriter } from '../../formats/tables/rows.ts';
import type { ReadTables, Slice } from '../../passes/slices.ts';
import { Table } from '../../formats/tables/read.ts';
import { TableWriter, type Cell } from '../../formats/tables/write.ts';
import {
  CallTable,
  isTrusted,
  PREDICTIONS,
  readInOrder,
  type Call,
  type CallsByRead,
} from './calls.ts';

/** A row of read_classes.tsv with its calls. */
export interface ClassifiedRead {
  name: string;
  contig: string;
  /** NaN where none is known. */
  length: number;
  qcTag: string;
  class: string;
  comment: string;
  tailType?: string;
  calls: readonly Call[];
}

const NO_CALLS: readonly Call[] = [];

/** Gives the read these calls. Without any, a decorated read becomes blank. */
export function keepCalls(read: ClassifiedRead, calls: readonly Call[]): void {
  read.calls = calls;
  if (calls.length > 0 || !read.class.startsWith('decorated')) return;
  read.class = 'blank';
  read.comment = 'MPU';
}

export function openClasses(path: string, ranges?: ByteRange[]): Promise<Table> {
  return Table.open(path, ['readname'], ranges);
}

export function hasTailTypes(table: Table): boolean {
  return table.find('tail_type') >= 0;
}

/**
 * Visits every row of a class table, with its entry of `targets`. Calls marked -WARN are left
 * out, and a read that has no others is blank.
 */
export async function forEachRead(
  table: Table,
  calls: CallsByRead,
  targets: Uint32Array,
  visit: (read: ClassifiedRead, target: number) => void,
): Promise<void> {
  const [name = 0, contig = 0, length = 0, qcTag = 0, label = 0, comment = 0] = CLASS_COLUMNS.map(
    (column) => table.require(column),
  );
  const tailType = table.find('tail_type');
  let count = 0;
  let withCalls = 0;
  await table.forEachRow((row) => {
    const { cells } = row;
    const read: ClassifiedRead = {
      name: cells[name]!,
      contig: cells[contig]!,
      length: table.number(row, length),
      qcTag: cells[qcTag]!,
      class: cells[label]!,
      comment: cells[comment]!,
      tailType: tailType < 0 ? undefined : cells[tailType],
      calls: NO_CALLS,
    };
    if (read.class.startsWith('decorated')) {
      const own = calls.of(read.name);
      if (own.length === 0) throw table.badRow(row, 'this read has no residue', RUN_AGAIN);
      withCalls++;
      keepCalls(read, own.every(isTrusted) ? own : own.filter(isTrusted));
    }
    if (count < targets.length) visit(read, targets[count]!);
    count++;
  });
  if (count !== targets.length) {
    throw badFile(table.path, 'this is not the table that was annotated', 'Run annotate again.');
  }
  if (withCalls !== calls.reads) {
    throw badFile(table.path, 'its decorated reads are not those of the residue table', RUN_AGAIN);
  }
}

/** Some reads of a sample. `targets` has a number for each of them. */
export interface SliceJob extends ReadTables {
  slice: Slice;
  targets: Uint32Array;
}

export async function forEachInSlice(
  { classes, residues, slice, targets }: SliceJob,
  visit: (read: ClassifiedRead, target: number) => void,
): Promise<void> {
  const table = await openClasses(classes, slice.classes);
  const calls = slice.residues ? readInOrder(residues, slice.residues) : CallTable.read(residues);
  await forEachRead(table, await calls, targets, visit);
}

const RUN_AGAIN = "Make the sample's tables again, or give edited ones in the sheet as class_path.";

export function classCells(read: ClassifiedRead): Cell[] {
  return [read.name, read.contig, read.length, read.qcTag, read.class, read.comment];
}

export function residueCells(read: ClassifiedRead, { residue, position }: Call): Cell[] {
  return [read.name, read.contig, PREDICTIONS[residue], position, read.length, read.qcTag];
}

export function openSampleTables(
  files: ReadTables,
  withTailTypes: boolean,
): Record<keyof ReadTables, TableWriter> {
  const extra = withTailTypes ? ['tail_type'] : [];
  return {
    classes: new TableWriter(files.classes, [...CLASS_COLUMNS, ...extra]),
    residues: new TableWriter(files.residues, [...RESIDUE_COLUMNS, ...extra]),
  };
}

/** The returned function writes a read's rows of the two tables. */
export function readWriter(
  { classes, residues }: Record<keyof ReadTables, RowWriter>,
  withTailTypes: boolean,
): (read: ClassifiedRead) => void {
  const complete = (cells: Cell[], read: ClassifiedRead): Cell[] =>
    withTailTypes ? [...cells, read.tailType] : cells;
  return (read) => {
    classes.write(complete(classCells(read), read));
    for (const call of read.calls) residues.write(complete(residueCells(read, call), read));
  };
}

/** Writes the reads that `fill` gives as a sample's two tables, which appear only if it succeeds. */
export async function writeSampleTables(
  files: SampleFiles,
  withTailTypes: boolean,
  fill: (write: (read: ClassifiedRead) => void) => Promise<void>,
): Promise<void> {
  const { classes, residues } = openSampleTables(files, withTailTypes);
  try {
    await fill(readWriter({ classes, residues }, withTailTypes));
    residues.commit();
    classes.commit();
  } finally {
    residues.discard();
    classes.discard();
  }
}
