// What split must know of a batch of signal files, so that it never opens one.
import type { SignalRun } from '../../formats/signal/source.ts';
import { UUID_BYTES } from '../../formats/uuid.ts';

export interface IndexedFile {
  /** Where the file lies: a path or a URL. */
  origin: string;
  bytes: number;
  readCount: number;
  /** Tells apart files of the same name. */
  firstId: string;
  runs: SignalRun[];
}

export interface SignalIndexInfo {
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
