// The WebAssembly kernels against the plain versions and the zstd library.
import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { ByteSource } from '../../../steps/lib/files/ranges.ts';
import { decodeRowStart } from '../../../steps/lib/formats/pod5/row-start.ts';
import { maxPackedSize, packVbz, unpackVbz } from '../../../steps/lib/formats/pod5/vbz.ts';
import { loadBackend, loadCompressor } from '../../../steps/lib/formats/zstd/codec.ts';
import { examinePlainly, examineTail, type ExaminedTail } from '../../../steps/lib/kernels/tail.ts';
import { endOfQuiet, lookAt, lookPlainly, type Look } from '../../../steps/lib/pore/look.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { program, testNeeding } from '../../support/needs.ts';

const compress = await loadCompressor();
const decompress = (await loadBackend('wasm'))!;

/** Noise around a level that jumps, with stretches that repeat so that zstd finds matches. */
function signalOf(seed: number, length: number, noise: number, repeats: number) {
  const random = seededRandom('kernels', String(seed));
  const samples = new Int16Array(length);
  for (let index = 0, level = 700; index < length; index++) {
    if (random() < 0.02) level = 700 + 400 * (random() - 0.5);
    samples[index] = level + noise * (random() + random() + random() - 1.5);
    if (random() >= repeats) continue;
    const back = random() < 0.5 ? 1 + (index % 4) : Math.ceil(random() * index);
    const end = Math.min(length, index + 2 ** (9 * random()));
    for (; index < end; index++) samples[index] = samples[index - back] ?? 0;
    index--;
  }
  return samples;
}

const signals = (min: number, max: number, noises: number[]) =>
  fc
    .tuple(
      fc.nat(),
      fc.noBias(fc.integer({ min, max })),
      fc.constantFrom(...noises),
      fc.constantFrom(0, 0.001, 0.03),
    )
    .map((settings) => signalOf(...settings));

/** Reads ranges of one row through the kernel; undefined where it refuses. */
function readerOf(frame: Uint8Array, sampleCount: number) {
  const file = new (class extends ByteSource {
    size = frame.length;
    fill = (target: Uint8Array) => target.set(frame);
    close = () => {};
  })();
  return (start: number, end: number) => {
    const target = new Int16Array(end - start);
    const row = { offset: 0, length: frame.length, sampleCount };
    return decodeRowStart(file, row, start, target) ? target : undefined;
  };
}

const isSame = (a: Int16Array, b: Int16Array) =>
  Buffer.from(a.slice().buffer).equals(Buffer.from(b.slice().buffer));

function unless<Result>(attempt: () => Result) {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}

