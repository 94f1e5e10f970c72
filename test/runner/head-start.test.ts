// Early chunks, made here at will, against the same final chunks called from nothing.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { indexSignal } from '../../steps/index/index-signal.ts';
import { newRead } from '../../steps/lib/exchange/chunks/read.ts';
import { readBatches, readChunk, writeChunk } from '../../steps/lib/exchange/chunks/reads-file.ts';
import { chunkFile, type PlannedChunk } from '../../steps/lib/exchange/chunks/split-summary.ts';
import { CALLS_FORMAT } from '../../steps/lib/exchange/chunks/windows-file.ts';
import { writeStream } from '../../steps/lib/exchange/ipc/stream.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { prepareModel } from '../../steps/model/prepare.ts';
import { callChunk, releaseModels, type ChunkTask } from '../../steps/runner/chunk.ts';
import { Recall } from '../../steps/runner/recall.ts';
import { HeadStart, type HeadStartNews } from '../../steps/split/head-start.ts';
import type { CataloguedFile } from '../../steps/split/signal-catalogue.ts';
import { splitSample, type SplitOptions } from '../../steps/split/split.ts';
import { CALIBRATION, plain, poreRead } from '../support/pore-signal.ts';
import { scratch } from '../support/run.ts';
import { bamOf, pod5Of, recordOf } from '../support/sample.ts';
import { testId } from '../support/signal.ts';

afterAll(releaseModels);

/** Copies of 30 tails, of which two in three have a residue. */
function decoratedReads(count: number) {
  const tails = Array.from({ length: 30 }, (_, at) =>
    poreRead('rna004', plain(20 + at) + 'ACG'[at % 3] + plain(30), seededRandom('early', at)),
  );
  const all = Array.from({ length: count }, (_, at) => ({
    id: testId('early', at),
    ...tails[at % 30]!,
  }));
  return {
    reads: all.map(({ id, samples }) => ({
      read_id: id,
      samples,
      calibration_offset: CALIBRATION.offset,
      calibration_scale: CALIBRATION.scale,
    })),
    records: all.map(({ id, start, end }) => recordOf(id, {}, { start, end, length: 60 })),
  };
}

