// Takes a read's calls from an earlier chunk, wherever the read went into that one exactly as it
// goes into this. Earlier chunks are those of `foxtail watch`, and those of split's head start.
import { newRead, type Read } from '../lib/exchange/chunks/read.ts';
import { readChunk } from '../lib/exchange/chunks/reads-file.ts';
import type { Chunk, ChunkInfo, RawExample } from '../lib/exchange/chunks/reads-file.ts';
import { CALLS_FORMAT, joinCalls, type Calls } from '../lib/exchange/chunks/windows-file.ts';
import { readStream } from '../lib/exchange/ipc/stream.ts';
import { CLASS_COUNT } from '../lib/model/interface.ts';
import { ExampleSample } from '../lib/tail/examples.ts';

export interface EarlierChunk {
  chunk: string;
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

interface Recalled {
  read: Read;
  /** Its windows are those of `calls` from `first` on. */
  calls: Calls;
  first: number;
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

function calledReads(source: EarlierChunk): Recalled[] {
  const { info, reads } = readChunk(source.tails);
  const examples = new Map(info.extracted!.examples.map((example) => [example.name, example]));
  const calls = joinCalls([...readStream(source.calls, CALLS_FORMAT)]);
  let windows = 0;
  const called = reads.map((read) => {
    const first = (windows += read.windowCount) - read.windowCount;
    return { read, calls, first, example: examples.get(read.name) };
  });
  if (windows !== calls.start.length) throw new Error(`${source.calls} does not match its tails`);
  return called;
}

/** By row of the chunk. */
export function recall({ info, reads }: Chunk, earlier?: Earlier): Map<number, Recalled> {
  const found = new Map<number, Recalled>();
  if (!earlier?.chunks.length) return found;
  const rows = new Map(reads.map(({ name }, row) => [name, row]));
  for (const source of earlier.chunks) {
    const before = readChunk(source.chunk);
    if (settingsOf(before.info) !== settingsOf(info)) continue;
    calledReads(source).forEach((called, index) => {
      const then = before.reads[index]!;
      const row = rows.get(then.name);
      if (row === undefined) return;
      const now = reads[row]!;
      if (earlier.signal[now.signalFile] !== source.signal[then.signalFile]) return;
      if ((now.isProbed && !then.isProbed) || !isAlike(now, then)) return;
      const { signalFile, decision, isProbed, umi } = now;
      Object.assign(called.read, { signalFile, decision, isProbed, umi });
      if (!isProbed) called.read.interruption = '';
      found.set(row, called);
    });
  }
  // The report draws a few reads of each chunk. One whose signal was not kept is read again.
  const drawn = new ExampleSample<number>();
  for (const [row, { read }] of found) {
    if (read.windowCount > 0 || read.candidates) drawn.offer(read.name, () => row);
  }
  for (const row of drawn.values()) if (!found.get(row)!.example) found.delete(row);
  return found;
}

interface Results {
  calls: Calls;
  examples: RawExample[];
}

/** The results of all a chunk's reads, given those of the reads that were not recalled. */
export function withRecalled(
  reads: Read[],
  recalled: Map<number, Recalled>,
  fresh: Results,
): Results {
  if (recalled.size === 0) return fresh;
  const examples = new ExampleSample<RawExample>();
  for (const example of fresh.examples) examples.offer(example.name, () => example);
  const windows = reads.reduce((sum, { windowCount }) => sum + windowCount, 0);
  const start = new Float64Array(windows);
  const probabilities = new Float32Array(windows * CLASS_COUNT);
  const next = { calls: fresh.calls, first: 0, example: undefined };
  let written = 0;
  reads.forEach(({ name, windowCount }, row) => {
    const { calls, first, example } = recalled.get(row) ?? next;
    for (let at = first; at < first + windowCount; at++, written++) {
      start[written] = calls.start[at]!;
      for (let label = 0; label < CLASS_COUNT; label++) {
        probabilities[written * CLASS_COUNT + label] =
          calls.probabilities[at * CLASS_COUNT + label]!;
      }
    }
    if (calls === fresh.calls) next.first += windowCount;
    if (example) examples.offer(name, () => example);
  });
  return { calls: { start, probabilities }, examples: examples.values() };
}
