// A part is one file of records with the signal files that it was paired with. It goes through the
// ordinary stages as a small sample of its own, and is kept, for a restart and for the results.
import { join } from 'node:path';
import { needsAlignment } from '../../align/inputs.ts';
import {
  ASIDE_FILE,
  chunkFile,
  SPLIT_SUMMARY_FILE,
} from '../../lib/exchange/chunks/split-summary.ts';
import type { SplitSummary } from '../../lib/exchange/chunks/split-summary.ts';
import { MANIFEST_FILE } from '../../lib/exchange/model-manifest.ts';
import { sampleFiles, type SampleFiles } from '../../lib/exchange/results/layout.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { readJson } from '../../lib/files/json.ts';
import { extractOptions, mergeOptions, splitOptions } from '../../lib/options/calling.ts';
import { pickOptions } from '../../lib/options/declare.ts';
import { orientOptions } from '../../lib/options/orient.ts';
import type { RunOptions } from '../../lib/options/run.ts';
import { chunkSettings } from '../../runner/chunk-settings.ts';
import { ModelStore } from '../../runner/models.ts';
import { WorkerPool } from '../../runner/pool.ts';
import { Lane } from '../../runner/task-queue.ts';
import type { EarlierChunk } from '../../runner/recall.ts';
import { fingerprint, type Workspace } from '../../runner/workspace.ts';
import { placeOf, type RunFile } from './folder.ts';

/** So that a large file keeps every thread busy. */
const CHUNK_READS = 4000;

export interface Part {
  sample: Sample;
  /** Absent where tails are found in the signal alone. */
  records?: { file: RunFile; barcode: string };
  signal: RunFile[];
}

export interface CalledPart {
  chunks: EarlierChunk[];
  tables: SampleFiles;
  isReused: boolean;
}

/** A file that is gone gets its old name, so that the stage's own error tells of it. */
const pathOf = (file: RunFile): string => placeOf(file) ?? [...file.paths][0] ?? file.id;

function chunksOf(folder: string, { chunks }: SplitSummary): Required<EarlierChunk>[] {
  return chunks.map(({ name, signal }) => ({
    chunk: join(folder, chunkFile(name)),
    tails: join(folder, `${name}.tails.arrow`),
    calls: join(folder, `${name}.calls.arrow`),
    signal,
  }));
}

export class PartCaller {
  readonly #options: RunOptions;
  readonly #workspace: Workspace;
  readonly #models: ModelStore;
  /** The workspace remembers a failure, so a step that is tried again needs a new name. */
  readonly #failures = new Map<string, number>();
  #pool: WorkerPool;
  /** Every part is merged on one thread, which keeps the annotation. */
  #lane = new Lane();
  #indexes?: string;

  constructor(options: RunOptions, workspace: Workspace, threads: number) {
    // The list of decisions is still growing, so it is applied at the end. So are the UMIs, as a
    // molecule's copies lie in many parts.
    this.#options = { ...options, decisions: undefined, excludeRejected: false, umi: false };
    this.#workspace = workspace;
    this.#models = new ModelStore(options, workspace);
    this.#pool = new WorkerPool(threads);
    this.#pool.warnIfLimited();
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  /** The index knows the file by its id, as its name may change. */
  async index(file: RunFile): Promise<string> {
    const indexIn = (folder: string): string => join(folder, 'index.arrow');
    const task = { signal: [pathOf(file)], origins: [file.id], skipBadFiles: false };
    const { folder } = await this.#step('index', file.id, (own) =>
      this.#pool.run('index', { ...task, output: indexIn(own) }),
    );
    return indexIn(folder);
  }

  async call(part: Part): Promise<CalledPart> {
    const { sample, records, signal } = part;
    const options = this.#options;
    const specs = { ...splitOptions, ...extractOptions, ...mergeOptions, ...orientOptions };
    const inputs = [
      [sample.name, sample.library, sample.tailDesign, records?.file.id, records?.barcode],
      signal.map(({ id }) => id),
      [pickOptions(specs, options), options.device, await this.#modelsOf(sample)],
      [options.reference, options.primers, options.annotation].map(fingerprint),
    ];
    const index: string[] = [];
    for (const file of signal) index.push(await this.index(file));
    const { folder, isReused } = await this.#step('part', inputs, (own) =>
      this.#make(part, index, own),
    );
    const chunks = chunksOf(folder, readJson<SplitSummary>(join(folder, SPLIT_SUMMARY_FILE)));
    return { chunks, tables: sampleFiles(folder, options.prefix), isReused };
  }

  /** Fetches or converts the model now, so that a bad one ends the watch at its start. */
  async #modelsOf({ library }: Sample): Promise<unknown> {
    const { model } = this.#options;
    if (model === undefined) return undefined;
    const { route, models, pore } = await this.#models.forLibrary(library ?? 'drs');
    return [model, route, models, pore];
  }

  /** A pool takes no task after one has failed, but the next file may be sound. */
  async #step(
    ...[kind, inputs, make]: Parameters<Workspace['step']>
  ): ReturnType<Workspace['step']> {
    const key = JSON.stringify(inputs);
    const failures = this.#failures.get(key) ?? 0;
    try {
      return await this.#workspace.step(kind, [inputs, failures], make);
    } catch (error) {
      this.#failures.set(key, failures + 1);
      await this.#pool.close();
      this.#pool = new WorkerPool(this.#pool.size);
      this.#lane = new Lane();
      throw error;
    }
  }

  async #aligned(file: RunFile): Promise<string> {
    const { reference, level } = this.#options;
    const reads = pathOf(file);
    if (reference === undefined || !(await needsAlignment([reads]))) return reads;
    const indexes = (this.#indexes ??= this.#workspace.scratch('reference'));
    const task = { reads, reference, level, indexes, threads: this.#pool.size };
    const inputs = [file.id, fingerprint(reference), level];
    const { folder } = await this.#step('align', inputs, (own) =>
      this.#pool.run('align', { ...task, output: join(own, 'aligned') }),
    );
    return join(folder, 'aligned');
  }

  async #make({ sample, records, signal }: Part, index: string[], outdir: string): Promise<void> {
    const [options, pool] = [this.#options, this.#pool];
    const summary = await pool.run('split', {
      ...pickOptions(splitOptions, options),
      ...pickOptions(orientOptions, options),
      partSize: Math.min(options.partSize, CHUNK_READS),
      library: sample.library,
      tailDesign: sample.tailDesign,
      sample: sample.name,
      reads: records ? [await this.#aligned(records.file)] : [],
      barcodes: records ? [records.barcode] : [],
      reference: options.reference,
      index,
      outdir,
    });
    const model = await this.#models.forLibrary(summary.library);
    const chunks = chunksOf(outdir, summary);
    const files = new Map(signal.map((file) => [file.id, file]));
    const settings = chunkSettings(summary.library, model, options);
    await Promise.all(
      chunks.map((chunk) => {
        const paths = chunk.signal.map((id) => pathOf(files.get(id)!));
        return pool.run('chunk', { ...settings, ...chunk, signal: paths });
      }),
    );
    const merging = {
      ...pickOptions(mergeOptions, options),
      split: join(outdir, SPLIT_SUMMARY_FILE),
      aside: join(outdir, ASIDE_FILE),
      model: join(model.folder, MANIFEST_FILE),
      tails: chunks.map(({ tails }) => tails),
      calls: chunks.map(({ calls }) => calls),
      outdir,
    };
    await pool.run('merge', merging, { lane: this.#lane });
  }
}
