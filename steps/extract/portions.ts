// A chunk's reads, a portion at a time, each with the open file that holds its signal. A local
// file is one portion. The portions of remote files are fetched while earlier ones are decoded.
import { designFor } from '../lib/design/design.ts';
import { reachOf } from '../lib/design/locate.ts';
import { badFile } from '../lib/errors.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { Chunk, ChunkInfo, RemoteChunkFile } from '../lib/exchange/chunks/reads-file.ts';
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

function remotePortion(
  file: RemoteChunkFile,
  info: ChunkInfo,
): Portion & { add(read: Read): void } {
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
    async prepare(stop) {
      const bytes = new PartialFile(file.object);
      await bytes.fetch(ranges, stop);
      // After the signal, so that a change while it was being fetched is seen too.
      await checkUnchanged(file.object, stop);
      return async () => new MappedPod5File(file, rows, bytes, await loadDecompressor());
    },
  };
}

function* remotePortions(
  file: RemoteChunkFile,
  reads: Read[],
  info: ChunkInfo,
): Generator<Portion> {
  let portion = remotePortion(file, info);
  for (const read of reads) {
    if (portion.bytes >= PORTION_BYTES) {
      yield portion;
      portion = remotePortion(file, info);
    }
    portion.add(read);
  }
  yield portion;
}

function* planPortions({ info, reads }: Chunk, signal: string[]): Generator<Portion> {
  let next = 0;
  for (const [number, path] of signal.map(admitLocation).entries()) {
    const first = next;
    while (reads[next]?.signalFile === number) next++;
    const own = reads.slice(first, next);
    const remote = info.remoteFiles?.[number];
    if (!isFetchable(path)) {
      yield { reads: own, bytes: 0, prepare: async () => () => openSignalFile(path) };
    } else if (remote?.object.location === path) {
      yield* remotePortions(remote, own, info);
    } else {
      throw badFile(path, 'it was not indexed at this URL', "Give the chunk's files in order.");
    }
  }
  if (next !== reads.length) throw new Error(`${info.name} is not in the order of its files`);
}

export async function* portionsOf(
  chunk: Chunk,
  signal: string[],
): AsyncGenerator<{ file: SignalFile; reads: Read[] }> {
  const prepared = ahead(
    planPortions(chunk, signal),
    BYTES_AHEAD,
    async (portion, stop) => ({ reads: portion.reads, open: await portion.prepare(stop) }),
    ({ bytes }) => Math.max(bytes, BYTES_AHEAD / PORTIONS_AHEAD),
  );
  for await (const { reads, open } of prepared) {
    const file = await open();
    try {
      yield { file, reads };
    } finally {
      file.close();
    }
  }
}
