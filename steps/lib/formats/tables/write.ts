// TSV tables on disk, whose rows are written there or come in blocks from other threads.
import { closeSync, openSync, readSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { AtomicFile } from '../../files/atomic.ts';
import { RowWriter, type Cell } from './rows.ts';

export type { Cell };

const GZIP = { level: 2, chunkSize: 128 * 1024 };
const COPY_BYTES = 256 * 1024;

/** A gzipped table is a row of gzip members, one for each block of its text. */
function stored(name: string, block: Buffer): Buffer {
  return name.endsWith('.gz') ? gzipSync(block, GZIP) : block;
}

/** Rows of the named table, as its file will hold them. */
export interface TableBlock<Name extends string = string> {
  table: Name;
  /** All of its buffer, as the whole buffer is copied to another thread. */
  bytes: Uint8Array<ArrayBuffer>;
}

/** Writes rows for a `TableWriter` elsewhere. It needs a `flush` after the last. */
export function blockWriter<Name extends string>(
  table: Name,
  give: (block: TableBlock<Name>) => void,
): RowWriter {
  return new RowWriter((block) => give({ table, bytes: new Uint8Array(stored(table, block)) }));
}

/** Streams a table to disk, gzipped if its name ends in .gz. It appears only on `commit`. */
export class TableWriter extends RowWriter {
  readonly #file: AtomicFile;

  /** Without columns it has no header, and is a part for `append`. */
  constructor(path: string, columns?: readonly string[]) {
    const file = new AtomicFile(path);
    super((block) => file.write(stored(path, block)));
    this.#file = file;
    if (columns) this.write(columns);
  }

  /** Adds the bytes of a `TableBlock`, and gives where in the file they start. */
  addBlock(bytes: Uint8Array): number {
    this.flush();
    this.#file.write(bytes);
    return this.#file.bytesWritten - bytes.length;
  }

  /** Adds the rows of a part, which is gzipped if this table is. */
  append(part: string): void {
    const [descriptor, bytes] = [openSync(part, 'r'), Buffer.allocUnsafeSlow(COPY_BYTES)];
    try {
      for (let length; (length = readSync(descriptor, bytes)) > 0;) {
        this.addBlock(bytes.subarray(0, length));
      }
    } finally {
      closeSync(descriptor);
    }
  }

  commit(): void {
    this.flush();
    this.#file.commit();
  }

  discard(): void {
    this.#file.discard();
  }
}

export function writeTable(
  path: string,
  columns: readonly string[],
  rows: Iterable<readonly Cell[]>,
): void {
  const table = new TableWriter(path, columns);
  try {
    for (const row of rows) table.write(row);
    table.commit();
  } finally {
    table.discard();
  }
}
