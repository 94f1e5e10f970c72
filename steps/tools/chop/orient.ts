// `foxtail orient`: trims and orients full-length cDNA reads, and splits fused ones.
import { availableParallelism } from 'node:os';
import { badFile, InputError } from '../../lib/errors.ts';
import { log } from '../../lib/log.ts';
import { counted } from '../../lib/wording.ts';
import { STREAMS, type ChopSettings, type Stream } from './chop.ts';
import { hasQuality } from '../../lib/formats/fastq.ts';
import { listInputs, readBatches, STANDARD_STREAM } from './input.ts';
import type { ChopOptions } from './options.ts';
import { openSink, refuseClashes, type Sink } from './output.ts';
import { loadProtocol, type Protocol } from './protocol.ts';
import { addTally, formatStats, type Tally } from './stats.ts';
import { logSummary } from './summary.ts';
import { chopAll } from './threads.ts';
import { sampleReads, tuneCutoff, type Tuning } from './tune.ts';

/** The one thread that reads and writes cannot feed many more. */
const MAX_DEFAULT_THREADS = 4;
const PER_READ_HEADER = 'Read\tLength\tStatus\tStart\tEnd\tStrand\n';

type Sinks = Map<Stream | 'stats', Sink>;

function checkOptions(options: ChopOptions): void {
  if (options.method === 'phmm' || options.hmm !== undefined) {
    throw new InputError(
      "pychopper's profile-HMM back end (-m phmm, -g) is not offered. Leave those out: " +
        'primers are found by edit distance, as with -m edlib, and -b takes your own.',
    );
  }
  if (options.cutoff === undefined && options.tuneReads === 0) {
    throw new InputError('-Y 0 leaves no reads to tune the cutoff on. Give it with -q.');
  }
  if (options.cutoff === undefined && options.reads === STANDARD_STREAM) {
    throw new InputError('Tuning reads the input twice. Give a file, or the cutoff with -q.');
  }
  if (options.pdf !== undefined) log.warn('No PDF is written (-r). The figures are in -S.');
}

async function tune(inputs: string[], protocol: Protocol, options: ChopOptions): Promise<Tuning> {
  const sample = await sampleReads(readBatches(inputs, options.batchSize), options.tuneReads);
  const reads = sample.filter((read) => hasQuality(read, options.minQuality));
  const tuning = tuneCutoff(protocol, reads, options.tuneSteps);
  log.info(`Cutoff tuned on ${counted(reads.length, 'read')}: -q ${tuning.best.cutoff}`);
  return tuning;
}

async function writeReads(inputs: string[], settings: ChopSettings, sinks: Sinks): Promise<Tally> {
  const { threads = Math.min(availableParallelism(), MAX_DEFAULT_THREADS) } = settings.options;
  const batches = readBatches(inputs, settings.options.batchSize);
  const total: Tally = new Map();
  await sinks.get('perRead')?.write(PER_READ_HEADER);
  for await (const { texts, tally } of chopAll(batches, settings, threads)) {
    addTally(total, tally);
    for (const stream of STREAMS) if (texts[stream]) await sinks.get(stream)!.write(texts[stream]);
  }
  return total;
}

export async function orientReads(given: ChopOptions): Promise<void> {
  const options = { ...given, output: given.output ?? STANDARD_STREAM };
  checkOptions(options);
  const protocol = await loadProtocol(options);
  const inputs = listInputs(options.reads);
  const outputs = [...STREAMS, 'stats' as const].filter((name) => options[name] !== undefined);
  refuseClashes(
    [...inputs, options.primers ?? [], options.config ?? []].flat(),
    outputs.map((name) => options[name]!),
  );

  const sinks: Sinks = new Map();
  try {
    for (const name of outputs) sinks.set(name, openSink(options[name]!));
    const tuning = options.cutoff === undefined ? await tune(inputs, protocol, options) : undefined;
    const settings = { options, protocol, cutoff: options.cutoff ?? tuning!.best.cutoff };
    const tally = await writeReads(inputs, settings, sinks);
    if (tally.size === 0) throw badFile(options.reads, 'it holds no read', 'Check the path.');
    await sinks.get('stats')!.write(formatStats(tally, tuning));
    for (const sink of sinks.values()) await sink.commit();
    logSummary(tally, settings);
  } finally {
    for (const sink of sinks.values()) sink.discard();
  }
}
