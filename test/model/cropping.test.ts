import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aroundNetwork, FIELD_SHAPE } from '../../steps/model/fields.ts';
import { Graph } from '../../steps/model/graph.ts';
import { cropFor, poolingAfter } from '../../steps/model/keras/cropping.ts';
import { Layer } from '../../steps/model/keras/layer.ts';
import { addNetwork } from '../../steps/model/keras/network.ts';
import { classifyOnce, largestDifference } from '../support/networks.ts';
import { randomWeight, randomWindows } from '../support/networks.ts';

function layerOf(kind: string, name: string, settings = {}, kernelShape?: number[]) {
  const layer = new Layer(kind, name, { use_bias: false, ...settings }, new Map());
  if (kernelShape) {
    const values = Float32Array.from(randomWeight(kernelShape, 0.3).values);
    layer.weights.set('kernel', { shape: kernelShape, values });
  }
  return layer;
}

const chainOf = (layers: Layer[]) => ({
  input: '',
  steps: layers.map((layer, at) => ({ layer, inputs: [layers[at - 1]?.name ?? ''] })),
  output: layers.at(-1)!.name,
});

test('leaving out what a pooling drops changes no result', async () => {
  const pair = (max: number) => fc.tuple(fc.integer({ min: 1, max }), fc.integer({ min: 1, max }));
  const padding = fc.constantFrom('same', 'same', 'valid');
  const convolution = fc.record({ kernel_size: pair(6), strides: pair(2), padding });
  const pooling = fc.record({
    pool_size: pair(7),
    strides: pair(7),
    padding: fc.constantFrom('valid', 'valid', 'same'),
  });
  const kind = fc.constantFrom('MaxPooling2D', 'AveragePooling2D');
  const windows = randomWindows(2);
  let cropped = 0;

  const property = fc.asyncProperty(convolution, pooling, kind, async (before, after, kind) => {
    const [plain, tuned] = [false, true].map((allowsTiles) => {
      const topology = chainOf([
        layerOf('Conv2D', 'first', { filters: 4, ...before }, [...before.kernel_size, 2, 4]),
        layerOf('ReLU', 'second'),
        layerOf(kind, 'third', after),
        layerOf('GlobalAveragePooling2D', 'fourth'),
        layerOf('Softmax', 'fifth'),
      ]);
      const graph = new Graph({ allowsTiles });
      const network = (name: string) =>
        addNetwork(graph, topology, { name, shape: FIELD_SHAPE }).name;
      return graph.finish(aroundNetwork(graph, 'detector', network));
    });
    if (Buffer.compare(plain, tuned) !== 0) cropped++;
    const results = [await classifyOnce(plain, windows), await classifyOnce(tuned, windows)];
    expect(largestDifference(results[0], results[1])).toBeLessThan(1e-6);
  });
  await fc.assert(property, { seed: 17, numRuns: 80 });
  expect(cropped).toBeGreaterThan(10);
});

test('the last convolution of the published network loses its eleventh row and column', () => {
  const pooling = layerOf('MaxPooling2D', 'pool', { pool_size: 2, padding: 'valid' });
  const sweep = { pads: [1, 1, 1, 1], strides: [1, 1], size: [11, 11] };
  expect(cropFor(pooling, sweep)).toEqual({ pads: [1, 1, 0, 0], strides: [1, 1], size: [10, 10] });
});

test('a pooling does not count if another layer sees the same pixels, or their places', () => {
  const [convolution, pooling] = [layerOf('Conv2D', 'first'), layerOf('MaxPooling2D', 'last')];
  const through = (kind: string) => chainOf([convolution, layerOf(kind, 'middle'), pooling]);
  expect(poolingAfter(through('ReLU'), convolution)).toBe(pooling);
  expect(poolingAfter(through('PReLU'), convolution)).toBeUndefined();
  expect(poolingAfter({ ...through('ReLU'), output: 'middle' }, convolution)).toBeUndefined();

  const branched = through('ReLU');
  branched.steps.push({ layer: layerOf('Flatten', 'aside'), inputs: ['middle'] });
  expect(poolingAfter(branched, convolution)).toBeUndefined();

  const ring = chainOf([convolution, layerOf('ReLU', 'first')]);
  expect(poolingAfter({ ...ring, output: 'last' }, convolution)).toBeUndefined();
});
