// The two tables that have a row for each read.
import { join } from 'node:path';
import type { Annotation } from '../lib/exchange/annotated/annotated.ts';
import { CallTable, PREDICTIONS } from '../lib/exchange/annotated/calls.ts';
import { classCells, hasTailTypes, type ClassifiedRead } from '../lib/exchange/annotated/reads.ts';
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
  for (const { residues } of inputs) {
    most = Math.max(most, (await CallTable.read(residues)).mostInOneRead());
  }
  return most;
}

/** Such as G5, from the tail's start on. */
function namesOfCalls({ calls }: ClassifiedRead): string[] {
  if (calls.length === 0) return [];
  const inOrder =
    calls.length === 1
      ? calls
      : calls.toSorted((a, b) => a.position - b.position || a.residue - b.residue);
  return inOrder.map(({ residue, position }) => `${PREDICTIONS[residue]}${position}`);
}

export class ReadTables {
  readonly #merged: TableWriter;
  readonly #spread: TableWriter;
  readonly #annotation: Annotation;
  readonly #sheetColumns: string[];
  readonly #withTailTypes: boolean;
  readonly #mostResidues: number;

  constructor(outdir: string, inputs: SampleInput[], annotation: Annotation, mostResidues: number) {
    this.#annotation = annotation;
    this.#sheetColumns = Object.keys(inputs[0]!.sample.columns);
    this.#withTailTypes = inputs.some(({ classes }) => hasTailTypes(classes));
    this.#mostResidues = mostResidues;
    const columns = [
      'sample_name',
      ...this.#sheetColumns,
      ...CLASS_COLUMNS,
      ...(this.#withTailTypes ? ['tail_type'] : []),
      ...MERGED_ID_COLUMNS,
      ...MERGED_CALL_COLUMNS,
    ];
    const numbered = Array.from({ length: mostResidues }, (_, index) => `nonA_${index + 1}`);
    this.#merged = new TableWriter(join(outdir, ANALYSIS_FILES.merged), columns);
    this.#spread = new TableWriter(join(outdir, ANALYSIS_FILES.spread), [...columns, ...numbered]);
  }

  writerFor(sample: Sample): (read: ClassifiedRead, target: number, residues: number[]) => void {
    const sheetCells = [sample.name, ...this.#sheetColumns.map((name) => sample.columns[name])];
    // One row serves every read: most of the cost was in putting a new one together.
    const cells: Cell[] = [...sheetCells];
    return (read, target, residues) => {
      const { fullId, transcript } = this.#annotation.targets[target]!;
      const { id, symbol } = this.#annotation.transcripts[transcript]!;
      const calls = namesOfCalls(read);
      let at = sheetCells.length;
      for (const cell of classCells(read)) cells[at++] = cell;
      if (this.#withTailTypes) cells[at++] = read.tailType;
      for (const cell of [symbol, fullId, id, symbol]) cells[at++] = cell;
      for (let base = 0; base < RESIDUES.length; base++) cells[at++] = residues[base];
      cells[at] = calls.length > 0 ? calls.join(':') : undefined;
      this.#merged.write(cells);
      if (calls.length === 0) return;
      const spread = cells.slice();
      for (let index = 0; index < this.#mostResidues; index++) spread.push(calls[index]);
      this.#spread.write(spread);
    };
  }

  commit(): void {
    this.#merged.commit();
    this.#spread.commit();
  }

  discard(): void {
    this.#merged.discard();
    this.#spread.discard();
  }
}
