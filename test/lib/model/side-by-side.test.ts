import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadRuntime, startSession } from '../../../steps/lib/model/runtime.ts';
import { laySideBySide, suitsSideBySide } from '../../../steps/lib/model/side-by-side.ts';
import { classifyOnce, largestDifference, randomWindows } from '../../support/networks.ts';
import { ROOT } from '../../support/run.ts';

const BUILTIN = readFileSync(join(ROOT, 'models/builtin.onnx'));
const CPU = { device: 'cpu', threads: 1 } as const;
const COUNT = 400;
// The first window is flat, which the model answers without its network.
const windows = Float32Array.from(randomWindows(COUNT)).fill(7, 0, 100);

/** The runtime alone, sixteen windows at a time. */
async function runAsWritten(model: Uint8Array) {
  const runtime = await loadRuntime();
  const session = await startSession(runtime, model, CPU);
  const results: number[] = [];
  for (let first = 0; first < COUNT; first += 16) {
    const batch = windows.slice(100 * first, 100 * (first + 16));
    const output = await session.run({ windows: new runtime.Tensor('float32', batch, [16, 100]) });
    results.push(...(output.probabilities.data as Float32Array));
  }
  await session.release();
  return results;
}

test('the built-in classifier gives every bit that its file gives', async () => {
  const expected = await runAsWritten(BUILTIN);
  expect(new Set(expected).size).toBeGreaterThan(COUNT);
  expect(Array.from(await classifyOnce(BUILTIN, windows))).toEqual(expected);
});

test('the rearranged network is the same function on any processor', async () => {
  const rearranged = await runAsWritten(laySideBySide(BUILTIN));
  expect(largestDifference(rearranged, await runAsWritten(BUILTIN))).toBeLessThan(1e-5);
});

test('only the built-in model is rearranged, and only for native x86-64 kernels', async () => {
  const native = { ...(await loadRuntime()), name: 'native' } as const;
  expect(suitsSideBySide(BUILTIN, native, CPU)).toBe(process.arch === 'x64');
  expect(suitsSideBySide(BUILTIN, { ...native, name: 'wasm' }, CPU)).toBe(false);
  expect(suitsSideBySide(BUILTIN, native, { ...CPU, device: 'cuda' })).toBe(false);
  const retrained = Uint8Array.from(BUILTIN);
  retrained[retrained.length >> 1] ^= 1;
  expect(suitsSideBySide(retrained, native, CPU)).toBe(false);
});
