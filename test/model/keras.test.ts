import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../steps/lib/errors.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { convertKeras } from '../../steps/model/convert.ts';
import { excursionNetwork, sequential, writeKerasFile, type LayerSpec } from '../support/models.ts';
import { expectedFile, publicData, PYTHON, pythonModule, testNeeding } from '../support/needs.ts';
import { execute, readJsonFile, ROOT, scratch, succeeds } from '../support/run.ts';
import {
  classifyOnce,
  convertFile,
  largestDifference,
  PUBLISHED_H5,
  randomWeight,
  randomWindows,
  smallNetwork,
} from '../support/networks.ts';

const save = (layers: LayerSpec[], config?: unknown) =>
  writeKerasFile(join(scratch(), 'net.h5'), layers, config);

const jsonLines = (path: string) =>
  readFileSync(expectedFile(path), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

testNeeding([publicData], 'the published model gives the reference probabilities', async () => {
  const windows = [
    ...jsonLines('classifier/rna002_windows.jsonl'),
    ...jsonLines('drs/stages.jsonl').flatMap((read) => read.windows),
  ];
  expect(windows.length).toBeGreaterThan(215);
  const onnx = await convertFile(PUBLISHED_H5);
  const ours = await classifyOnce(
    onnx,
    windows.flatMap(({ values }) => values),
  );
  const expected = windows.flatMap(({ probabilities }) => probabilities);
  expect(largestDifference(ours, expected)).toBeLessThan(1e-4);
});

testNeeding(
  ['keras', 'tf_keras', 'tensorflow'].map(pythonModule),
  'networks saved by Keras 2 and Keras 3 give what Keras gives, on both routes',
  async () => {
    const folder = scratch();
    await succeeds(execute(PYTHON, ['-B', join(ROOT, 'test/model/keras_oracle.py'), folder]));
    const cases = readJsonFile(join(folder, 'cases.json'));
    expect(cases).toHaveLength(24);
    for (const { file, route, windows, probabilities } of cases) {
      const label = `${file} ${route}`;
      // Were Keras' answers all alike, agreeing with them would show little.
      const spread = largestDifference(probabilities.slice(4), probabilities.slice(0, -4));
      expect(spread, label).toBeGreaterThan(0.01);
      const ours = await classifyOnce(await convertFile(join(folder, file), route), windows);
      expect(largestDifference(ours, probabilities), label).toBeLessThan(2e-5);
    }
  },
);

test.each(['detector', 'sliding'] as const)(
  'the %s fields follow their definition',
  async (route) => {
    const kernel = randomWeight([20_000, 4], 0.02);
    const config = { units: 4, activation: 'softmax', use_bias: false };
    const path = await save([{ kind: 'Flatten' }, { kind: 'Dense', config, weights: { kernel } }]);
    const raw = Array.from(randomWindows(1));
    const window = route === 'sliding' ? raw.map((value) => Math.tanh((value - 690) / 80)) : raw;

    const toUnit = (values: number[]) => {
      const [low, high] = [Math.min(...values), Math.max(...values)];
      return values.map((value) => (value - low) / (high - low));
    };
    const x = route === 'sliding' ? window : toUnit(window).map((value) => 2 * value - 1);
    const channels = [Math.cos, Math.sin].map((wave) => {
      const field = x.flatMap((a) => x.map((b) => wave(Math.acos(a) + Math.acos(b))));
      return route === 'sliding' ? field : toUnit(field).map((value) => Number(value.toFixed(4)));
    });
    const logits = [0, 0, 0, 0];
    kernel.values.forEach((weight, index) => {
      logits[index % 4] += weight * channels[(index >> 2) % 2][index >> 3];
    });
    const total = logits.reduce((sum, logit) => sum + Math.exp(logit), 0);
    const expected = logits.map((logit) => Math.exp(logit) / total);
    const ours = await classifyOnce(await convertFile(path, route), window);
    expect(largestDifference(ours, expected)).toBeLessThan(1e-5);
  },
);

test('a constant window is A, and one of two values still has probabilities', async () => {
  const onnx = await convertFile(await save(smallNetwork()));
  const twoValues = Array.from({ length: 100 }, (_, index) => (index < 40 ? 500 : 600));
  const windows = [...new Array(100).fill(700), ...new Array(100).fill(0), ...twoValues];
  const probabilities = Array.from(await classifyOnce(onnx, windows));
  expect(probabilities.slice(0, 8)).toEqual([1, 0, 0, 0, 1, 0, 0, 0]);
  expect(Math.min(...probabilities.slice(8))).toBeGreaterThan(0);
});

test('the test network for the sliding route scores central excursions by their sign', async () => {
  const onnx = await convertFile(await save(excursionNetwork({ up: 'G', down: 'U' })), 'sliding');
  const random = seededRandom('noise');
  const window = (centre: number, height: number) =>
    Array.from({ length: 100 }, (_, index) => {
      const noise = (random() - 0.5) * Math.sqrt(12);
      return Math.tanh((noise + (Math.abs(index + 0.5 - centre) < 15 ? height : 0)) / 8);
    });
  const [quiet, up, down, aside] = await Promise.all(
    [window(50, 0), window(50, 6), window(50, -6), window(75, 6)].map((x) => classifyOnce(onnx, x)),
  );
  expect(quiet[0]).toBeGreaterThan(0.5);
  expect(Math.min(up[2], down[3], aside[2])).toBeGreaterThan(0.98);
  expect(aside[0]).toBeGreaterThan(up[0]);
});

const changed = (index: number, change: Partial<LayerSpec>) => {
  const layers = smallNetwork();
  const { config, weights } = layers[index];
  return layers.with(index, {
    kind: change.kind ?? layers[index].kind,
    config: { ...config, ...change.config },
    weights: change.weights ?? weights,
  });
};

test.each<[string, LayerSpec[], unknown?]>([
  ['"layer2" (Lambda)', changed(2, { kind: 'Lambda' })],
  ['"layer2" (constructor)', changed(2, { kind: 'constructor' })],
  ['activation = "hard_sigmoid"', changed(0, { config: { activation: 'hard_sigmoid' } })],
  ['data_format = "channels_first"', changed(0, { config: { data_format: 'channels_first' } })],
  ['padding = "causal"', changed(0, { config: { padding: 'causal' } })],
  ['kernel of shape (5,5,2,16)', changed(0, { config: { filters: 8 } })],
  ['0 weights named kernel', changed(0, { weights: {} })],
  [
    'NaN or infinity in kernel',
    changed(0, { weights: { kernel: randomWeight([5, 5, 2, 16], NaN) } }),
  ],
  ['larger than its input', changed(2, { config: { pool_size: [99, 99] } })],
  ['gives 1936 values, not one each', smallNetwork().slice(0, -1)],
  ['takes 100 x 100 x 1 values', smallNetwork(), sequential(smallNetwork(), [100, 100, 1])],
  ['save_weights()', smallNetwork(), null],
  ['"MyModel", not Sequential or functional', [], { class_name: 'MyModel', config: {} }],
])('a network is refused with the words: %s', async (words, layers, config) => {
  const path = await save(layers, config);
  const error = await convertFile(path).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(path);
  expect(error.message).toContain(words);
});

test.each([
  ['used more than once', [[['in', 0, 0, {}]], [['drop', 0, 0, {}]]]],
  ['training mode', [[['in', 0, 0, { training: true }]]]],
  ['used before it is defined', [[['drop', 0, 0, {}]]]],
])('a functional model is refused with the words: %s', async (words, calls) => {
  const layers = [
    { class_name: 'InputLayer', name: 'in', config: {}, inbound_nodes: [] },
    { class_name: 'Dropout', name: 'drop', config: {}, inbound_nodes: calls },
  ];
  const config = { layers, input_layers: [['in', 0, 0]], output_layers: [['drop', 0, 0]] };
  const path = await save([], { class_name: 'Functional', config });
  await expect(convertFile(path)).rejects.toThrow(words);
});

const convertsOrRefuses = (converting: Promise<Uint8Array>) =>
  converting.then(
    (onnx) => expect(onnx.length).toBeGreaterThan(0),
    (error) => expect(error).toBeInstanceOf(InputError),
  );

test('any value in any setting ends in a model or a clear error', async () => {
  const keys =
    'filters kernel_size strides dilation_rate groups padding cropping pool_size axis units target_shape name activation';
  const kinds =
    'Conv2D Dense MaxPooling2D Reshape ZeroPadding2D Cropping2D Softmax PReLU Add Sequential Functional';
  const size = fc.constantFrom(-1, 0, 1, 2, 0.5, 1e9);
  const value = fc.oneof(size, fc.array(size), fc.array(fc.array(size)), fc.jsonValue());
  const pick = (words: string) => fc.constantFrom(...words.split(' '));
  const kind = fc.option(pick(kinds), { nil: undefined, freq: 2 });
  await fc.assert(
    fc.asyncProperty(fc.nat(4), kind, pick(keys), value, async (index, kind, key, value) => {
      await convertsOrRefuses(
        convertFile(await save(changed(index, { kind, config: { [key]: value } }))),
      );
    }),
    { numRuns: 150 },
  );
});

test('a cut or damaged file ends in a model or a clear error', async () => {
  const path = await save(smallNetwork());
  const whole = readFileSync(path);
  await expect(convertKeras(path, whole.subarray(0, 9000), 'detector')).rejects.toThrow('damaged');
  await fc.assert(
    fc.asyncProperty(fc.nat(12_000), fc.nat(255), async (offset, byte) => {
      writeFileSync(path, Uint8Array.from(whole).with(offset, byte));
      await convertsOrRefuses(convertFile(path));
    }),
    { numRuns: 150 },
  );
});
