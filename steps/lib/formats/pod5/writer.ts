// Writes a POD5 file of any size in constant memory. It appears under its name only on `commit`.
import { randomUUID } from 'node:crypto';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../errors.ts';
import { AtomicFile } from '../../files/atomic.ts';
import { Spool } from '../../files/spool.ts';
import { log } from '../../log.ts';
import { VERSION } from '../../package.ts';
import { parseUuid, UUID_BYTES } from '../uuid.ts';
import { loadCompressor, type Compress } from '../zstd/codec.ts';
import { ArrowTableWriter, type ByteSink } from './arrow-writer.ts';
import {
  CONTENT_TYPES,
  encodeEnding,
  paddingAfter,
  POD5_SIGNATURE,
  type EmbeddedFile,
} from './container.ts';
import { READ_DEFAULTS, type CompressedRow, type ReadRecord, type RunInfo } from './records.ts';
import { POD5_VERSION, READ_FIELDS, RUN_FIELDS, SIGNAL_FIELDS } from './schemas.ts';
import { packVbz } from './vbz.ts';

const SOFTWARE = `foxtail ${VERSION}`;
/** The official writer's sizes. */
const DEFAULT_LAYOUT = { rowSamples: 102_400, signalBatchRows: 100, readBatchRows: 1000 };
const MAX_16_BIT = 0xffff;
/** These change what a run's signal means. Others, such as a temperature, may drift in a run. */
const VITAL_RUN_COLUMNS = ['sample_rate', 'sequencing_kit', 'adc_min', 'adc_max'];

export interface Pod5WriterOptions extends Partial<typeof DEFAULT_LAYOUT> {
  /** A UUID, random by default. Given one, the same reads make the same bytes. */
  fileId?: string;
}

/** What is left out is written as not recorded. */
export type NewRead = Pick<ReadRecord, 'read_id' | 'run'> & Partial<ReadRecord>;

function uuidBytes(text: string): Uint8Array {
  const bytes = new Uint8Array(UUID_BYTES);
  if (!parseUuid(text, bytes)) throw new Error(`"${text}" is not a UUID`);
  return bytes;
}

export class Pod5Writer {
  readonly #file: AtomicFile;
  readonly #compress: Compress;
  readonly #fileId: string;
  readonly #marker: Uint8Array;
  readonly #rowSamples: number;
  readonly #metadata: Map<string, string>;
  readonly #signal: ArrowTableWriter;
  readonly #reads: ArrowTableWriter;
  /** The reads table comes last in the file. */
  readonly #readsSpool: Spool;
  readonly #runs = new Map<string, RunInfo>();
  readonly #notedRuns = new WeakSet<RunInfo>();
  readonly #warnings = new Set<string>();
  readonly #contents: EmbeddedFile[] = [];
  readonly #toFile: ByteSink = (bytes) => this.#file.write(bytes);
  #tableStart: number;

  private constructor(path: string, compress: Compress, options: Pod5WriterOptions) {
    const { rowSamples, signalBatchRows, readBatchRows } = { ...DEFAULT_LAYOUT, ...options };
    this.#compress = compress;
    this.#rowSamples = rowSamples;
    this.#fileId = options.fileId ?? randomUUID();
    this.#marker = uuidBytes(this.#fileId).reverse();
    this.#metadata = new Map([
      ['MINKNOW:file_identifier', this.#fileId],
      ['MINKNOW:software', SOFTWARE],
      ['MINKNOW:pod5_version', POD5_VERSION],
    ]);
    this.#file = new AtomicFile(path);
    this.#file.write(Buffer.concat([POD5_SIGNATURE, this.#marker]));
    this.#tableStart = this.#file.bytesWritten;
    this.#readsSpool = new Spool(dirname(path));
    const toSpool: ByteSink = (bytes) => this.#readsSpool.write(bytes);
    this.#signal = new ArrowTableWriter(
      SIGNAL_FIELDS,
      this.#metadata,
      signalBatchRows,
      this.#toFile,
    );
    this.#reads = new ArrowTableWriter(READ_FIELDS, this.#metadata, readBatchRows, toSpool);
  }

  static async create(path: string, options: Pod5WriterOptions = {}): Promise<Pod5Writer> {
    return new Pod5Writer(path, await loadCompressor(), options);
  }

  get readCount(): number {
    return this.#reads.rowCount;
  }

  /** Takes raw samples, or rows from another file, which are copied as they are. */
  add(read: NewRead, signal: Int16Array | CompressedRow[]): void {
    const id = uuidBytes(read.read_id);
    const rows = Array.isArray(signal) ? signal : this.#compressRows(signal);
    const { channel = 0 } = read;
    this.#noteRun(read.run);
    this.#reads.add({
      ...READ_DEFAULTS,
      ...read,
      read_id: id,
      signal: rows.map(({ frame, sampleCount }) =>
        this.#signal.add({ read_id: id, signal: frame, samples: sampleCount }),
      ),
      num_samples: rows.reduce((sum, row) => sum + row.sampleCount, 0),
      run_info: read.run.acquisition_id,
      channel: channel > MAX_16_BIT ? 0 : channel,
      channel_32bit: channel,
    });
  }

  commit(): void {
    this.#signal.finish();
    this.#endTable(CONTENT_TYPES.signal);

    const runs = new ArrowTableWriter(RUN_FIELDS, this.#metadata, 1, this.#toFile);
    for (const run of this.#runs.values()) runs.add(run);
    runs.finish();
    this.#endTable(CONTENT_TYPES.runInfo);

    this.#reads.finish();
    this.#readsSpool.copyTo(this.#toFile);
    this.#readsSpool.close();
    this.#endTable(CONTENT_TYPES.reads);

    const footer = { fileId: this.#fileId, software: SOFTWARE, version: POD5_VERSION };
    this.#file.write(encodeEnding({ ...footer, contents: this.#contents }, this.#marker));
    this.#file.commit();
  }

  /** Does nothing after a commit, so it suits a `finally`. */
  discard(): void {
    this.#readsSpool.close();
    this.#file.discard();
  }

  #compressRows(samples: Int16Array): CompressedRow[] {
    const rows: CompressedRow[] = [];
    for (let start = 0; start < samples.length; start += this.#rowSamples) {
      const part = samples.subarray(start, start + this.#rowSamples);
      rows.push({ sampleCount: part.length, frame: this.#compress(packVbz(part)) });
    }
    return rows;
  }

  /** Reads name their run by its id alone, so a file has room for one description of each. */
  #noteRun(run: RunInfo): void {
    if (this.#notedRuns.has(run)) return;
    this.#notedRuns.add(run);
    const first = this.#runs.get(run.acquisition_id) ?? run;
    this.#runs.set(run.acquisition_id, first);
    const names = Object.keys(run) as (keyof RunInfo)[];
    const differing = names.filter((name) => !isDeepStrictEqual(first[name], run[name]));
    if (differing.length === 0) return;
    const cause = `The inputs differ in the ${differing.join(', ')} of run "${run.acquisition_id}"`;
    if (differing.some((name) => VITAL_RUN_COLUMNS.includes(name))) {
      throw new InputError(`${cause}. Write them to separate files.`);
    }
    if (!this.#warnings.has(cause)) log.warn(`${cause}. The first description is kept.`);
    this.#warnings.add(cause);
  }

  #endTable(contentType: number): void {
    const length = this.#file.bytesWritten - this.#tableStart;
    this.#contents.push({ contentType, offset: this.#tableStart, length });
    this.#file.write(Buffer.concat([paddingAfter(length), this.#marker]));
    this.#tableStart = this.#file.bytesWritten;
  }
}
