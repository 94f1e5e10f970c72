import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, isSkippable } from '../lib/errors.ts';
import {
  INDEX_FORMAT,
  inFixedOrder,
  LAYOUT_COLUMN,
  type SignalIndexInfo,
} from '../lib/exchange/chunks/signal-index.ts';
import { writeStream } from '../lib/exchange/ipc/stream.ts';
import { refuseBadFiles } from '../lib/files/bad-files.ts';
import { Spool } from '../lib/files/spool.ts';
import { UUID_BYTES } from '../lib/formats/uuid.ts';
import { ahead } from '../lib/remote/ahead.ts';
import { admitLocation, isFetchable } from '../lib/remote/location.ts';
import { BATCH_ROWS, listLocalFile, listRemoteFile, type ListedFile } from './list-reads.ts';

export interface IndexOptions {
  signal: string[];
  origins: string[];
  output: string;
  skipBadFiles: boolean;
}

/** Beside the index: the remote files that cannot be read in place. */
const COPIES_FOLDER = 'copies';
/** Opening a remote file takes a dozen requests, one after the other. */
const REMOTE_FILES_AT_ONCE = 8;

function layoutsOf({ layouts }: ListedFile, start: number, count: number, spool: Spool): string[] {
  const place = layouts?.[start / BATCH_ROWS];
  if (!place) return new Array<string>(count).fill('');
  const text = Buffer.allocUnsafe(place.length);
  spool.fill(text, place.offset);
  return text.toString().split('\n');
}

/** `spool` is given if any file is remote. */
function writeIndex(
  output: string,
  listed: ListedFile[],
  facts: Omit<SignalIndexInfo, 'files'>,
  spool: Spool | undefined,
): Promise<void> {
  const info = { files: listed.map(({ file }) => file), ...facts };
  const columns = { ...INDEX_FORMAT.columns, ...(spool && LAYOUT_COLUMN) };
  return writeStream(output, { ...INDEX_FORMAT, columns }, info, (write) => {
    for (const one of listed) {
      for (let start = 0; start < one.file.readCount; start += BATCH_ROWS) {
        const end = Math.min(start + BATCH_ROWS, one.file.readCount);
        write({
          id: one.ids.subarray(start * UUID_BYTES, end * UUID_BYTES),
          sampleCount: Float64Array.from(one.sampleCounts.subarray(start, end)),
          endReason: one.endReasonCodes.subarray(start, end),
          layout: spool ? layoutsOf(one, start, end - start, spool) : [],
        });
      }
    }
  });
}

export async function indexSignal(options: IndexOptions): Promise<void> {
  const { output, skipBadFiles } = options;
  const signal = options.signal.map(admitLocation);
  const origins = options.origins.length > 0 ? options.origins : signal;
  if (origins.length !== signal.length) {
    throw new InputError('--origins must name one place for each file of --signal.');
  }

  const folder = dirname(output);
  mkdirSync(folder, { recursive: true });
  const spool = signal.some(isFetchable) ? new Spool(folder) : undefined;
  const endReasons = ['unknown'];
  function list([index, path]: [number, string]): Promise<ListedFile | string> {
    const listing = isFetchable(path)
      ? listRemoteFile(path, endReasons, join(folder, COPIES_FOLDER), spool!)
      : listLocalFile(path, origins[index]!, endReasons);
    return listing.catch((error: unknown) => {
      if (isSkippable(error)) return error.message;
      throw error;
    });
  }

  try {
    const listed: ListedFile[] = [];
    const skipped: string[] = [];
    for await (const outcome of ahead(signal.entries(), spool ? REMOTE_FILES_AT_ONCE : 1, list)) {
      if (typeof outcome === 'string') skipped.push(outcome);
      else listed.push(outcome);
    }
    refuseBadFiles(skipped, skipBadFiles);
    listed.sort((a, b) => inFixedOrder(a.file, b.file));
    await writeIndex(output, listed, { endReasons, skipped }, spool);
  } finally {
    spool?.close();
  }
}
