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
import { CLASS_COLUMNS } from '../lib/exchange/results/sample.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { TableWriter } from '../lib/formats/tables/write.ts';
import type { SampleInput } from './scan.ts';

export async function mostResiduesInARead(inputs: SampleInput[]): Promise<number> {
  let most = 0;
  for (const { residues } of inputs) {
    most = Math.max(most, (await CallTable.read(residues)).mostInOneRead());
  }
  return most;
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
    return (read, target, [c, g, u]) => {
      const { fullId, transcript } = this.#annotation.targets[target]!;
      const { id, symbol } = this.#annotation.transcripts[transcript]!;
      const calls = read.calls
        .toSorted((a, b) => a.position - b.position || a.residue - b.residue)
        .map(({ residue, position }) => `${PREDICTIONS[residue]}${position}`);
      const cells = [...sheetCells, ...classCells(read)];
      if (this.#withTailTypes) cells.push(read.tailType);
      cells.push(symbol, fullId, id, symbol, c, g, u, calls.join(':') || undefined);
      this.#merged.write(cells);
      if (calls.length === 0) return;
      for (let index = 0; index < this.#mostResidues; index++) cells.push(calls[index]);
      this.#spread.write(cells);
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
