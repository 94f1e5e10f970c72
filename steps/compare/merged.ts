// The two tables that have a row for each read.
import { join } from 'node:path';
import type { Annotation } from '../lib/exchange/annotated/annotated.ts';
import { CallTable, PREDICTIONS, type Call } from '../lib/exchange/annotated/calls.ts';
import { classCells, type ClassifiedRead } from '../lib/exchange/annotated/reads.ts';
import {
  ANALYSIS_FILES,
  MERGED_CALL_COLUMNS,
  MERGED_ID_COLUMNS,
} from '../lib/exchange/results/analysis.ts';
import { RESIDUES } from '../lib/exchange/results/labels.ts';
import { CLASS_COLUMNS } from '../lib/exchange/results/sample.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { TableWriter, type Cell } from '../lib/formats/tables/write.ts';
import type { SampleInput } from './scan.ts';

export async function mostResiduesInARead(inputs: SampleInput[]): Promise<number> {
  let most = 0;
  for (const { residues, mostResidues } of inputs) {
    most = Math.max(most, mostResidues ?? (await CallTable.read(residues)).mostInOneRead());
  }
  return most;
}

const nameOf = ({ residue, position }: Call): string => `${PREDICTIONS[residue]}${position}`;

/** Such as G5, from the tail's start on. */
function namesOfCalls({ calls }: ClassifiedRead): string[] {
  if (calls.length === 0) return [];
  if (calls.length === 1) return [nameOf(calls[0]!)];
  return calls.toSorted((a, b) => a.position - b.position || a.residue - b.residue).map(nameOf);
}

/** What decides the columns. */
export interface ReadLayout {
  sheetColumns: string[];
  withTailTypes: boolean;
  mostResidues: number;
}

/** `folders` hold the samples' parts. */
export function joinReadTables(outdir: string, layout: ReadLayout, folders: string[]): void {
  const columns = [
    'sample_name',
    ...layout.sheetColumns,
    ...CLASS_COLUMNS,
    ...(layout.withTailTypes ? ['tail_type'] : []),
    ...MERGED_ID_COLUMNS,
    ...MERGED_CALL_COLUMNS,
  ];
  const numbered = Array.from({ length: layout.mostResidues }, (_, index) => `nonA_${index + 1}`);
  joinTable(outdir, ANALYSIS_FILES.merged, columns, folders);
  joinTable(outdir, ANALYSIS_FILES.spread, [...columns, ...numbered], folders);
}

/** Each folder has a part of the table, under the same name. */
export function joinTable(outdir: string, name: string, header: string[], folders: string[]): void {
  const table = new TableWriter(join(outdir, name), header);
  try {
    for (const folder of folders) table.append(join(folder, name));
    table.commit();
  } finally {
    table.discard();
  }
}

/** One sample's part of both tables. */
export class ReadTables {
  readonly #merged: TableWriter;
  readonly #spread: TableWriter;
  readonly #annotation: Annotation;
  readonly #layout: ReadLayout;

  constructor(folder: string, annotation: Annotation, layout: ReadLayout, inBackground: boolean) {
    this.#annotation = annotation;
    this.#layout = layout;
    this.#merged = new TableWriter(join(folder, ANALYSIS_FILES.merged), undefined, {
      inBackground,
    });
    this.#spread = new TableWriter(join(folder, ANALYSIS_FILES.spread), undefined, {
      inBackground,
    });
  }

  writerFor(sample: Sample): (read: ClassifiedRead, target: number, residues: number[]) => void {
    const { sheetColumns, withTailTypes, mostResidues } = this.#layout;
    const sheetCells = [sample.name, ...sheetColumns.map((name) => sample.columns[name])];
    // One row serves every read: most of the cost was in putting a new one together.
    const cells: Cell[] = [...sheetCells];
    const numbered: Cell[] = [];
    return (read, target, residues) => {
      const { fullId, transcript } = this.#annotation.targets[target]!;
      const { id, symbol } = this.#annotation.transcripts[transcript]!;
      const calls = namesOfCalls(read);
      let at = sheetCells.length;
      for (const cell of classCells(read)) cells[at++] = cell;
      if (withTailTypes) cells[at++] = read.tailType;
      cells[at++] = symbol;
      cells[at++] = fullId;
      cells[at++] = id;
      cells[at++] = symbol;
      for (let base = 0; base < RESIDUES.length; base++) cells[at++] = residues[base];
      cells[at] = calls.length > 1 ? calls.join(':') : calls[0];
      this.#merged.write(cells);
      if (calls.length === 0) return;
      for (let index = 0; index < mostResidues; index++) numbered[index] = calls[index];
      this.#spread.writeExtended(this.#merged, numbered);
    };
  }

  async commit(): Promise<void> {
    await this.#merged.settle();
    await this.#spread.settle();
    this.#merged.commit();
    this.#spread.commit();
  }

  discard(): void {
    this.#merged.discard();
    this.#spread.discard();
  }
}
