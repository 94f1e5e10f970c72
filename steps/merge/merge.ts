// Labels every read of a sample and writes its tables: the chunks in order, then the reads set aside.
import { copyFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  isLegacy,
  readReads,
  READS_KIND,
  type ChunkInfo,
} from '../lib/exchange/chunks/reads-file.ts';
import { DUPLEX_FILE, type SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { CALLS_FORMAT } from '../lib/exchange/chunks/windows-file.ts';
import { readStreamInfo } from '../lib/exchange/ipc/stream.ts';
import { badFile, InputError } from '../lib/errors.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { readJson, writeJson } from '../lib/files/json.ts';
import type { readContigs } from '../lib/inputs/annotation/known-contigs.ts';
import { log } from '../lib/log.ts';
import { readManifest, type ModelManifest } from '../lib/exchange/model-manifest.ts';
import type { mergeOptions } from '../lib/options/calling.ts';
import type { OptionValues } from '../lib/options/declare.ts';
import type { Reason } from '../lib/exchange/results/labels.ts';
import { sampleFiles, type SampleFiles } from '../lib/exchange/results/layout.ts';
import type { ExampleRead, SampleQc } from '../lib/exchange/results/sample.ts';
import { ExampleSample } from '../lib/tail/examples.ts';
import { detectorCall, reasonOfCalls, type CallRules } from './calls.ts';
import { inChunkOrder, WindowQueue } from './chunk-results.ts';
import { outsideLinkers } from './designs/measure.ts';
import { SampleDesigns } from './designs/sample.ts';
import { toExample } from './example.ts';
import { Ownership } from './ownership.ts';
import { poreCalls } from './pore-calls.ts';
import { QcCounter } from './qc.ts';
import { SampleTables } from './sample-tables.ts';
import { slidingCalls } from './sliding-calls.ts';

export interface MergeOptions extends OptionValues<typeof mergeOptions> {
  split: string;
  aside: string;
  tails: string[];
  calls: string[];
  /** model.json; a sample without signal needs none. */
  model?: string;
  outdir: string;
}

export type MergerOptions = Omit<MergeOptions, 'tails' | 'calls'>;

export interface CalledChunk {
  tails: string;
  calls?: string;
}

interface Outputs {
  ownership: Ownership;
  tables: SampleTables;
  counter: QcCounter;
  designs: SampleDesigns;
  examples: ExampleSample<ExampleRead>;
}

function mergeChunk(
  tailsPath: string,
  callsPath: string | undefined,
  rules: CallRules & { threshold: number },
  outputs: Outputs,
): void {
  const info = readStreamInfo<ChunkInfo>(tailsPath, { kind: READS_KIND });
  if (!info.extracted)
    throw badFile(tailsPath, 'this chunk is not extracted', 'Run extract on it.');
  const { route, examples, readsWithoutMoves } = info.extracted;
  if ((route === 'pore') !== (callsPath === undefined)) {
    throw badFile(
      tailsPath,
      'this chunk was extracted for another model',
      "Run extract with the model's route.",
    );
  }
  const rawExamples = new Map(examples.map((example) => [example.name, example]));
  const queue = callsPath === undefined ? undefined : new WindowQueue(callsPath);
  outputs.counter.readsWithoutMoves += readsWithoutMoves;

  for (const read of readReads(tailsPath)) {
    const found = queue?.take(read.windowCount) ?? [];
    read.reason ||= outputs.ownership.faultOf(read) ?? '';
    const windows = read.reason ? [] : found;
    const called =
      route === 'pore'
        ? poreCalls(read, rules, rules.threshold)
        : route === 'sliding'
          ? slidingCalls(windows, read, rules)
          : windows.map((window) => detectorCall(window, read, rules));
    const calls = outsideLinkers(called, read);
    const reason = read.reason || reasonOfCalls(calls);
    const labelled = { read, reason, calls, signalFile: info.signalFiles[read.signalFile] };
    outputs.tables.write(labelled);
    outputs.counter.add(labelled);
    if (!read.reason) outputs.designs.add(labelled);
    const raw = (windows.length > 0 || calls.length > 0) && rawExamples.get(read.name);
    if (raw) outputs.examples.offer(read.name, () => toExample(labelled, raw, route));
  }
  queue?.expectEnd();
}

/** Takes a sample's chunks one at a time, in their order, so it can follow them as they end. */
export class SampleMerger {
  readonly #options: MergerOptions;
  readonly #split: SplitSummary;
  readonly #manifest?: ModelManifest;
  readonly #files: SampleFiles;
  readonly #outputs: Outputs;

  private constructor(
    options: MergerOptions,
    split: SplitSummary,
    ownership: Ownership,
    manifest?: ModelManifest,
  ) {
    this.#options = options;
    this.#split = split;
    this.#manifest = manifest;
    this.#files = sampleFiles(options.outdir, options.prefix);
    this.#outputs = {
      ownership,
      tables: new SampleTables(this.#files, split, manifest?.route),
      counter: new QcCounter(split),
      designs: new SampleDesigns(this.#files.segments, split),
      examples: new ExampleSample<ExampleRead>(),
    };
  }

  static async open(options: MergerOptions, contigsOf?: typeof readContigs): Promise<SampleMerger> {
    const split = readJson<SplitSummary>(options.split);
    const needsModel = split.compositionMeasured !== false;
    if (needsModel && !options.model) throw new InputError('A sample with signal needs --model.');
    const manifest = needsModel ? readManifest(dirname(options.model!)) : undefined;
    const ownership = await Ownership.open(split, dirname(options.split), options, contigsOf);
    return new SampleMerger(options, split, ownership, manifest);
  }

  /** The pore caller's calls are among its tails. */
  get #hasCallFiles(): boolean {
    return this.#manifest?.route !== 'pore';
  }

  /** Pairs these files, which may come in any order, and checks that no chunk lacks one. */
  chunksOf({ tails, calls }: Pick<MergeOptions, 'tails' | 'calls'>): CalledChunk[] {
    const tailsPaths = inChunkOrder(tails, READS_KIND, this.#split);
    const callsPaths = this.#hasCallFiles
      ? inChunkOrder(calls, CALLS_FORMAT.kind, this.#split)
      : [];
    return tailsPaths.map((path, index) => ({ tails: path, calls: callsPaths[index] }));
  }

  add({ tails, calls }: CalledChunk): void {
    const rules = {
      ...this.#options,
      isLegacy: isLegacy(this.#split.tailSource),
      threshold: this.#manifest?.pore?.threshold ?? 0,
    };
    mergeChunk(tails, this.#hasCallFiles ? calls : undefined, rules, this.#outputs);
  }

  /** Adds the reads that split set aside, and gives the files their names. */
  finish(): SampleQc {
    const { ownership, tables, counter, designs, examples } = this.#outputs;
    const split = this.#split;
    for (const read of readReads(this.#options.aside)) {
      if (read.reason === 'length_only') read.reason = ownership.faultOf(read) ?? read.reason;
      const labelled = { read, reason: read.reason as Reason, calls: [] };
      tables.write(labelled);
      counter.add(labelled);
    }
    if (counter.reads !== split.reads) {
      const cause = `split counted ${split.reads} reads, but ${counter.reads} reached merge`;
      throw badFile(this.#options.split, cause, 'Run this sample again from the start.');
    }

    const { qc, warnings } = counter.summarise(this.#manifest);
    const ofDesigns = designs.summarise();
    Object.assign(qc, ofDesigns.qc);
    const ownWarnings = [...ownership.warnings(), ...ofDesigns.warnings];
    qc.warnings.push(...ownWarnings);
    for (const warning of [...warnings, ...ownWarnings]) log.warn(`${split.sample}: ${warning}`);
    writeFileAtomic(this.#files.examples, `${JSON.stringify(examples.values())}\n`);
    writeJson(this.#files.qc, qc);
    if (split.duplexPairs) {
      copyFileSync(join(dirname(this.#options.split), DUPLEX_FILE), this.#files.duplexPairs);
    }
    designs.table?.commit();
    tables.commit();
    return qc;
  }

  /** Does nothing after `finish`, so it suits a `finally`. */
  discard(): void {
    this.#outputs.designs.table?.discard();
    this.#outputs.tables.discard();
  }
}

export async function mergeSample(options: MergeOptions): Promise<SampleQc> {
  const merger = await SampleMerger.open(options);
  try {
    for (const chunk of merger.chunksOf(options)) merger.add(chunk);
    return merger.finish();
  } finally {
    merger.discard();
  }
}
