// What the stages need from a file of raw signal, be it POD5 or fast5.

export interface SignalRun {
  /** As MinKNOW wrote it, such as "sqk-rna004"; empty if unknown. */
  kit: string;
  sampleRate: number;
  /** The product, such as "FLO-MIN004RA". */
  flowCellType?: string;
  flowCell?: string;
  /** When it began, in milliseconds since 1970. */
  startTime?: number;
}

export interface SignalRead {
  sampleCount: number;
  endReason: string;
  run: SignalRun;
  /** Picoamperes are (raw + offset) * scale. */
  calibration: { offset: number; scale: number };
}

/** A basecaller's move table: one flag for each `stride` samples. */
export interface MoveTable {
  stride: number;
  flags: Uint8Array;
}

/** A fault in one read's signal. The file's other reads are still good. */
export class DamagedSignalError extends Error {
  override name = 'DamagedSignalError';
}

/** A loop over reads is fastest if it lets the event loop turn this often: see zstd/codec.ts. */
export const READS_A_TURN = 256;

/** Reads are addressed by row, from 0 to `readCount - 1`; rising order is the fast one. */
export interface SignalFile {
  readonly path: string;
  readonly readCount: number;
  readonly runs: SignalRun[];
  /** 16 bytes a read, in row order. */
  readIds(): Uint8Array;
  /** In lower case. Cheap in a file of any size. */
  readId(row: number): string;
  describe(row: number): SignalRead;
  /** Raw samples [start, end), which must lie within the read. Throws DamagedSignalError. */
  signal(row: number, start: number, end: number): Int16Array;
  /** Only a basecalled fast5 file has one. */
  moves(row: number, basecallGroup: string): MoveTable | undefined;
  close(): void;
}
