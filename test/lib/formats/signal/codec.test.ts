import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { decodeVbzChunk, unpackStreamVByte } from '../../../../steps/lib/formats/fast5/vbz.ts';
import { packVbz, unpackVbz } from '../../../../steps/lib/formats/pod5/vbz.ts';
import {
  loadBackend,
  loadCompressor,
  ZSTD_BACKENDS,
} from '../../../../steps/lib/formats/zstd/codec.ts';
import { program, testNeeding } from '../../../support/needs.ts';
import { testSignal } from '../../../support/signal.ts';

const compress = await loadCompressor();
const signals = fc.oneof(
  fc.int16Array({ maxLength: 300, size: 'max' }),
  fc.int16Array({ min: -150, max: 150, maxLength: 300, size: 'max' }),
);

function unpack(packed: Uint8Array, count: number, start = 0, end = count) {
  const samples = new Int16Array(end - start);
  unpackVbz(packed, count, start, samples);
  return samples;
}

const zigzag = (step: number) => (step < 0 ? -2 * step - 1 : 2 * step);

/** The plainest reading of each format: a key of `keyBits` gives a code's length less one. */
function naivePack(codes: number[], keyBits: number) {
  const keys = new Uint8Array(Math.ceil((codes.length * keyBits) / 8));
  const data = codes.flatMap((code, index) => {
    const length = Math.ceil(code.toString(2).length / 8);
    keys[Math.floor((index * keyBits) / 8)] += (length - 1) * 2 ** ((index * keyBits) % 8);
    return Array.from({ length }, (_, byte) => Math.floor(code / 256 ** byte) % 256);
  });
  return Uint8Array.from([...keys, ...data]);
}

const steps = (samples: Int16Array) =>
  [...samples].map((value, i) => value - (samples[i - 1] ?? 0));

describe("POD5's VBZ", () => {
  test('a row worked by hand, which wraps at 16 bits', () => {
    const packed = Uint8Array.of(0b01100, 2, 3, 0x5a, 0x02, 0xa6, 0xfd, 2);
    expect([...unpack(packed, 5)]).toEqual([1, -1, 300, 32767, -32768]);
  });

  test('packs as the naive encoder does, and unpacks any range', () => {
    fc.assert(
      fc.property(signals, fc.nat(), fc.nat(), (samples, a, b) => {
        const packed = naivePack([...Int16Array.from(steps(samples))].map(zigzag), 1);
        expect(packVbz(samples)).toEqual(packed);
        const [start, end] = [a, b].map((n) => n % (samples.length + 1)).sort((x, y) => x - y);
        expect(unpack(packed, samples.length, start, end)).toEqual(samples.slice(start, end));
      }),
      { numRuns: 400 },
    );
  });

  test('refuses a wrong size or a flipped key, even beyond the range asked for', () => {
    fc.assert(
      fc.property(signals, fc.nat(), (samples, pick) => {
        fc.pre(samples.length > 0);
        const packed = packVbz(samples);
        const key = pick % samples.length;
        const flipped = packed.with(key >> 3, packed[key >> 3] ^ (1 << (key & 7)));
        for (const bad of [packed.subarray(0, -1), Uint8Array.of(...packed, 0), flipped]) {
          expect(() => unpack(bad, samples.length, 0, 1)).toThrow(/are expected/);
        }
      }),
    );
  });
});

describe("fast5's VBZ", () => {
  test('unpacks what the naive encoder packs, and refuses another size', async () => {
    const decompress = (await loadBackend('wasm'))!;
    fc.assert(
      fc.property(signals, fc.constantFrom(0, 1), (samples, version) => {
        const packed = naivePack(steps(samples).map(zigzag), 2);
        const size = new Uint8Array(Uint32Array.of(samples.byteLength).buffer);
        const chunk = Buffer.concat([size, compress(packed)]);
        const bytes = decodeVbzChunk(chunk, [version, 2, 1, 1], 1000, decompress);
        expect(new Int16Array(bytes.buffer)).toEqual(samples);
        expect(() =>
          unpackStreamVByte(Uint8Array.of(...packed, 0), samples.length, true),
        ).toThrow();
      }),
    );
  });

  test('refuses unknown settings and a huge size', () => {
    const huge = Uint8Array.of(0xfe, 0xff, 0xff, 0xff, 0);
    expect(() => decodeVbzChunk(huge, [2, 2, 1, 0], 1000, (b) => b)).toThrow(/settings/);
    expect(() => decodeVbzChunk(huge, [0, 2, 1, 0], 1000, (b) => b)).toThrow(/claims/);
    expect(() => unpackStreamVByte(huge, 2 ** 31, true)).toThrow(/too short/);
  });
});

