// Takes a read's calls from an earlier chunk, wherever the read went into that one exactly as it
// goes into this. Earlier chunks are those of `foxtail watch`, and those of split's head start.
import { newRead, type Read } from '../lib/exchange/chunks/read.ts';
import { readChunk, readPlaces } from '../lib/exchange/chunks/reads-file.ts';
import type { ChunkInfo, RawExample } from '../lib/exchange/chunks/reads-file.ts';
import { CALLS_FORMAT, joinCalls, type Calls } from '../lib/exchange/chunks/windows-file.ts';
import { readStream } from '../lib/exchange/ipc/stream.ts';
import { CLASS_COUNT } from '../lib/model/interface.ts';
import { ExampleSample } from '../lib/tail/examples.ts';

export interface EarlierChunk {
  /** Its reads as they went in. Not needed where they are copies of the present ones. */
  chunk?: string;
  tails: string;
  calls: string;
  /** The ids of its signal files. */
  signal: string[];
}

export interface Earlier {
  chunks: EarlierChunk[];
  /** The ids of the present chunk's signal files. */
  signal: string[];
}

/** How many of a chunk's reads were called now, and how many before. */
export interface ChunkWork {
  called: number;
  recalled: number;
}

/** Some windows that follow each other in `calls`. */
interface Stretch {
  calls: Calls;
  start: number;
  end: number;
}

interface Known extends Stretch {
  /** The read as it went in, and as it came out. */
  given?: Read;
  called: Read;
  /** The id of its signal file. */
  signal: string;
  example?: RawExample;
}

/** These depend on the sample's other files, and change no call. */
const OF_SAMPLE = new Set<keyof Read>(['signalFile', 'decision', 'isProbed', 'umi']);
const COMPARED = (Object.keys(newRead('')) as (keyof Read)[]).filter((key) => !OF_SAMPLE.has(key));

// As in read-columns.ts, a test for each field is many times as fast as a loop over them.
const isAlike = new Function(
  'now, then',
  `return ${COMPARED.map((key) => `Object.is(now.${key}, then.${key})`).join(' && ')};`,
) as (now: Read, then: Read) => boolean;

const settingsOf = ({ library, tailSource, tailDesigns }: ChunkInfo): string =>
  JSON.stringify([library, tailSource, tailDesigns]);

/** By the id of a signal file, the first and the last of its rows that a chunk reads. */
type RowSpans = Map<string, [first: number, last: number]>;

function spansOf(chunk: string, signal: string[]): RowSpans {
  const spans: RowSpans = new Map();
  for (const { signalFile, signalRow } of readPlaces(chunk)) {
    // Reads are in the order of their files and rows.
    for (let start = 0, end; start < signalFile.length; start = end) {
      const id = signal[signalFile[start]!]!;
      end = signalFile.lastIndexOf(signalFile[start]!) + 1;
      spans.set(id, [spans.get(id)?.[0] ?? signalRow[start]!, signalRow[end - 1]!]);
    }
  }
  return spans;
}

function overlaps(spans: RowSpans, id: string, first: number, last: number): boolean {
  const span = spans.get(id);
  return span !== undefined && first <= span[1] && last >= span[0];
}

/** A signal file may hold the reads of many chunks, so only those within `wanted` are kept. */
function knownReads(source: EarlierChunk, settings: string, wanted: RowSpans): Known[] {
  const spans = [...spansOf(source.tails, source.signal)];
  if (!spans.some(([id, span]) => overlaps(wanted, id, ...span))) return [];
  const { info, reads } = readChunk(source.tails);
  if (settingsOf(info) !== settings) return [];
  const before = source.chunk === undefined ? [] : readChunk(source.chunk).reads;
  const examples = new Map(info.extracted!.examples.map((example) => [example.name, example]));
  const calls = joinCalls([...readStream(source.calls, CALLS_FORMAT)]);
  let end = 0;
  const known = reads.map((called, row) => ({
    calls,
    start: end,
    end: (end += called.windowCount),
    given: before[row],
    called,
    signal: source.signal[called.signalFile]!,
    example: examples.get(called.name),
  }));
  if (end !== calls.start.length) throw new Error(`${source.calls} does not match its tails`);
  return known.filter(({ signal, called: { signalRow: row } }) =>
    overlaps(wanted, signal, row, row),
  );
}

