// Labels every read of a sample and writes its tables: the chunks in order, then the reads set aside.
import { dirname } from 'node:path';
import { isLegacy, readChunk, readReads, READS_KIND } from '../lib/exchange/chunks/reads-file.ts';
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { CALLS_FORMAT } from '../lib/exchange/chunks/windows-file.ts';
import { badFile, InputError } from '../lib/errors.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { readJson, writeJson } from '../lib/files/json.ts';
import { log } from '../lib/log.ts';
import { readManifest } from '../lib/exchange/model-manifest.ts';
import type { mergeOptions } from '../lib/options/calling.ts';
import type { OptionValues } from '../lib/options/declare.ts';
import type { Reason } from '../lib/exchange/results/labels.ts';
import { sampleFiles } from '../lib/exchange/results/layout.ts';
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
  const { info, reads } = readChunk(tailsPath);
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

  for (const read of reads) {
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

export async function mergeSample(options: MergeOptions): Promise<SampleQc> {
  const split = readJson<SplitSummary>(options.split);
  const needsModel = split.compositionMeasured !== false;
  if (needsModel && !options.model) throw new InputError('A sample with signal needs --model.');
  const manifest = needsModel ? readManifest(dirname(options.model!)) : undefined;
  const tailsPaths = inChunkOrder(options.tails, READS_KIND, split);
  const callsPaths =
    manifest?.route === 'pore' ? [] : inChunkOrder(options.calls, CALLS_FORMAT.kind, split);
  const rules = {
    ...options,
    isLegacy: isLegacy(split.tailSource),
    threshold: manifest?.pore?.threshold ?? 0,
  };
  const files = sampleFiles(options.outdir, options.prefix);

  const ownership = await Ownership.open(split, dirname(options.split), options);
  const tables = new SampleTables(files, split, manifest?.route);
  const counter = new QcCounter(split);
  const designs = new SampleDesigns(files.segments, split);
  const examples = new ExampleSample<ExampleRead>();
  try {
    for (const [index, tailsPath] of tailsPaths.entries()) {
      mergeChunk(tailsPath, callsPaths[index], rules, {
        ownership,
        tables,
        counter,
        designs,
        examples,
      });
    }
    for (const read of readReads(options.aside)) {
      if (read.reason === 'length_only') read.reason = ownership.faultOf(read) ?? read.reason;
      const labelled = { read, reason: read.reason as Reason, calls: [] };
      tables.write(labelled);
      counter.add(labelled);
    }
    if (counter.reads !== split.reads) {
      const cause = `split counted ${split.reads} reads, but ${counter.reads} reached merge`;
      throw badFile(options.split, cause, 'Run this sample again from the start.');
    }

    const { qc, warnings } = counter.summarise(manifest);
    const ofDesigns = designs.summarise();
    Object.assign(qc, ofDesigns.qc);
    const ownWarnings = [...ownership.warnings(), ...ofDesigns.warnings];
    qc.warnings.push(...ownWarnings);
    for (const warning of [...warnings, ...ownWarnings]) log.warn(`${split.sample}: ${warning}`);
    writeFileAtomic(files.examples, `${JSON.stringify(examples.values())}\n`);
    writeJson(files.qc, qc);
    designs.table?.commit();
    tables.commit();
    return qc;
  } finally {
    designs.table?.discard();
    tables.discard();
  }
}
