import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { sha256Of } from '../../steps/lib/files/checksum.ts';
import { loadClassifier, openClassifier } from '../../steps/lib/model/classifier.ts';
import { loadRuntime, startSession } from '../../steps/lib/model/runtime.ts';
import { convertKeras } from '../../steps/model/convert.ts';
import { PUBLISHED_MODEL } from '../../steps/model/published.ts';
import { dataFile, publicData, testNeeding } from '../support/needs.ts';
import { ROOT } from '../support/run.ts';
import { plainShapes, realWindows, type LabelledWindow } from './builtin-windows.ts';

const MODEL = join(ROOT, 'models', 'builtin.onnx');
const CLASSES = [...'ACGU'];
const ONE_THREAD = { device: 'cpu', threads: 1 } as const;

const bytes = readFileSync(MODEL);
const card = readFileSync(join(ROOT, 'models', 'README.md'), 'utf8').replace(/ +/g, ' ');
const mixed = Float32Array.from(plainShapes.flatMap(({ windows }) => [...windows]));
const builtin = await openClassifier(MODEL, ONE_THREAD);
afterAll(() => builtin.close());

const rowsOf = (flat: Float32Array) =>
  Array.from({ length: flat.length / 4 }, (_, row) => [...flat.subarray(4 * row, 4 * row + 4)]);
const callOf = (row: number[]) => CLASSES[row.indexOf(Math.max(...row))];
const shareOf = <Item>(items: Item[], holds: (item: Item) => boolean) =>
  items.filter(holds).length / items.length;

describe('the built-in model', () => {
  test('is under 2 MB, and is the file that its card describes', () => {
    expect(bytes.length).toBeLessThan(2_000_000);
    expect(card).toContain(sha256Of(bytes));
  });

  test('calls a constant window A', async () => {
    const windows = [0, 700, -32768].flatMap((level) => new Array<number>(100).fill(level));
    const rows = rowsOf(await builtin.classify(Float32Array.from(windows)));
    expect(rows).toEqual(new Array(3).fill([1, 0, 0, 0]));
  });

  test.for(plainShapes)('calls $call for $name', async ({ windows, call }) => {
    const calls = rowsOf(await builtin.classify(windows)).map(callOf);
    expect(shareOf(calls, (each) => each === call)).toBeGreaterThanOrEqual(0.9);
  });

  test("ignores the signal's offset and gain", async () => {
    const rescaled = mixed.map((value) => 3 * value - 5000);
    expect(await builtin.classify(rescaled)).toEqual(await builtin.classify(mixed));
  });

  test('gives probabilities for any 16-bit signal', async () => {
    const signals = fc.int16Array({ minLength: 100, maxLength: 100 });
    const property = fc.asyncProperty(signals, async (signal) => {
      const [a, c, g, u] = await builtin.classify(Float32Array.from(signal));
      expect(a + c + g + u).toBeCloseTo(1, 5);
    });
    await fc.assert(property, { seed: 1 });
  });

  // On a bare session, since a classifier hides the batch size by padding.
  test.for([1, 2, 3])('gives the same bits in any batch, on %i threads', async (threads) => {
    const expected = await builtin.classify(mixed);
    const runtime = await loadRuntime();
    const session = await startSession(runtime, bytes, { device: 'cpu', threads });
    onTestFinished(() => session.release());
    for (const size of [1, 2, 3, 7, 16, 33, 150]) {
      const values = mixed.slice(100 * size, 100 * 2 * size);
      const windows = new runtime.Tensor('float32', values, [values.length / 100, 100]);
      const { probabilities } = await session.run({ windows });
      expect(probabilities.data).toEqual(expected.slice(4 * size, 4 * 2 * size));
    }
  });

  test('gives the same probabilities in WebAssembly, to 4 decimals', async () => {
    vi.stubEnv('FOXTAIL_ONNX', 'wasm').resetModules();
    onTestFinished(() => void vi.unstubAllEnvs());
    const runtime = await import('../../steps/lib/model/runtime.ts');
    const classifier = await import('../../steps/lib/model/classifier.ts');
    expect((await runtime.loadRuntime()).name).toBe('wasm');
    const wasm = await classifier.openClassifier(MODEL, ONE_THREAD);
    onTestFinished(() => wasm.close());
    const expected = await builtin.classify(mixed);
    const errors = (await wasm.classify(mixed)).map((p, index) => Math.abs(p - expected[index]));
    expect(Math.max(...errors)).toBeLessThan(5e-5);
  });
});

