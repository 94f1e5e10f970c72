// Which reads go to which output file, from a user's list or table.
import { join } from 'node:path';
import { badFile } from '../../lib/errors.ts';
import { readLines } from '../../lib/files/text.ts';
import { Table } from '../../lib/formats/tables/read.ts';
import { parseUuid, UUID_BYTES } from '../../lib/formats/uuid.ts';
import { ReadIdTable } from '../../lib/formats/read-id-table.ts';

/** Dorado's name, and that of foxtail's own tables. */
const ID_COLUMNS = ['read_id', 'readname'];
/** Twice the pores of a PromethION flow cell. More is a column chosen by mistake. */
const MAX_OUTPUTS = 24_000;
const MAX_NAME_LENGTH = 200;

export class Selection {
  readonly source: string;
  readonly outputs: string[] = [];
  readonly ids = new ReadIdTable();
  /** By an id's number. Nearly every read has one output, and the others are kept apart. */
  readonly #firstOutput: number[] = [];
  readonly #otherOutputs = new Map<number, number[]>();
  readonly #idBytes = new Uint8Array(UUID_BYTES);

  constructor(source: string) {
    this.source = source;
  }

  add(id: string, output: number, line: number): void {
    if (!parseUuid(id, this.#idBytes)) {
      const remedy = 'Give one UUID a line, or a table with a read_id column.';
      throw badFile(`${this.source}, line ${line}`, `"${id.slice(0, 60)}" is no read id`, remedy);
    }
    const number = this.ids.add(this.#idBytes);
    if (number === this.#firstOutput.length) this.#firstOutput.push(output);
    else if (!this.outputsOf(number).includes(output)) {
      this.#otherOutputs.set(number, [...(this.#otherOutputs.get(number) ?? []), output]);
    }
  }

  outputsOf(number: number): number[] {
    return [this.#firstOutput[number]!, ...(this.#otherOutputs.get(number) ?? [])];
  }
}

function idColumns(chosen: string | undefined): string[] {
  return chosen === undefined ? ID_COLUMNS : [chosen];
}

async function addList(selection: Selection): Promise<void> {
  let line = 0;
  for await (const lines of readLines(selection.source)) {
    for (const text of lines) {
      line++;
      // A spreadsheet adds quotes and empty cells.
      const id = text.replace(/["\s,;]/g, '');
      if (id !== '' && !id.startsWith('#')) selection.add(id, 0, line);
    }
  }
}

/** From a plain list of ids, or from a table that has a column of them. */
export async function selectListed(
  path: string,
  idColumn: string | undefined,
  output: string,
): Promise<Selection> {
  const selection = new Selection(path);
  selection.outputs.push(output);
  const names = idColumns(idColumn);
  const table = await (idColumn ? Table.open(path, names) : Table.tryOpen(path, names));
  if (table) {
    const column = table.require(...names);
    for await (const rows of table.rows()) {
      for (const { cells, line } of rows) selection.add(cells[column] ?? '', 0, line);
    }
  } else {
    await addList(selection);
  }
  return selection;
}

/** Any text as part of a file name. Different texts stay different. */
function escapeName(text: string): string {
  return text.replace(/^\.|[^\w.-]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/** One output for each value of a column, named as the official `pod5 subset` names it. */
export async function selectByColumn(
  path: string,
  { idColumn, column, outdir }: { idColumn?: string; column: string; outdir: string },
): Promise<Selection> {
  const selection = new Selection(path);
  const table = await Table.open(path, idColumns(idColumn));
  const ids = table.require(...idColumns(idColumn));
  const values = table.require(column);
  // By lower case, since some file systems would make one file of two spellings.
  const known = new Map<string, { value: string; output: number }>();

  function addOutput(value: string, line: number): { value: string; output: number } {
    const name = `${escapeName(`${column}-${value}`)}.pod5`;
    if (name.length > MAX_NAME_LENGTH || known.size === MAX_OUTPUTS) {
      const cause = `${column} has too many values, or too long a one, to name files by`;
      throw table.badRow({ line }, cause, 'Choose another --column.');
    }
    const entry = { value, output: selection.outputs.push(join(outdir, name)) - 1 };
    known.set(value.toLowerCase(), entry);
    return entry;
  }

  for await (const rows of table.rows()) {
    for (const { cells, line } of rows) {
      const value = cells[values] ?? '';
      const entry = known.get(value.toLowerCase()) ?? addOutput(value, line);
      if (entry.value !== value) {
        const cause = `"${value}" and "${entry.value}" differ only in letter case`;
        throw table.badRow({ line }, cause, 'Spell them alike, or rename one.');
      }
      selection.add(cells[ids] ?? '', entry.output, line);
    }
  }
  return selection;
}
