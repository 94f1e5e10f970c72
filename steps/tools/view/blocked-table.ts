import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { badFile } from '../../lib/errors.ts';
import { Row, scanTable, visitRows, type Header } from '../../lib/formats/tables/scan.ts';

/** A row's cells by column name. */
export type Cells = Map<string, string>;

/**
 * An uncompressed table that gives back the rows of numbered blocks. It remembers only the
 * stretch of the file that each block's rows lie in, so it costs little memory.
 */
export class BlockedTable {
  readonly path: string;
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  #names: string[] = [];
  #stamp = '';

  constructor(path: string) {
    this.path = path;
  }

  /** Reads the whole table. The function from `prepare` gives a row's block, or -1 for none. */
  async scan(prepare: (header: Header) => (row: Row) => number): Promise<void> {
    await scanTable(this.path, (header) => {
      this.#names = header.names;
      this.#stamp = this.#currentStamp();
      const blockOf = prepare(header);
      return (row) => {
        const block = blockOf(row);
        if (block < 0) return;
        this.#starts[block] ??= row.start;
        this.#ends[block] = row.end;
      };
    });
  }

  /** The rows from a block's first to its last; with `readname`, only those of that read. */
  rowsOf(block: number, readname?: string): Cells[] {
    const start = this.#starts[block];
    if (start === undefined) return [];
    if (this.#currentStamp() !== this.#stamp) {
      throw badFile(
        this.path,
        'the file has changed since it was read',
        'Start foxtail view again.',
      );
    }
    const bytes = Buffer.alloc(this.#ends[block]! - start);
    const descriptor = openSync(this.path, 'r');
    try {
      readSync(descriptor, bytes, 0, bytes.length, start);
    } finally {
      closeSync(descriptor);
    }
    const row = new Row(this.path);
    const nameColumn = this.#names.indexOf('readname');
    const rows: Cells[] = [];
    visitRows(bytes.toString('latin1'), start, row, () => {
      if (readname !== undefined && row.text(nameColumn) !== readname) return;
      rows.push(new Map(this.#names.map((name, column) => [name, row.text(column)])));
    });
    return rows;
  }

  #currentStamp(): string {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    return `${stats?.size} ${stats?.mtimeMs}`;
  }
}