describe('the start of a row', () => {
  const checkRanges = (encode: typeof compress, numRuns: number) =>
    fc.assert(
      fc.property(
        signals(3000, 90_000, [3, 30, 150]),
        fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 4 }),
        (samples, picks) => {
          const read = readerOf(encode(packVbz(samples)), samples.length);
          for (const pick of [...picks, [0, samples.length]]) {
            const [start, end] = pick.map((n) => n % (samples.length + 1)).sort((a, b) => a - b);
            expect(isSame(read(start, end)!, samples.subarray(start, end))).toBe(true);
          }
        },
      ),
      { numRuns, seed: 1 },
    );

  test('gives any ranges, in any order', () => checkRanges(compress, 150));

  testNeeding([program('zstd')], "reads the zstd program's frames", () => {
    for (const level of ['-3', '-9']) {
      const flags = [level, '--no-check'];
      checkRanges(
        (input) => spawnSync('zstd', [...flags, `--stream-size=${input.length}`], { input }).stdout,
        15,
      );
    }
  });

  test('reads codes of nearly one length, in which two readers may never fall into step', () => {
    const random = seededRandom('kernels', 'even');
    for (let trial = 0; trial < 60; trial++) {
      const kinds = 2 ** (5 + (trial % 3)) - (trial % 2);
      const samples = new Int16Array(4000 + Math.floor(30_000 * random()));
      for (let index = 1; index < samples.length; index++) {
        samples[index] = samples[index - 1] + Math.floor(kinds * random()) - (kinds >> 1);
      }
      const read = readerOf(compress(packVbz(samples)), samples.length);
      expect(isSame(read(0, samples.length)!, samples)).toBe(true);
    }
  });

  test('reads streams whose codes are short in one part and long in another', () => {
    const random = seededRandom('kernels', 'uneven');
    for (let trial = 0; trial < 120; trial++) {
      const samples = new Int16Array(trial % 10 ? 3000 + 20_000 * random() : 115_000);
      const [from, to] = [random(), random()].sort().map((share) => share * samples.length);
      for (let index = 1; index < samples.length; index++) {
        const kinds = (index > from && index < to) === trial % 4 < 2 ? 120 : 3;
        samples[index] = samples[index - 1] + Math.floor(kinds * random()) - (kinds >> 1);
      }
      const read = readerOf(compress(packVbz(samples)), samples.length);
      expect(isSame(read(0, samples.length)!, samples)).toBe(true);
    }
  });

  test('leaves a row of several blocks, and one too small to compress, to the library', () => {
    for (const length of [5, 140_000]) {
      const frame = compress(packVbz(signalOf(1, length, 30, 0)));
      expect(readerOf(frame, length)(0, 1)).toBeUndefined();
    }
  });

  test('refuses a wrong number of samples, however little is asked for', () => {
    const frame = compress(packVbz(signalOf(1, 5000, 30, 0)));
    for (const count of [4999, 5001, 2 ** 26]) expect(readerOf(frame, count)(0, 1)).toBeUndefined();
  });

  test('refuses a frame whose outline is wrong in any bit, or that is longer or shorter', () => {
    for (const length of [5000, 70_000]) {
      const frame = compress(packVbz(signalOf(1, length, 30, 0)));
      expect(readerOf(frame, length)(0, 1)).toBeDefined();
      // The magic number, the flags, the size and the block's header.
      const outline = 4 + 1 + (length < 65_536 ? 2 : 4) + 3;
      const flipped = Array.from({ length: 8 * outline }, (_, bit) =>
        frame.with(bit >> 3, frame[bit >> 3] ^ (1 << (bit & 7))),
      );
      const resized = [0, 4, 7, frame.length - 1].map((end) => frame.subarray(0, end));
      for (const wrong of [...flipped, ...resized, Buffer.concat([frame, frame.subarray(0, 1)])]) {
        expect(readerOf(wrong, length)(0, 1)).toBeUndefined();
      }
    }
  });

  test('damage that the library notices is refused, or lies beyond the samples given', () => {
    const random = seededRandom('kernels', 'damage');
    const seen = { refused: 0, beyond: 0, unnoticed: 0 };
    for (let trial = 0; trial < 30; trial++) {
      const samples = signalOf(trial, 3000, 30, [0, 0.001, 0.03][trial % 3]);
      const count = samples.length;
      const frame = compress(packVbz(samples));
      for (let fault = 0; fault < 300; fault++) {
        // The tables lie at the two ends.
        const span = fault % 3 === 0 ? frame.length : 100;
        const place = (fault % 2 ? 1 : -1) * Math.floor(random() * span);
        const damaged = frame.with(place, 256 * random());
        const byLibrary = unless(() => {
          const whole = new Int16Array(count);
          unpackVbz(decompress(damaged, maxPackedSize(count)), count, 0, whole);
          return whole;
        });
        const read = readerOf(damaged, count);
        const [start, whole] = [500, count].map((end) => unless(() => read(0, end)));
        if (whole) expect(byLibrary && isSame(whole, byLibrary)).toBe(true);
        if (start) expect(isSame(start, (byLibrary ?? samples).subarray(0, 500))).toBe(true);
        seen[!start ? 'refused' : byLibrary ? 'unnoticed' : 'beyond']++;
      }
    }
    for (const count of Object.values(seen)) expect(count).toBeGreaterThan(100);
  });
});