/** A frame that states `size` and holds `blocks` runs of 128 KiB. */
function lyingFrame(size: number, blocks: number) {
  const head = Buffer.from('28b52ffd803800000000', 'hex');
  head.writeUInt32LE(size, 6);
  const block = (index: number) => Buffer.of(index === blocks - 1 ? 3 : 2, 0, 0x10, 7);
  return Buffer.concat([head, ...Array.from({ length: blocks }, (_, index) => block(index))]);
}

for (const backend of ZSTD_BACKENDS) {
  const decompress = (await loadBackend(backend))!;
  // Not a missing tool: only newer Node has its own zstd, and only some platforms the addon.
  describe.skipIf(!decompress)(`zstd by ${backend}`, () => {
    test('restores frames of every size class', () => {
      for (const length of [0, 1, 200, 300, 60_000, 700_000]) {
        const bytes = packVbz(testSignal(length));
        expect(Buffer.compare(decompress(compress(bytes), bytes.length), bytes)).toBe(0);
      }
    });

    testNeeding([program('zstd')], "restores the zstd program's frames", () => {
      const input = packVbz(testSignal(200_000));
      const frame = spawnSync('zstd', ['-9', `--stream-size=${input.length}`], { input }).stdout;
      expect(Buffer.compare(decompress(frame, input.length), input)).toBe(0);
    });

    test('believes no header', () => {
      expect(decompress(lyingFrame(2 ** 18, 2), 2 ** 18)).toHaveLength(2 ** 18);
      expect(() => decompress(lyingFrame(2 ** 32 - 1, 2), 2 ** 20)).toThrow(/claims/);
      expect(() => decompress(lyingFrame(2 ** 30, 2), 2 ** 30)).toThrow(/do not add up/);
      expect(() => decompress(lyingFrame(1000, 100_000), 1000)).toThrow(/do not add up/);
      expect(() => decompress(lyingFrame(1000, 3), 1000)).toThrow();
      const frame = compress(Uint8Array.of(1, 2, 3));
      expect(() => decompress(Buffer.concat([frame, frame]), 99)).toThrow(/do not add up/);
    });

    // Frames have no checksum, and builds of zstd differ in which damage they happen to notice.
    test('a fuzzed frame is refused, or decodes to the same bytes on every backend', async () => {
      const reference = (await loadBackend('wasm'))!;
      const bytes = packVbz(testSignal(1500));
      const frame = compress(bytes);
      const outcome = (decode: typeof decompress, fuzzed: Uint8Array) => {
        try {
          return Buffer.from(decode(fuzzed, 2 * bytes.length)).toString('hex');
        } catch {
          return 'refused';
        }
      };
      let refused = 0;
      const places = fc.oneof(fc.nat(40), fc.nat(frame.length - 1));
      fc.assert(
        fc.property(places, fc.nat(255), (place, value) => {
          const fuzzed = frame.with(place, value);
          const outcomes = [outcome(decompress, fuzzed), outcome(reference, fuzzed)];
          if (outcomes.includes('refused')) refused++;
          else expect(outcomes[0]).toBe(outcomes[1]);
        }),
        { numRuns: 1500 },
      );
      expect(refused).toBeGreaterThan(300);
      expect(refused).toBeLessThan(1400);
      expect(Buffer.compare(decompress(frame, bytes.length), bytes)).toBe(0);
    });
  });
}
