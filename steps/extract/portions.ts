// A chunk's reads, a portion at a time, each with the open file that holds its signal. The
// portions of remote files are fetched while earlier ones are decoded.
import { designFor } from '../lib/design/design.ts';
import { reachOf } from '../lib/design/locate.ts';
import { badFile } from '../lib/errors.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { ChunkInfo, ChunkStream, RemoteChunkFile } from '../lib/exchange/chunks/reads-file.ts';
import { READS_AT_ONCE } from '../lib/exchange/chunks/reads-file.ts';
import type { ByteRange } from '../lib/files/ranges.ts';
import { decodeLayout, MappedPod5File, type MappedRead } from '../lib/formats/pod5/mapped.ts';
import { forCellsIn } from '../lib/formats/pod5/signal-cells.ts';
import { openSignalFile } from '../lib/formats/signal/open.ts';
import type { SignalFile } from '../lib/formats/signal/source.ts';
import { loadDecompressor } from '../lib/formats/zstd/codec.ts';
import { FURTHEST_SAMPLES } from '../lib/pore/survey.ts';
import { ahead } from '../lib/remote/ahead.ts';
import { admitLocation, isFetchable } from '../lib/remote/location.ts';
import { checkUnchanged } from '../lib/remote/object.ts';
import { PartialFile } from '../lib/remote/partial.ts';
import { leadingSamples } from './finder/find.ts';

const PORTION_BYTES = 8 * 2 ** 20;
const BYTES_AHEAD = 48 * 2 ** 20;
const PORTIONS_AHEAD = 32;

interface Portion {
  reads: Read[];
  bytes: number;
  /** Portions of one local file share it. */
  localPath?: string;
  add(read: Read): void;
  isFull(): boolean;
  /** Fetches the signal, if it is remote, and gives the way to open it. */
  prepare(stop: AbortSignal): Promise<() => Promise<SignalFile>>;
}

/** The samples that extract may ask for. The finder has no tail to go by yet. */
function spanOf(read: Read, mapped: MappedRead, info: ChunkInfo): [number, number] {
  const design = designFor(info.tailDesigns ?? [], read.contig);
  const reach = FURTHEST_SAMPLES + (design ? reachOf(design) : 0);
  const [start, end] =
    info.tailSource === 'foxtail'
      ? [read.segmentStart, read.segmentStart + leadingSamples(mapped)]
      : [read.tailStart, read.tailEnd];
  return [start - reach, end + reach];
}

function localPortion(path: string): Portion {
  const reads: Read[] = [];
  return {
    reads,
    // There is nothing to fetch, so none is made ahead of its turn.
    bytes: BYTES_AHEAD,
    localPath: path,
    add: (read) => void reads.push(read),
    isFull: () => reads.length === READS_AT_ONCE,
    prepare: async () => () => openSignalFile(path),
  };
}

function remotePortion(file: RemoteChunkFile, info: ChunkInfo): Portion {
  const rows = new Map<number, MappedRead>();
  const ranges: ByteRange[] = [];
  return {
    reads: [],
    bytes: 0,
    add(read) {
      const id = (read.parentId || read.name).toLowerCase();
      const layout = decodeLayout(file.layouts[read.signalRow]!, file.runs);
      const mapped = { ...layout, id, endReason: read.endReason };
      rows.set(read.signalRow, mapped);
      this.reads.push(read);
      if (read.reason || read.tailType === 'unidentified') return;
      forCellsIn(mapped.cells ?? [], ...spanOf(read, mapped, info), (cell) => {
        ranges.push(cell);
        this.bytes += cell.length;
      });
    },
    isFull() {
      return this.bytes >= PORTION_BYTES;
    },
    async prepare(stop) {
      const bytes = new PartialFile(file.object);
      await bytes.fetch(ranges, stop);
      // After the signal, so that a change while it was being fetched is seen too.
      await checkUnchanged(file.object, stop);
      return async () => new MappedPod5File(file, rows, bytes, await loadDecompressor());
    },
  };
}

function newPortion(path: string, number: number, info: ChunkInfo): Portion {
  if (!isFetchable(path)) return localPortion(path);
  const remote = info.remoteFiles?.[number];
  if (remote?.object.location === path) return remotePortion(remote, info);
  throw badFile(path, 'it was not indexed at this URL', "Give the chunk's files in order.");
}

/** Adds the reads from `start` on for as long as they belong, and gives the first that does not. */
function fill(portion: Portion, file: number, reads: Read[], start: number): number {
  let next = start;
  while (next < reads.length && reads[next]!.signalFile === file && !portion.isFull()) {
    portion.add(reads[next++]!);
  }
  return next;
}

function* planPortions({ info, batches }: ChunkStream, signal: string[]): Generator<Portion> {
  const paths = signal.map(admitLocation);
  let portion: Portion | undefined;
  let file = 0;
  for (const reads of batches) {
    let next = portion ? fill(portion, file, reads, 0) : 0;
    while (next < reads.length) {
      if (portion) yield portion;
      const { signalFile } = reads[next]!;
      if (!(signalFile >= file && paths[signalFile])) {
        throw new Error(`${info.name} is not in the order of its files`);
      }
      file = signalFile;
      portion = newPortion(paths[file]!, file, info);
      next = fill(portion, file, reads, next);
    }
  }
  if (portion) yield portion;
}

export async function* portionsOf(
  chunk: ChunkStream,
  signal: string[],
): AsyncGenerator<{ file: SignalFile; reads: Read[] }> {
  const prepared = ahead(
    planPortions(chunk, signal),
    BYTES_AHEAD,
    async (portion, stop) => ({ portion, open: await portion.prepare(stop) }),
    ({ bytes }) => Math.max(bytes, BYTES_AHEAD / PORTIONS_AHEAD),
  );
  let held: { file: SignalFile; localPath?: string } | undefined;
  try {
    for await (const { portion, open } of prepared) {
      const { reads, localPath } = portion;
      if (!localPath || localPath !== held?.localPath) {
        held?.file.close();
        held = undefined;
        held = { file: await open(), localPath };
      }
      yield { file: held.file, reads };
    }
  } finally {
    held?.file.close();
  }
}
