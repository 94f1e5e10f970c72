import { expect, test } from 'vitest';
import { loadRuntime, startSession } from '../../steps/lib/model/runtime.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { Graph } from '../../steps/model/graph.ts';
import { convolveByTiles, suitsTiles } from '../../steps/model/keras/winograd.ts';

const [HEIGHT, WIDTH, INPUTS, OUTPUTS] = [12, 16, 32, 40];
const SHAPE = [5, 5, INPUTS, OUTPUTS];
const SWEEP = { pads: [0, 0, 0, 0], strides: [1, 1], size: [HEIGHT - 4, WIDTH - 4] };

test.each([
  { side: 5, pads: [0, 0, 0, 0] },
  { side: 5, pads: [2, 2, 2, 2] },
  { side: 3, pads: [0, 0, 0, 0] },
  { side: 3, pads: [1, 1, 1, 1] },
  { side: 3, pads: [0, 1, 2, 0] },
  { side: 5, pads: [0, 1, 0, 0] },
])('tiles give the plain sums for each window: side $side, pads $pads', async ({ side, pads }) => {
  const shape = [side, side, INPUTS, OUTPUTS];
  const size = [HEIGHT, WIDTH].map(
    (length, axis) => length + pads[axis] + pads[axis + 2] + 1 - side,
  );
  const sweep = { pads, strides: [1, 1], size };
  const random = seededRandom('winograd');
  const draw = (length: number) => Float32Array.from({ length }, () => random() - 0.5);
  const [basis, values, bias] = [
    100 * INPUTS * HEIGHT * WIDTH,
    side * side * INPUTS * OUTPUTS,
    OUTPUTS,
  ].map(draw);
  const windows = draw(3 * 100);

  const graph = new Graph();
  const flat = graph.op('MatMul', [graph.input, graph.floats(basis, [100, basis.length / 100])]);
  const input = {
    name: graph.reshape(flat, [INPUTS, HEIGHT, WIDTH]),
    shape: [HEIGHT, WIDTH, INPUTS],
  };
  expect(suitsTiles({ shape, values }, input, sweep)).toBe(true);
  const tiled = convolveByTiles(graph, input, { shape, values }, [...bias], sweep);
  const kernel = graph.op('Transpose', [graph.floats(values, shape)], { perm: [3, 2, 0, 1] });
  const plain = graph.op('Conv', [input.name, kernel, graph.floats(bias, [OUTPUTS])], { pads });
  // Of each window: the largest difference and the largest sum, twice over to make four values.
  const largest = (name: string) =>
    graph.reshape(graph.op('ReduceMax', [graph.op('Abs', [name])], { axes: [1, 2, 3] }), [1]);
  const pair = [largest(graph.op('Sub', [tiled, plain])), largest(plain)];
  const model = graph.finish(graph.op('Concat', [...pair, ...pair], { axis: 1 }));

  const runtime = await loadRuntime();
  const session = await startSession(runtime, model, { device: 'cpu', threads: 1 });
  const outputs = await session.run({ windows: new runtime.Tensor('float32', windows, [3, 100]) });
  const result = outputs.probabilities.data as Float32Array;
  for (const at of [0, 4, 8]) {
    expect(result[at + 1]).toBeGreaterThan(10);
    expect(result[at] / result[at + 1]).toBeLessThan(3e-5);
  }
  await session.release();
});

test('only a plain convolution that whole tiles cover is done by tiles', () => {
  const suits = (shape: number[], image: number[], sweep = {}) =>
    suitsTiles(
      { shape, values: new Float32Array() },
      { name: '', shape: image },
      { ...SWEEP, ...sweep },
    );
  const image = [HEIGHT, WIDTH, INPUTS];
  expect(suits(SHAPE, image)).toBe(true);
  expect({
    large: suits([7, 7, INPUTS, OUTPUTS], [14, 18, INPUTS]),
    oblong: suits([5, 3, INPUTS, OUTPUTS], image),
    shallow: suits([5, 5, INPUTS, 16], image),
    grouped: suits(SHAPE, [HEIGHT, WIDTH, 2 * INPUTS]),
    dilated: suits(SHAPE, image, { size: [4, 8] }),
    strided: suits(SHAPE, image, { strides: [2, 2], size: [4, 6] }),
    ragged: suits(SHAPE, [13, WIDTH, INPUTS], { size: [9, 12] }),
  }).toSatisfy((answers: object) => !Object.values(answers).includes(true));
});
