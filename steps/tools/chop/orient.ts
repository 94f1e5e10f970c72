// `foxtail orient`: trims and orients full-length cDNA reads, and splits fused ones.
import { availableParallelism } from 'node:os';
import { badFile, InputError } from '../../lib/errors.ts';
import { log } from '../../lib/log.ts';
import { counted } from '../../lib/wording.ts';
import { STREAMS, type ChopSettings, type Stream } from './chop.ts';
import { hasQuality } from '../../lib/formats/fastq.ts';
import { isPipe, listInputs, readBatches, STANDARD_STREAM } from './input.ts';
import type { ChopOptions } from './options.ts';
import { openSink, refuseClashes, type Sink } from './output.ts';
import { tuneEValue } from './profiles/tune.ts';
import { loadProtocol, type Protocol } from './protocol.ts';
import { addTally, formatStats, type Tally } from './stats.ts';
import { logSummary } from './summary.ts';
import { chopAll } from './threads.ts';
import { sampleReads, tuneCutoff, type Tuning } from './tune.ts';

/** The one thread that reads and writes cannot feed many more. */
const MAX_DEFAULT_THREADS = 4;
const PER_READ_HEADER = 'Read\tLength\tStatus\tStart\tEnd\tStrand\n';

type Sinks = Map<Stream | 'stats' | 'pdf', Sink>;

/** pychopper's default is phmm and ours edlib, so phmm is also taken where only it makes sense. */
function methodOf({ method, hmm, cutoff = 0 }: ChopOptions): ChopOptions['method'] {
  if (method !== undefined) return method;
  if (hmm !== undefined) return 'phmm';
  if (cutoff <= 1) return 'edlib';
  log.warn(`-q ${cutoff} can only be an E-value, so -m phmm is used.`);
  return 'phmm';
}

/** Of -g and -b, the method decides which is used, as in pychopper. */
function settle(given: ChopOptions): ChopOptions & { output: string } {
  const options = { ...given, method: methodOf(given), output: given.output ?? STANDARD_STREAM };
  if (options.hmm !== undefined && options.method === 'edlib') {
    log.warn('-m edlib cannot search for profiles, so -g is not used.');
    return { ...options, hmm: undefined };
  }
  if (options.hmm !== undefined && options.primers !== undefined) {
    log.warn('-g gives the primers as profiles, so -b is not used.');
  }
  return options;
}

function checkOptions(options: ChopOptions): void {
  if (options.cutoff === undefined && options.tuneReads <= 0) {
    throw new InputError(
      `-Y ${options.tuneReads} leaves no reads to tune the cutoff on. Give it with -q.`,
    );
  }
  if (options.cutoff === undefined && isPipe(options.reads)) {
    throw new InputError('Tuning reads the input twice. Give a file, or the cutoff with -q.');
  }
}

async function tune(inputs: string[], protocol: Protocol, options: ChopOptions): Promise<Tuning> {
  const sample = await sampleReads(
    readBatches(inputs, options.batchSize),
    Math.ceil(options.tuneReads),
  );
  const reads = sample.filter((read) => hasQuality(read, options.minQuality));
  const tuning = (protocol.profiles ? tuneEValue : tuneCutoff)(protocol, reads, options.tuneSteps);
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
  const options = settle(given);
  checkOptions(options);
  const protocol = await loadProtocol(options);
  const inputs = listInputs(options.reads);
  const outputs = [...STREAMS, 'stats' as const, 'pdf' as const].filter(
    (name) => options[name] !== undefined,
  );
  refuseClashes(
    [...inputs, options.primers ?? [], given.hmm ?? [], options.config ?? []].flat(),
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
    if (options.pdf !== undefined) {
      const { formatReport } = await import('./report/report.ts');
      await sinks.get('pdf')!.write(formatReport(options.pdf, { tally, settings, tuning }));
    }
    for (const sink of sinks.values()) await sink.commit();
    logSummary(tally, settings);
  } finally {
    for (const sink of sinks.values()) sink.discard();
  }
}