test('a tail is prepared and its moves are found as the plain versions do it', () => {
  const listed = ({ tail, moves, commonest }: ExaminedTail) =>
    [tail, moves, commonest].map((values) => Array.from(values).join());
  const tails = fc.oneof(
    signals(1, 6000, [0, 2, 30, 40_000]),
    fc.int16Array({ minLength: 1, maxLength: 700, size: 'max' }),
    fc.int16Array({ min: -3, max: 3, minLength: 1, maxLength: 60, size: 'max' }),
  );
  const examples = [2 ** 17, 2 ** 17 + 1].map((length): [Int16Array] => [
    signalOf(1, length, 30, 0),
  ]);
  fc.assert(
    fc.property(tails, (raw) => {
      expect(listed(examineTail(raw))).toEqual(listed(examinePlainly(raw)));
    }),
    { numRuns: 1000, seed: 1, examples },
  );
});

test('a tail is clipped alike however its extremes lie among its samples', () => {
  const random = seededRandom('kernels', 'extremes');
  for (let trial = 0; trial < 600; trial++) {
    const length = [63, 64, 65, 8192, 8193][trial] ?? 64 + Math.floor(8200 * random());
    const raw = Int16Array.from({ length }, (_, index) => {
      const noise = Math.floor(3000 * random());
      // Noise, a ramp, and outliers that only every 16th sample or only the last few hold.
      const kinds = [noise, index, index % 16 ? noise : 9 * noise - 9000];
      return kinds[trial % 4] ?? (index < length - (length % 16) ? noise : 9 * noise - 9000);
    });
    expect(isSame(examineTail(raw).tail, examinePlainly(raw).tail)).toBe(true);
  }
});

test('a survey has the very numbers of the plain version', () => {
  const random = seededRandom('kernels', 'survey');
  let runs = 0;
  for (let trial = 0; trial < 400; trial++) {
    const length = trial < 2 ? 2 ** 17 + trial : 12 + Math.floor(3000 * random() ** 2);
    const samples = signalOf(trial, length, [3, 30, 40_000][trial % 3], trial % 5 ? 0 : 0.03);
    const samplesPerPoint = 3 + (trial % 2);
    const count = Math.floor(length / samplesPerPoint);
    const start = Math.floor(random() * count);
    const pointsPerBase = trial < 2 ? 1 : 1 + 12 * random();
    const look: Look = {
      samples,
      samplesPerPoint,
      calibration: { offset: -300 * random(), scale: 0.1 + 0.2 * random() },
      tail: { start, end: start + 1 + Math.floor(random() * (count - start)) },
      pointsPerBase,
      faintestStep: 5 + 10 * random(),
      screenAt: (level) => ({
        faintestStep: level / 10,
        pointsPerBase,
        isRna: trial % 4 < 2,
        shortest: 1.3 * pointsPerBase,
      }),
    };
    const [fast, plain] = [lookAt(look), lookPlainly(look)].map(({ points, levelAt, ...rest }) => ({
      ...rest,
      points: Buffer.from(points.slice().buffer).toString('base64'),
      levels: [-1, start, count - 1, count + 99].map(levelAt),
    }));
    expect(fast).toEqual(plain);
    const lastEnd = plain.runs.at(-1)?.end ?? 0;
    expect(endOfQuiet(look)).toBeGreaterThanOrEqual(lastEnd);
    // Far enough beyond the tail, it has no part in the scores.
    if (lastEnd > look.tail.end + 10 * pointsPerBase) expect(endOfQuiet(look)).toBe(lastEnd);
    runs += plain.runs.length;
  }
  expect(runs).toBeGreaterThan(400);
});
