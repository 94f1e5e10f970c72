// Labels the reads of one part of a sample and formats their rows. A part is a chunk, or the reads
// that split set aside. Parts need nothing of each other, so they can lie on different threads.
import { dirname } from 'node:path';
import { badFile, InputError } from '../lib/errors.ts';
import {
  isLegacy,
  readBatches,
  READS_KIND,
  type ChunkInfo,
  type RawExample,
} from '../lib/exchange/chunks/reads-file.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { readStreamInfo } from '../lib/exchange/ipc/stream.ts';
import { readManifest, type ModelManifest } from '../lib/exchange/model-manifest.ts';
import type { Reason } from '../lib/exchange/results/labels.ts';
import type { ExampleRead, Route } from '../lib/exchange/results/sample.ts';
import { readJson } from '../lib/files/json.ts';
import type { TableBlock } from '../lib/formats/tables/write.ts';
import type { readContigs } from '../lib/inputs/annotation/known-contigs.ts';
import type { mergeOptions } from '../lib/options/calling.ts';
import type { OptionValues } from '../lib/options/declare.ts';
import type { Give } from '../lib/passes/passes.ts';
import {
  detectorCall,
  reasonOfCalls,
  type Call,
  type CallRules,
  type ClassifiedWindow,
} from './calls.ts';
import { WindowQueue } from './chunk-results.ts';
import { outsideLinkers } from './designs/measure.ts';
import { toExample } from './example.ts';
import { Ownership } from './ownership.ts';
import { poreCalls } from './pore-calls.ts';
import { SampleRows, type TableName } from './sample-tables.ts';
import { slidingCalls } from './sliding-calls.ts';
import { SampleTallies, type SampleCounts } from './tallies.ts';

export interface SampleOptions extends OptionValues<typeof mergeOptions> {
  split: string;
  aside: string;
  /** model.json; a sample without signal needs none. */
  model?: string;
}

export interface SampleFacts {
  split: SplitSummary;
  manifest?: ModelManifest;
}

export interface CalledChunk {
  tails: string;
  /** The pore caller needs none, as its calls are among its tails. */
  calls?: string;
}

export type Part = CalledChunk | 'aside';

/** A read that is not drawn keeps its place, so that the sample's choice is the same for any chunks. */
export interface Drawn {
  name: string;
  example?: ExampleRead;
}

/** A part's rows, and last what was counted of them. */
export type PartPiece = TableBlock<TableName> | { counts: SampleCounts; examples: Drawn[] };

/** What a chunk holds besides its reads. */
interface Source {
  route: Route;
  signalFiles: string[];
  examples: Map<string, RawExample>;
  queue?: WindowQueue;
}

interface Made {
  rows: SampleRows;
  tallies: SampleTallies;
  examples: Drawn[];
}

export function readFacts(options: SampleOptions): SampleFacts {
  const split = readJson<SplitSummary>(options.split);
  if (split.compositionMeasured === false) return { split };
  if (!options.model) throw new InputError('A sample with signal needs --model.');
  return { split, manifest: readManifest(dirname(options.model)) };
}

export class PartMerger {
  readonly #aside: string;
  readonly #facts: SampleFacts;
  readonly #rules: CallRules & { threshold: number };
  readonly #ownership: Ownership;

  private constructor(options: SampleOptions, facts: SampleFacts, ownership: Ownership) {
    this.#aside = options.aside;
    this.#facts = facts;
    this.#ownership = ownership;
    this.#rules = {
      noQc: options.noQc,
      minProbability: options.minProbability,
      isLegacy: isLegacy(facts.split.tailSource),
      threshold: facts.manifest?.pore?.threshold ?? 0,
    };
  }

  static async open(options: SampleOptions, contigsOf?: typeof readContigs): Promise<PartMerger> {
    const facts = readFacts(options);
    const ownership = await Ownership.open(facts.split, dirname(options.split), options, contigsOf);
    return new PartMerger(options, facts, ownership);
  }

  merge(part: Part, give: Give<PartPiece>): void {
    const { split, manifest } = this.#facts;
    const made: Made = {
      rows: new SampleRows(split, manifest?.route, give),
      tallies: new SampleTallies(split),
      examples: [],
    };
    if (part !== 'aside') this.#mergeChunk(part, made);
    else
      for (const reads of readBatches(this.#aside))
        reads.forEach((read) => this.#mergeAside(read, made));
    made.rows.flush();
    give({ counts: made.tallies.counts, examples: made.examples });
  }

  #mergeAside(read: Read, { rows, tallies }: Made): void {
    if (read.reason === 'length_only') {
      read.reason = this.#ownership.faultOf(read, tallies.ownership) ?? read.reason;
    }
    const labelled = { read, reason: read.reason as Reason, calls: [], signalFile: undefined };
    rows.write(labelled);
    tallies.qc.add(labelled);
  }

  #mergeChunk(chunk: CalledChunk, made: Made): void {
    const { signalFiles, extracted } = readStreamInfo<ChunkInfo>(chunk.tails, { kind: READS_KIND });
    if (!extracted) throw badFile(chunk.tails, 'this chunk is not extracted', 'Run extract on it.');
    const { route } = extracted;
    if ((route === 'pore') !== (this.#facts.manifest?.route === 'pore')) {
      const cause = 'this chunk was extracted for another model';
      throw badFile(chunk.tails, cause, "Run extract with the model's route.");
    }
    const source: Source = {
      route,
      signalFiles,
      examples: new Map(extracted.examples.map((example) => [example.name, example])),
      queue: route === 'pore' ? undefined : new WindowQueue(chunk.calls!),
    };
    made.tallies.qc.counts.readsWithoutMoves += extracted.readsWithoutMoves;
    for (const reads of readBatches(chunk.tails))
      reads.forEach((read) => this.#mergeCalled(read, source, made));
    source.queue?.expectEnd();
  }

  #mergeCalled(read: Read, source: Source, { rows, tallies, examples }: Made): void {
    const windows = source.queue?.take(read.windowCount) ?? [];
    read.reason ||= this.#ownership.faultOf(read, tallies.ownership) ?? '';
    const calls = read.reason
      ? []
      : outsideLinkers(this.#callsOf(read, windows, source.route), read);
    const reason = read.reason || reasonOfCalls(calls);
    const labelled = { read, reason, calls, signalFile: source.signalFiles[read.signalFile] };
    rows.write(labelled);
    tallies.qc.add(labelled);
    if (!read.reason) tallies.designs.add(labelled, rows.segments);

    const raw = (read.windowCount > 0 || read.candidates) && source.examples.get(read.name);
    if (!raw) return;
    const isDrawn = !read.reason && (windows.length > 0 || calls.length > 0);
    const example = isDrawn ? toExample(labelled, raw, source.route) : undefined;
    examples.push({ name: raw.name, example });
  }

  #callsOf(read: Read, windows: ClassifiedWindow[], route: Route): Call[] {
    const rules = this.#rules;
    if (route === 'pore') return poreCalls(read, rules, rules.threshold);
    if (route === 'sliding') return slidingCalls(windows, read, rules);
    const calls: Call[] = [];
    for (const window of windows) calls.push(detectorCall(window, read, rules));
    return calls;
  }
}
