// What split must know of a batch of signal files, so that it never opens one.
import type { RemotePod5 } from '../../formats/pod5/mapped.ts';
import type { SignalRun } from '../../formats/signal/source.ts';
import { UUID_BYTES } from '../../formats/uuid.ts';
import { fileNameOf } from '../../remote/location.ts';
import { compareText } from '../../wording.ts';

export interface IndexedFile {
  /** Where the file lies: a path or a URL. */
  origin: string;
  bytes: number;
  readCount: number;
  /** Tells apart files of the same name. */
  firstId: string;
  runs: SignalRun[];
  /** Set for a file that is read in place, by byte ranges. */
  remote?: RemotePod5;
}

/** By what the files hold and are called, so that neither staging nor batching changes it. */
export function inFixedOrder(a: IndexedFile, b: IndexedFile): number {
  return (
    compareText(fileNameOf(a.origin), fileNameOf(b.origin)) ||
    compareText(a.firstId, b.firstId) ||
    a.bytes - b.bytes
  );
}

export interface SignalIndexInfo {
  /** In their fixed order. */
  files: IndexedFile[];
  /** The words that the `endReason` column counts. */
  endReasons: string[];
  /** The faults of the files that --skip-bad-files left out. */
  skipped: string[];
}

/** The reads of each file in turn, in row order. No batch spans two files. */
export const INDEX_FORMAT = {
  kind: 'signal index',
  columns: { id: { bytes: UUID_BYTES }, sampleCount: 'number', endReason: { bytes: 1 } },
} as const;

/** An index with a remote file also says where each of its reads lies, as `encodeLayout` puts it. */
export const LAYOUT_COLUMN = { layout: 'text' } as const;