function shuffled<Item>(items: Item[], seed: string) {
  const random = seededRandom('head start', seed);
  const keyed = items.map((item) => ({ item, key: random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

test.each(['builtin', 'pore'])(
  'a chunk has the same bytes with early calls, by %s',
  async (model) => {
    const { reads, records } = decoratedReads(900);
    const [outdir, folder, bams, modelDir] = [scratch(), scratch(), scratch(), scratch()];
    const mixed = shuffled(records, model);
    // Only the first two are large enough for an early chunk. The last repeats a read of the first.
    const parts = [mixed.slice(0, 300), mixed.slice(300, 700), [...mixed.slice(700), mixed[0]!]];
    parts.forEach((part, at) => bamOf(part, undefined, join(bams, `${at}.bam`)));
    const signal = [await pod5Of(reads.slice(0, 500)), await pod5Of(reads.slice(500))];
    const index = join(scratch(), 'index.arrow');
    await indexSignal({ signal, origins: [], output: index, skipBadFiles: false });
    const news: HeadStartNews[] = [];
    const headStart = { folder, wanted: Int32Array.of(9), threads: 2 };
    const given = { sample: 's', reads: [bams], barcodes: [], partSize: 350, minMapq: 1 };
    const options = { ...given, index: [index], outdir, headStart } as unknown as SplitOptions;
    const { chunks } = await splitSample(options, (one) => news.push(one));

    const { route } = await prepareModel({ model, library: 'drs', outdir: modelDir } as never);
    async function call(
      within: string,
      { name, signal }: PlannedChunk,
      earlier?: ChunkTask['earlier'],
    ) {
      const [tails, calls] = [join(scratch(), 'tails'), join(scratch(), 'calls')];
      const files = { chunk: join(within, chunkFile(name)), signal, tails, calls };
      const task = {
        ...files,
        route,
        modelDir,
        device: 'cpu',
        basecallGroup: '',
        earlier,
      } as const;
      return { ...files, name, work: await callChunk(task) };
    }
    const early = [];
    for (const one of news) if ('early' in one) early.push(await call(folder, one.early));
    expect(early.map(({ work }) => work.called)).toEqual([300, 400]);

    let recalled = 0;
    for (const chunk of chunks) {
      const { overlapping } = news
        .filter((one) => 'final' in one)
        .find(({ final }) => final === chunk.name)!;
      const sources = early
        .filter(({ name }) => overlapping.includes(name))
        .map((one) => ({ ...one, chunk: undefined }));
      const helped = await call(outdir, chunk, { signal: chunk.signal, chunks: sources });
      const alone = await call(outdir, chunk);
      expect(readFileSync(helped.tails).equals(readFileSync(alone.tails))).toBe(true);
      expect(readFileSync(helped.calls).equals(readFileSync(alone.calls))).toBe(true);
      expect(helped.work.recalled + helped.work.called).toBe(chunk.reads);
      expect(readChunk(alone.tails).info.extracted!.examples).toHaveLength(24);
      recalled += helped.work.recalled;
    }
    // Those that the report may draw are read again.
    expect(recalled).toBeGreaterThan(450);
  },
);

test('a chunk holds only those earlier reads that lie among its own rows', async () => {
  const info = {
    ...({ sample: 's', name: 'c', library: 'drs', tailSource: 'dorado', signalFiles: [] } as const),
    extracted: { route: 'pore' as const, readsWithoutMoves: 0, examples: [] },
  };
  /** `spans` has a first row and an end for each signal file. */
  async function chunkOf(signal: string[], ...spans: [number, number][]) {
    const reads = spans.flatMap(([first, end], signalFile) =>
      Array.from({ length: end - first }, (_, at) => ({
        ...newRead(`${signal[signalFile]}${first + at}`),
        signalFile,
        signalRow: first + at,
      })),
    );
    const [tails, calls] = [join(scratch(), 'tails'), join(scratch(), 'calls')];
    await writeChunk(tails, { info, reads });
    await writeStream(calls, CALLS_FORMAT, null, () => {});
    return { tails, calls, signal };
  }
  const present = await chunkOf(['a', 'b'], [4000, 9000], [0, 10]);
  const chunks = [
    await chunkOf(['a'], [0, 4000]),
    await chunkOf(['b', 'a'], [9, 5000], [4000, 4001]),
    await chunkOf(['a', 'c'], [4500, 20_000], [0, 5000]),
  ];
  const recall = new Recall(present.tails, info, { chunks, signal: present.signal });
  expect(recall.size).toBe(1 + 1 + 4500);
  expect([...recall.swapIn(readBatches(present.tails))].flat()).toHaveLength(5010);
  expect(recall.swapped.size).toBe(recall.size);
});

test('reads in any order give early chunks of few places, each read at most once', async () => {
  const [folder, wanted] = [scratch(), Int32Array.of(0)];
  const files = [{ origin: 'a.pod5', firstPlace: 0, bytes: 1 } as CataloguedFile];
  const names: string[] = [];
  const shared = { sample: 's', library: 'drs', tailSource: 'dorado' } as const;
  const headStart = new HeadStart({ folder, wanted, threads: 2 }, files, shared, (news) => {
    if ('early' in news) names.push(news.early.name);
  });
  // So many that no bucket would fill if every one kept its share of the room.
  const places = shuffled([...new Array(800_000).keys()], 'places').slice(0, 100_000);
  for (const [at, signalRow] of places.entries()) {
    headStart.add({ ...newRead(String(signalRow)), signalRow });
    if (at % 10_000 === 9999) {
      wanted[0] = 1;
      await headStart.feed();
    }
  }
  const rows = names.map((name) =>
    readChunk(join(folder, chunkFile(name))).reads.map(({ signalRow }) => signalRow),
  );
  expect(rows.length).toBeGreaterThanOrEqual(7);
  for (const own of rows) {
    expect(own).toEqual(own.toSorted((a, b) => a - b));
    expect(own.at(-1)! - own[0]!).toBeLessThan(8192);
  }
  expect(new Set(rows.flat()).size).toBe(rows.flat().length);
});
