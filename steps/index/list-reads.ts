// What the index keeps of one file, be it local or at a URL.
import { statSync } from 'node:fs';
import type { IndexedFile } from '../lib/exchange/chunks/signal-index.ts';
import { naming } from '../lib/files/bad-files.ts';
import type { ByteRange } from '../lib/files/ranges.ts';
import type { Spool } from '../lib/files/spool.ts';
import { encodeLayout } from '../lib/formats/pod5/mapped.ts';
import { withSignalFile } from '../lib/formats/signal/open.ts';
import { openRemoteSignal, type Pod5InPlace } from '../lib/formats/signal/remote.ts';
import type { SignalFile } from '../lib/formats/signal/source.ts';
import { formatUuid } from '../lib/formats/uuid.ts';

export const BATCH_ROWS = 65_536;
const MAX_END_REASONS = 255;

export interface ListedFile {
  file: IndexedFile;
  ids: Uint8Array;
  sampleCounts: Uint32Array;
  endReasonCodes: Uint8Array;
  /** For a file that is read in place: where the spool holds each batch's layouts, a line each. */
  layouts?: ByteRange[];
}

function codeOfEndReason(endReasons: string[], reason: string): number {
  const code = endReasons.indexOf(reason);
  if (code >= 0) return code;
  return endReasons.length < MAX_END_REASONS ? endReasons.push(reason) - 1 : 0;
}

/** The loop stands alone, as V8 would else compile it again for each file. */
function describeReads(
  signal: SignalFile,
  endReasons: string[],
  sampleCounts: Uint32Array,
  endReasonCodes: Uint8Array,
): void {
  for (let row = 0; row < sampleCounts.length; row++) {
    const { sampleCount, endReason } = signal.describe(row);
    sampleCounts[row] = sampleCount;
    endReasonCodes[row] = codeOfEndReason(endReasons, endReason);
  }
}

function listReads(
  signal: SignalFile,
  { origin, bytes }: Pick<IndexedFile, 'origin' | 'bytes'>,
  endReasons: string[],
): ListedFile {
  const { readCount } = signal;
  const ids = signal.readIds();
  const sampleCounts = new Uint32Array(readCount);
  const endReasonCodes = new Uint8Array(readCount);
  describeReads(signal, endReasons, sampleCounts, endReasonCodes);
  const firstId = readCount > 0 ? formatUuid(ids) : '';
  const file = { origin, bytes, readCount, firstId, runs: signal.runs };
  return { file, ids, sampleCounts, endReasonCodes };
}

/** Errors call the file `shownAs`. */
export function listLocalFile(
  path: string,
  origin: string,
  endReasons: string[],
  shownAs = origin,
): Promise<ListedFile> {
  return withSignalFile(path, (signal) =>
    listReads(signal, { origin, bytes: statSync(path).size }, endReasons),
  ).catch(naming(path, shownAs));
}

async function spoolLayouts({ file, bytes }: Pod5InPlace, spool: Spool): Promise<ByteRange[]> {
  const places: ByteRange[] = [];
  for (let start = 0; start < file.readCount; start += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, file.readCount - start);
    const lines: string[] = [];
    await bytes.whenFetched(() => {
      while (lines.length < count) lines.push(encodeLayout(file, start + lines.length));
    });
    const text = Buffer.from(lines.join('\n'));
    places.push({ offset: spool.write(text), length: text.length });
  }
  return places;
}

/** The file's tables are fetched here, once. Each chunk then asks for its own signal alone. */
export async function listRemoteFile(
  location: string,
  endReasons: string[],
  copies: string,
  spool: Spool,
): Promise<ListedFile> {
  const opened = await openRemoteSignal(location, copies, spool);
  if ('copy' in opened) return listLocalFile(opened.copy, opened.copy, endReasons, location);
  const { object, file, bytes } = opened;
  await bytes.fetch(file.tableRanges());
  const place = { origin: location, bytes: object.size };
  const listed = await bytes.whenFetched(() => listReads(file, place, endReasons));
  const { isCompressed, readCount, runs } = file;
  listed.file.remote = { object, isCompressed, readCount, runs };
  return { ...listed, layouts: await spoolLayouts(opened, spool) };
}
