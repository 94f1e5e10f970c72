// Hands each chunk the places of its reads in remote files. The indexes are read as the chunks
// are written, so these are never all in memory.
import type { ChunkInfo, RemoteChunkFile } from '../lib/exchange/chunks/reads-file.ts';
import { INDEX_FORMAT, LAYOUT_COLUMN } from '../lib/exchange/chunks/signal-index.ts';
import { readStream } from '../lib/exchange/ipc/stream.ts';
import type { ReadGroup } from './chunking.ts';
import type { CataloguedIndex } from './signal-catalogue.ts';

const FORMAT = { ...INDEX_FORMAT, columns: LAYOUT_COLUMN };

/** Goes forward only: an index holds its files in the order in which chunks take them. */
class LayoutCursor {
  readonly #batches: Generator<{ layout: string[] }>;
  #layouts: string[] = [];
  #firstRow = 0;

  constructor(indexPath: string) {
    this.#batches = readStream(indexPath, FORMAT);
  }

  at(row: number): string {
    while (row >= this.#firstRow + this.#layouts.length) {
      const { done, value } = this.#batches.next();
      if (done) break;
      this.#firstRow += this.#layouts.length;
      this.#layouts = value.layout;
    }
    const layout = this.#layouts[row - this.#firstRow];
    if (!layout) throw new Error(`Row ${row} of an index has no layout, or is out of order`);
    return layout;
  }

  close(): void {
    this.#batches.return(undefined);
  }
}

export class Layouts {
  readonly #cursors = new Map<CataloguedIndex, LayoutCursor>();

  /** Groups must come in order. */
  of({ batches, files }: ReadGroup): Pick<ChunkInfo, 'remoteFiles'> {
    if (!files.some(({ remote }) => remote)) return {};
    const remoteFiles: Record<number, RemoteChunkFile> = {};
    for (const { signalFile, signalRow } of batches) {
      for (const [read, number] of signalFile.entries()) {
        const { remote, index, firstIndexRow } = files[number]!;
        if (!remote) continue;
        const row = signalRow[read]!;
        if (!this.#cursors.has(index)) this.#cursors.set(index, new LayoutCursor(index.path));
        remoteFiles[number] ??= { ...remote, layouts: {} };
        remoteFiles[number].layouts[row] = this.#cursors.get(index)!.at(firstIndexRow + row);
      }
    }
    this.close(files.at(-1)!.firstPlace);
    return { remoteFiles };
  }

  /** Lets go of the indexes whose files all lie before this place. */
  close(place = Infinity): void {
    for (const [index, cursor] of this.#cursors) {
      if (index.files.at(-1)!.firstPlace >= place) continue;
      cursor.close();
      this.#cursors.delete(index);
    }
  }
}