interface CallPair {
  published: string;
  own: string;
  isConfident: boolean;
}

async function pairCalls(windows: LabelledWindow[]): Promise<CallPair[]> {
  const rows = rowsOf(await builtin.classify(Float32Array.from(windows.flatMap((w) => w.values))));
  return windows.map(({ probabilities }, index) => ({
    published: callOf(probabilities),
    own: callOf(rows[index]),
    isConfident: Math.max(...probabilities) >= 0.7,
  }));
}

const agrees = ({ published, own }: CallPair) => published === own;
const agreesOnA = ({ published, own }: CallPair) => (published === 'A') === (own === 'A');
const confident = (pairs: CallPair[]) => pairs.filter((pair) => pair.isConfident);

/** The card's cells for one agreement: its counts, share and 95% Wilson interval. */
function agreementCells(pairs: CallPair[], holds: (pair: CallPair) => boolean): string {
  const [hits, total, z] = [pairs.filter(holds).length, pairs.length, 1.959964];
  const margin = z * Math.sqrt((hits * (total - hits)) / total + z ** 2 / 4);
  const bound = (sign: number) => (hits + z ** 2 / 2 + sign * margin) / (total + z ** 2);
  const [share, low, high] = [hits / total, bound(-1), bound(1)].map((x) => (100 * x).toFixed(1));
  return `| ${hits} of ${total} | ${share}% | ${low} to ${high}% |`;
}

describe('against the published model', () => {
  testNeeding([publicData], 'it meets its targets on real windows', async () => {
    const pairs = await pairCalls(Object.values(realWindows()).flat());
    expect(shareOf(pairs, agrees)).toBeGreaterThanOrEqual(0.97);
    expect(shareOf(confident(pairs), agrees)).toBeGreaterThanOrEqual(0.995);
    expect(shareOf(pairs, agreesOnA)).toBeGreaterThanOrEqual(0.99);
    for (const name of CLASSES) {
      const own = shareOf(pairs, (pair) => pair.own === name);
      const published = shareOf(pairs, (pair) => pair.published === name);
      expect(Math.abs(own - published), `share of ${name}`).toBeLessThanOrEqual(0.02);
    }
  });

  testNeeding([publicData], "its card's agreement and confusion table are true", async () => {
    const pairs: CallPair[] = [];
    for (const [chemistry, windows] of Object.entries(realWindows())) {
      const part = await pairCalls(windows);
      expect(card).toContain(`${chemistry} ${agreementCells(part, agrees)}`);
      pairs.push(...part);
    }
    expect(card).toContain(`all ${agreementCells(pairs, agrees)}`);
    expect(card).toContain(`0.7 or more ${agreementCells(confident(pairs), agrees)}`);
    expect(card).toContain(`non-A ${agreementCells(pairs, agreesOnA)}`);
    for (const published of CLASSES) {
      const row = pairs.filter((pair) => pair.published === published);
      const counts = CLASSES.map((own) => row.filter((pair) => pair.own === own).length);
      expect(card).toContain(`| ${published} | ${counts.join(' | ')} |`);
    }
  });

  testNeeding([publicData], 'the plain shapes get the same calls from it', async () => {
    const path = dataFile(`model/${PUBLISHED_MODEL.name}`);
    const onnx = await convertKeras(path, readFileSync(path), 'detector');
    const published = await loadClassifier(path, onnx, ONE_THREAD);
    onTestFinished(() => published.close());
    for (const { name, windows, call } of plainShapes) {
      const calls = rowsOf(await published.classify(windows)).map(callOf);
      const share = shareOf(calls, (each) => each === call);
      expect(share, name).toBeGreaterThanOrEqual(0.9);
    }
  });
});
