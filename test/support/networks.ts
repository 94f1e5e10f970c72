import { readFileSync } from 'node:fs';
import { loadClassifier } from '../../steps/lib/model/classifier.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import type { Route } from '../../steps/lib/exchange/results/sample.ts';
import { convertKeras } from '../../steps/model/convert.ts';
import type { LayerSpec } from './models.ts';
import { dataFile } from './needs.ts';

export const PUBLISHED_H5 = dataFile('model/gasf_gadf_combined_model_20220808.h5');

export const convertFile = (path: string, route: Route = 'detector') =>
  convertKeras(path, readFileSync(path), route);

export async function classifyOnce(onnx: Uint8Array, windows: ArrayLike<number>, threads = 1) {
  const classifier = await loadClassifier('test.onnx', onnx, { device: 'cpu', threads });
  try {
    return await classifier.classify(Float32Array.from(windows));
  } finally {
    await classifier.close();
  }
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>) {
  if (a.length !== b.length || a.length === 0) throw new Error('Nothing to compare');
  return Math.max(...Array.from(a, (value, index) => Math.abs(value - b[index])));
}

export function randomWindows(count: number) {
  const random = seededRandom('windows');
  return Float32Array.from({ length: count * 100 }, () => Math.round(650 + 100 * random()));
}

export function randomWeight(shape: number[], spread: number) {
  const random = seededRandom('weight', ...shape);
  const length = shape.reduce((product, size) => product * size);
  return { shape, values: Array.from({ length }, () => spread * (2 * random() - 1)) };
}

/** Two convolutions and a dense softmax. */
export function smallNetwork(): LayerSpec[] {
  const convolution = (depth: number, strides: number): LayerSpec => ({
    kind: 'Conv2D',
    config: { filters: 16, kernel_size: [5, 5], strides, padding: 'valid', activation: 'relu' },
    weights: { kernel: randomWeight([5, 5, depth, 16], 0.15), bias: randomWeight([16], 0.1) },
  });
  return [
    convolution(2, 2),
    convolution(16, 1),
    { kind: 'MaxPooling2D', config: { pool_size: [4, 4], padding: 'valid' } },
    { kind: 'Flatten' },
    {
      kind: 'Dense',
      config: { units: 4, activation: 'softmax' },
      weights: { kernel: randomWeight([11 * 11 * 16, 4], 0.1), bias: randomWeight([4], 0.1) },
    },
  ];
}