/** For one chunk. */
export class Recall {
  /** Those that `swapIn` gave in the place of the chunk's own. */
  readonly swapped = new Map<Read, Known>();
  readonly work: ChunkWork = { called: 0, recalled: 0 };
  readonly #signal: string[];
  readonly #known = new Map<string, Known[]>();
  readonly #examples = new ExampleSample<RawExample | undefined>();
  /** All the chunk's windows in order. One without `calls` is of those that are classified now. */
  readonly #stretches: (Omit<Stretch, 'calls'> & Partial<Stretch>)[] = [];
  #freshWindows = 0;

  constructor(chunk: string, info: ChunkInfo, earlier: Earlier = { chunks: [], signal: [] }) {
    const { chunks, signal } = earlier;
    this.#signal = signal;
    if (chunks.length === 0) return;
    const [settings, wanted] = [settingsOf(info), spansOf(chunk, signal)];
    for (const known of chunks.flatMap((source) => knownReads(source, settings, wanted))) {
      const { name } = known.called;
      const others = this.#known.get(name);
      this.#known.set(name, others ? [known, ...others] : [known]);
    }
  }

  /** How many names of earlier reads are held. */
  get size(): number {
    return this.#known.size;
  }

  *swapIn(batches: Iterable<Read[]>): Generator<Read[]> {
    for (const reads of batches) {
      yield this.size > 0 ? reads.map((read) => this.#swap(read)) : reads;
    }
  }

  /** Takes every read of the chunk once it has its windows, in order. */
  follow(reads: Read[]): void {
    for (const read of reads) {
      const known = this.swapped.get(read);
      this.work[known ? 'recalled' : 'called']++;
      if (known) this.#addStretch(known.calls, known.start, known.end);
      else
        this.#addStretch(undefined, this.#freshWindows, (this.#freshWindows += read.windowCount));
    }
  }

  /** The chunk's examples, given those of the reads that were called now. */
  withExamples(fresh: RawExample[]): RawExample[] {
    const all = new ExampleSample<RawExample>();
    for (const example of [...fresh, ...this.#examples.values()]) {
      if (example) all.offer(example.name, () => example);
    }
    return all.values();
  }

  /** The same for its calls. */
  withCalls(fresh: Calls): Calls {
    return joinCalls(
      this.#stretches.map(({ calls = fresh, start, end }) => ({
        start: calls.start.subarray(start, end),
        probabilities: calls.probabilities.subarray(start * CLASS_COUNT, end * CLASS_COUNT),
      })),
    );
  }

  #swap(now: Read): Read {
    const known = this.#known
      .get(now.name)
      ?.find(
        ({ given, signal }) =>
          signal === this.#signal[now.signalFile] &&
          (!given || ((given.isProbed || !now.isProbed) && isAlike(now, given))),
      );
    if (!known) return now;
    const { called, example } = known;
    // The report draws a few reads of each chunk. One whose signal was not kept is read again.
    const hasWindows = called.windowCount > 0 || called.candidates !== '';
    if (hasWindows && this.#examples.offer(now.name, () => example) && !example) return now;
    called.signalFile = now.signalFile;
    called.decision = now.decision;
    called.isProbed = now.isProbed;
    called.umi = now.umi;
    if (!now.isProbed) called.interruption = '';
    this.swapped.set(called, known);
    return called;
  }

  #addStretch(calls: Calls | undefined, start: number, end: number): void {
    const last = this.#stretches.at(-1);
    if (last && last.calls === calls && last.end === start) last.end = end;
    else if (end > start) this.#stretches.push({ calls, start, end });
  }
}
