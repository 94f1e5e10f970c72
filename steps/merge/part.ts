// Labels the reads of one part of a sample and formats their rows. A part is a chunk, or the reads
// that split set aside. Parts need nothing of each other, so they can lie on different threads.
import { dirname } from 'node:path';
import { badFile, InputError } from '../lib/errors.ts';
import {
  isLegacy,
  readReads,
  READS_KIND,
  type ChunkInfo,
} from '../lib/exchange/chunks/reads-file.ts';
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { readStreamInfo } from '../lib/exchange/ipc/stream.ts';
import { readManifest, type ModelManifest } from '../lib/exchange/model-manifest.ts';
import type { Reason } from '../lib/exchange/results/labels.ts';
import type { ExampleRead } from '../lib/exchange/results/sample.ts';
import { readJson } from '../lib/files/json.ts';
import type { TableBlock } from '../lib/formats/tables/write.ts';
import type { readContigs } from '../lib/inputs/annotation/known-contigs.ts';
import type { mergeOptions } from '../lib/options/calling.ts';
import type { OptionValues } from '../lib/options/declare.ts';
import type { Give } from '../lib/passes/passes.ts';
import { detectorCall, reasonOfCalls, type CallRules } from './calls.ts';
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
    const rows = new SampleRows(split, manifest?.route, give);
    const tallies = new SampleTallies(split);
    const examples: Drawn[] = [];
    if (part === 'aside') this.#mergeAside(rows, tallies);
    else this.#mergeChunk(part, rows, tallies, examples);
    rows.flush();
    give({ counts: tallies.counts, examples });
  }

  #mergeAside(rows: SampleRows, { qc, ownership }: SampleTallies): void {
    for (const read of readReads(this.#aside)) {
      if (read.reason === 'length_only') {
        read.reason = this.#ownership.faultOf(read, ownership) ?? read.reason;
      }
      const labelled = { read, reason: read.reason as Reason, calls: [] };
      rows.write(labelled);
      qc.add(labelled);
    }
  }

  #mergeChunk(
    chunk: CalledChunk,
    rows: SampleRows,
    tallies: SampleTallies,
    examples: Drawn[],
  ): void {
    const { signalFiles, extracted } = readStreamInfo<ChunkInfo>(chunk.tails, { kind: READS_KIND });
    if (!extracted) throw badFile(chunk.tails, 'this chunk is not extracted', 'Run extract on it.');
    const { route } = extracted;
    if ((route === 'pore') !== (this.#facts.manifest?.route === 'pore')) {
      const cause = 'this chunk was extracted for another model';
      throw badFile(chunk.tails, cause, "Run extract with the model's route.");
    }
    const rules = this.#rules;
    const rawExamples = new Map(extracted.examples.map((example) => [example.name, example]));
    const queue = route === 'pore' ? undefined : new WindowQueue(chunk.calls!);
    tallies.qc.counts.readsWithoutMoves += extracted.readsWithoutMoves;

    for (const read of readReads(chunk.tails)) {
      const found = queue?.take(read.windowCount) ?? [];
      read.reason ||= this.#ownership.faultOf(read, tallies.ownership) ?? '';
      const windows = read.reason ? [] : found;
      const called =
        route === 'pore'
          ? poreCalls(read, rules, rules.threshold)
          : route === 'sliding'
            ? slidingCalls(windows, read, rules)
            : windows.map((window) => detectorCall(window, read, rules));
      const calls = outsideLinkers(called, read);
      const reason = read.reason || reasonOfCalls(calls);
      const labelled = { read, reason, calls, signalFile: signalFiles[read.signalFile] };
      rows.write(labelled);
      tallies.qc.add(labelled);
      if (!read.reason) tallies.designs.add(labelled, rows.segments);
      const raw = (read.windowCount > 0 || read.candidates) && rawExamples.get(read.name);
      if (!raw) continue;
      const isDrawn = windows.length > 0 || calls.length > 0;
      examples.push({
        name: raw.name,
        example: isDrawn ? toExample(labelled, raw, route) : undefined,
      });
    }
    queue?.expectEnd();
  }
}
