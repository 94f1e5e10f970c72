// The two tables that have a row for each read.
import { join } from 'node:path';
import type { Annotation } from '../lib/exchange/annotated/annotated.ts';
import { PREDICTIONS, type Call } from '../lib/exchange/annotated/calls.ts';
import { classCells, type ClassifiedRead } from '../lib/exchange/annotated/reads.ts';
import {
  ANALYSIS_FILES,
  MERGED_CALL_COLUMNS,
  MERGED_ID_COLUMNS,
} from '../lib/exchange/results/analysis.ts';
import { RESIDUES } from '../lib/exchange/results/labels.ts';
import { CLASS_COLUMNS } from '../lib/exchange/results/sample.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import type { Cell, RowWriter } from '../lib/formats/tables/rows.ts';
import { blockWriter, TableWriter, type TableBlock } from '../lib/formats/tables/write.ts';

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

export type ReadTableName = (typeof ANALYSIS_FILES)['merged' | 'spread'];

export function openReadTables(
  outdir: string,
  layout: ReadLayout,
): Record<ReadTableName, TableWriter> {
  const columns = [
    'sample_name',
    ...layout.sheetColumns,
    ...CLASS_COLUMNS,
    ...(layout.withTailTypes ? ['tail_type'] : []),
    ...MERGED_ID_COLUMNS,
    ...MERGED_CALL_COLUMNS,
  ];
  const numbered = Array.from({ length: layout.mostResidues }, (_, index) => `nonA_${index + 1}`);
  const { merged, spread } = ANALYSIS_FILES;
  return {
    [merged]: new TableWriter(join(outdir, merged), columns),
    [spread]: new TableWriter(join(outdir, spread), [...columns, ...numbered]),
  };
}

/** By target. Plain lists reach another thread far sooner than the annotation's objects. */
export type TargetNames = Record<'fullIds' | 'ids' | 'symbols', string[]>;

export function namesOfTargets({ targets, transcripts }: Annotation): TargetNames {
  return {
    fullIds: targets.map(({ fullId }) => fullId),
    ids: targets.map(({ transcript }) => transcripts[transcript]!.id),
    symbols: targets.map(({ transcript }) => transcripts[transcript]!.symbol),
  };
}

/** Formats the rows of both tables, for reads of one sample. */
export class ReadRows {
  readonly #merged: RowWriter;
  readonly #spread: RowWriter;
  readonly #names: TargetNames;
  readonly #layout: ReadLayout;
  /** One row serves every read: most of the cost was in putting a new one together. */
  readonly #cells: Cell[];
  readonly #numbered: Cell[] = [];

  constructor(
    { sample, names, layout }: { sample: Sample; names: TargetNames; layout: ReadLayout },
    give: (block: TableBlock<ReadTableName>) => void,
  ) {
    this.#names = names;
    this.#layout = layout;
    this.#cells = [sample.name, ...layout.sheetColumns.map((name) => sample.columns[name])];
    this.#merged = blockWriter(ANALYSIS_FILES.merged, give);
    this.#spread = blockWriter(ANALYSIS_FILES.spread, give);
  }

  write(read: ClassifiedRead, target: number, residues: number[]): void {
    const { sheetColumns, withTailTypes, mostResidues } = this.#layout;
    const { fullIds, ids, symbols } = this.#names;
    const cells = this.#cells;
    const calls = namesOfCalls(read);
    let at = 1 + sheetColumns.length;
    for (const cell of classCells(read)) cells[at++] = cell;
    if (withTailTypes) cells[at++] = read.tailType;
    cells[at++] = symbols[target];
    cells[at++] = fullIds[target];
    cells[at++] = ids[target];
    cells[at++] = symbols[target];
    for (let base = 0; base < RESIDUES.length; base++) cells[at++] = residues[base];
    cells[at] = calls.length > 1 ? calls.join(':') : calls[0];
    this.#merged.write(cells);
    if (calls.length === 0) return;
    for (let index = 0; index < mostResidues; index++) this.#numbered[index] = calls[index];
    this.#spread.writeExtended(this.#merged, this.#numbered);
  }

  flush(): void {
    this.#merged.flush();
    this.#spread.flush();
  }
}
