import { statSync } from 'node:fs';
import { INDEX_FORMAT, type IndexedFile } from '../lib/exchange/chunks/signal-index.ts';
import { InputError } from '../lib/errors.ts';
import { refuseBadFiles, tryEach } from '../lib/files/bad-files.ts';
import { writeStream } from '../lib/exchange/ipc/stream.ts';
import { openSignalFile } from '../lib/formats/signal/open.ts';
import { formatUuid, UUID_BYTES } from '../lib/formats/uuid.ts';

export interface IndexOptions {
  signal: string[];
  origins: string[];
  output: string;
  skipBadFiles: boolean;
}

interface ListedFile {
  file: IndexedFile;
  ids: Uint8Array;
  sampleCounts: Uint32Array;
  endReasonCodes: Uint8Array;
}

const BATCH_ROWS = 65_536;
const MAX_END_REASONS = 255;

function codeOfEndReason(endReasons: string[], reason: string): number {
  const code = endReasons.indexOf(reason);
  if (code >= 0) return code;
  return endReasons.length < MAX_END_REASONS ? endReasons.push(reason) - 1 : 0;
}

async function listReads(path: string, origin: string, endReasons: string[]): Promise<ListedFile> {
  const signal = await openSignalFile(path);
  try {
    const { readCount } = signal;
    const ids = signal.readIds();
    const sampleCounts = new Uint32Array(readCount);
    const endReasonCodes = new Uint8Array(readCount);
    for (let row = 0; row < readCount; row++) {
      const { sampleCount, endReason } = signal.describe(row);
      sampleCounts[row] = sampleCount;
      endReasonCodes[row] = codeOfEndReason(endReasons, endReason);
    }
    const firstId = readCount > 0 ? formatUuid(ids) : '';
    const file = { origin, bytes: statSync(path).size, readCount, firstId, runs: signal.runs };
    return { file, ids, sampleCounts, endReasonCodes };
  } finally {
    signal.close();
  }
}

export async function indexSignal(options: IndexOptions): Promise<void> {
  const { signal, output, skipBadFiles } = options;
  const origins = options.origins.length > 0 ? options.origins : signal;
  if (origins.length !== signal.length) {
    throw new InputError('--origins must name one place for each file of --signal.');
  }

  const endReasons = ['unknown'];
  const { results, faults } = await tryEach([...signal.entries()], ([index, path]) =>
    listReads(path, origins[index]!, endReasons).catch((error: unknown) => {
      if (error instanceof InputError)
        error.message = error.message.replace(path, () => origins[index]!);
      throw error;
    }),
  );
  refuseBadFiles(faults, skipBadFiles);

  const info = { files: results.map(({ file }) => file), endReasons, skipped: faults };
  await writeStream(output, INDEX_FORMAT, info, (write) => {
    for (const { file, ids, sampleCounts, endReasonCodes } of results) {
      for (let start = 0; start < file.readCount; start += BATCH_ROWS) {
        const end = start + BATCH_ROWS;
        write({
          id: ids.subarray(start * UUID_BYTES, end * UUID_BYTES),
          sampleCount: Float64Array.from(sampleCounts.subarray(start, end)),
          endReason: endReasonCodes.subarray(start, end),
        });
      }
    }
  });
}
