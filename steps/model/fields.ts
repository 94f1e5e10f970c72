// The part of the graph around the network: from a window to its two Gramian angular fields.
import { CLASS_COUNT, WINDOW_LENGTH } from '../lib/model/interface.ts';
import type { NetworkRoute } from '../lib/exchange/results/sample.ts';
import type { Graph } from './graph.ts';

/** Height, width and channels of the fields, as Keras orders them. */
export const FIELD_SHAPE = [WINDOW_LENGTH, WINDOW_LENGTH, 2];

/** Stands in for a range of zero in a division, whose numerator is then zero too. */
const SMALLEST_RANGE = 1e-20;
const ROUNDING_STEPS = 10_000;

function extent(graph: Graph, input: string, axes: number[]): { low: string; range: string } {
  const low = graph.op('ReduceMin', [input], { axes });
  const range = graph.op('Sub', [graph.op('ReduceMax', [input], { axes }), low]);
  return { low, range: graph.op('Max', [range, graph.scalar(SMALLEST_RANGE)]) };
}

/** With q = sqrt(1 - x^2), the channels x_i x_j - q_i q_j and x_i q_j + q_i x_j: n x 2 x 100 x 100. */
function angularFields(graph: Graph, scaled: string): string {
  const one = graph.scalar(1);
  const x = graph.reshape(graph.op('Clip', [scaled, graph.scalar(-1), one]), [1, 1, WINDOW_LENGTH]);
  // Factored, since 1 - x^2 loses its digits near the ends of the range.
  const square = graph.op('Mul', [graph.op('Sub', [one, x]), graph.op('Add', [one, x])]);
  const q = graph.op('Sqrt', [square]);
  const rows = graph.op('Transpose', [graph.op('Concat', [x, q], { axis: 2 })], {
    perm: [0, 1, 3, 2],
  });
  const columns = graph.op('Concat', [x, graph.op('Neg', [q]), q, x], { axis: 2 });
  return graph.op('MatMul', [rows, graph.reshape(columns, [2, 2, WINDOW_LENGTH])]);
}

/** Each channel scaled to [0, 1] and rounded to 4 decimals. */
function normalise(graph: Graph, fields: string): string {
  const { low, range } = extent(graph, fields, [2, 3]);
  const stepsPerUnit = graph.op('Div', [graph.scalar(ROUNDING_STEPS), range]);
  const steps = graph.op('Mul', [graph.op('Sub', [fields, low]), stepsPerUnit]);
  return graph.op('Mul', [graph.op('Round', [steps]), graph.scalar(1 / ROUNDING_STEPS)]);
}

/** Builds the whole classifier around `network`, which goes from fields to probabilities. */
export function aroundNetwork(
  graph: Graph,
  route: NetworkRoute,
  network: (fields: string) => string,
): string {
  if (route === 'sliding') return network(angularFields(graph, graph.input));

  const { low, range } = extent(graph, graph.input, [1]);
  const fromLow = graph.op('Sub', [graph.input, low]);
  const fromMiddle = graph.op('Sub', [graph.op('Add', [fromLow, fromLow]), range]);
  const scaled = graph.op('Div', [fromMiddle, range]);
  const probabilities = network(normalise(graph, angularFields(graph, scaled)));
  const varies = graph.op('Greater', [range, graph.scalar(SMALLEST_RANGE)]);
  return graph.op('Where', [varies, probabilities, graph.floats([1, 0, 0, 0], [CLASS_COUNT])]);
}
