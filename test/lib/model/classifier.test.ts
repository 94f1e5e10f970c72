import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { InputError } from '../../../steps/lib/errors.ts';
import { loadClassifier, openClassifier } from '../../../steps/lib/model/classifier.ts';
import { encodeOnnx } from '../../../steps/lib/formats/onnx/writer.ts';
import { Graph } from '../../../steps/model/graph.ts';
import { writeKerasFile } from '../../support/models.ts';
import { publicData, testNeeding } from '../../support/needs.ts';
import { execute, ROOT, scratch, succeeds } from '../../support/run.ts';
import {
  classifyOnce,
  convertFile,
  largestDifference,
  PUBLISHED_H5,
  randomWindows,
  smallNetwork,
} from '../../support/networks.ts';

const COUNT = 37;
const windows = randomWindows(COUNT);
let small: Uint8Array;
beforeAll(async () => {
  small = await convertFile(await writeKerasFile(join(scratch(), 'net.h5'), smallNetwork()));
});

async function expectIndependentResults(onnx: Uint8Array) {
  const whole = await classifyOnce(onnx, windows);
  const rowsOf = (values: Float32Array, width: number, rows: number[]) =>
    rows.flatMap((row) => Array.from(values.subarray(row * width, (row + 1) * width)));
  const subsets = fc.shuffledSubarray([...new Array(COUNT).keys()]);
  await fc.assert(
    fc.asyncProperty(subsets, fc.integer({ min: 1, max: 7 }), async (rows, threads) => {
      const part = await classifyOnce(onnx, rowsOf(windows, 100, rows), threads);
      expect(Array.from(part)).toEqual(rowsOf(whole, 4, rows));
    }),
    { numRuns: 12 },
  );
}

test('no bit of a result depends on the other windows or the threads: a small network', () =>
  expectIndependentResults(small));

test('no bit of a result depends on the other windows or the threads: the built-in model', () =>
  expectIndependentResults(readFileSync(join(ROOT, 'models/builtin.onnx'))));

testNeeding(
  [publicData],
  'no bit of a result depends on the other windows or the threads: the published model',
  async () => expectIndependentResults(await convertFile(PUBLISHED_H5)),
);

/** Runs test/lib/model/workers.ts where onnxruntime-node can be loaded, or where it cannot. */
async function classifyInWorkers(hasNative: boolean) {
  const folder = scratch();
  const native = join(hasNative ? ROOT : folder, 'node_modules/onnxruntime-node/dist/index.js');
  const script = join(folder, 'workers.mjs');
  buildSync({
    entryPoints: [join(ROOT, 'test/lib/model/workers.ts')],
    outfile: script,
    bundle: true,
    platform: 'node',
    format: 'esm',
    alias: { 'onnxruntime-node': native },
    external: [native],
  });
  symlinkSync(join(ROOT, 'dist'), join(folder, 'dist'));
  writeFileSync(join(folder, 'model.onnx'), small);
  const args = [script, join(folder, 'model.onnx'), JSON.stringify(Array.from(windows))];
  const { stdout, stderr } = await succeeds(execute(process.execPath, args));
  return { results: JSON.parse(stdout) as number[][], stderr };
}

test('worker threads classify side by side, and after others have ended', async () => {
  const { results, stderr } = await classifyInWorkers(true);
  expect(results).toEqual(new Array(6).fill(Array.from(await classifyOnce(small, windows))));
  expect(stderr).toBe('');
});

test('without onnxruntime-node, the WebAssembly build runs and says so', async () => {
  const { results, stderr } = await classifyInWorkers(false);
  expect(stderr).toContain('slower WebAssembly build');
  expect(results).toEqual(new Array(6).fill(results[0]));
  expect(largestDifference(results[0], await classifyOnce(small, windows))).toBeLessThan(1e-5);
});

test.skipIf(existsSync('/dev/nvidiactl'))('--device cuda fails clearly without a GPU', async () => {
  const loading = loadClassifier('m.onnx', small, { device: 'cuda', threads: 1 });
  await expect(loading).rejects.toThrow(InputError);
  await expect(loading).rejects.toThrow(/CUDA provider is not available.*--device cpu/);
});

function identity(input: string, width: number, output: string) {
  const nodes = [{ op: 'Identity', inputs: [input], output, attributes: {} }];
  const ports = { input: { name: input, width }, output: { name: output, width } };
  return encodeOnnx({ nodes, constants: [], metadata: {}, ...ports });
}

function linear(weight: number) {
  const graph = new Graph();
  const weights = graph.floats(new Array(400).fill(weight), [100, 4]);
  return graph.finish(graph.op('MatMul', [graph.input, weights]));
}

test.each([
  ['takes `x` (float32, n x 100)', identity('x', 100, 'probabilities')],
  ['takes `windows` (float32, n x 4)', identity('windows', 4, 'probabilities')],
  ['gives `probabilities` (float32, n x 100)', identity('windows', 100, 'probabilities')],
  ['which are not probabilities', linear(1)],
  ['NaN, NaN, NaN, NaN', linear(NaN)],
  ['not a model that ONNX Runtime can load', Buffer.from('<html>Sign in</html>')],
])('a model is refused with the words: %s', async (words, onnx) => {
  const error = await classifyOnce(onnx, windows).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(words);
});

test('a missing model is named', async () => {
  const opening = openClassifier(join(scratch(), 'gone.onnx'), { device: 'cpu', threads: 1 });
  await expect(opening).rejects.toThrow('gone.onnx: no such file');
});
