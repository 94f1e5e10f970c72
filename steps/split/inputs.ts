// Opens a sample's files of reads.
import { newRead, type Read } from '../lib/exchange/chunks/read.ts';
import { InputError } from '../lib/errors.ts';
import { refuseBadFiles, tryEach } from '../lib/files/bad-files.ts';
import { findReadFiles, findUnreadFiles } from '../lib/inputs/reads/folder.ts';
import { openReadSource } from '../lib/inputs/reads/open.ts';
import type { ReadSource } from '../lib/inputs/reads/source.ts';
import type { UnreadFiles } from '../lib/inputs/unread-files.ts';
import type { SignalCatalogue } from './signal-catalogue.ts';

export interface Input extends ReadSource {
  barcode?: string;
}

const BATCH_READS = 4096;

export async function openInputs(options: {
  reads: string[];
  barcodes: string[];
  skipBadFiles: boolean;
}): Promise<{ inputs: Input[]; skippedFiles: string[]; unread: UnreadFiles[] }> {
  const { reads: paths, barcodes, skipBadFiles } = options;
  if (barcodes.length > 0 && barcodes.length !== paths.length) {
    throw new InputError('--barcodes must give one value, perhaps empty, for each of --reads.');
  }
  const files: { path: string; barcode?: string }[] = [];
  const unread: UnreadFiles[] = [];
  for (const [run, runPath] of paths.entries()) {
    const own = await findReadFiles(runPath);
    for (const path of own) files.push({ path, barcode: barcodes[run] });
    unread.push(await findUnreadFiles(runPath, own));
  }
  const { results, faults } = await tryEach(files, async ({ path, barcode }) => ({
    ...(await openReadSource(path)),
    barcode,
  }));
  refuseBadFiles(faults, skipBadFiles && results.length > 0);
  return { inputs: results, skippedFiles: faults, unread };
}

/** With --find-tails and no reads, every read of the signal files is one. */
export function signalOnlyInput(catalogue: SignalCatalogue): Input {
  async function* reads(): AsyncGenerator<Read[]> {
    for (let first = 0; first < catalogue.size; first += BATCH_READS) {
      const length = Math.min(BATCH_READS, catalogue.size - first);
      yield Array.from({ length }, (_, offset) => {
        const read = newRead(catalogue.idAt(first + offset));
        read.segmentStart = 0;
        return read;
      });
    }
  }
  const path = 'the signal files';
  return {
    path,
    tailSource: 'dorado',
    aligned: false,
    basecallModels: [],
    doradoVersions: [],
    reads,
  };
}
