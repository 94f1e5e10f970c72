// What foxtail asks of an ONNX model, and the checks that a user's model does it.
import type { InferenceSession, Tensor } from 'onnxruntime-common';
import { badFile } from '../errors.ts';
import { CLASSES } from '../exchange/results/labels.ts';

export const WINDOW_LENGTH = 100;
export const CLASS_COUNT = CLASSES.length;
/** The input and output of every model that foxtail writes. */
export const PORTS = {
  input: { name: 'windows', width: WINDOW_LENGTH },
  output: { name: 'probabilities', width: CLASS_COUNT },
};
/** The ONNX metadata by which a model may ask for smaller batches on a processor. */
export const CPU_BATCH_KEY = 'foxtail.cpu_batch';

const SUM_TOLERANCE = 1e-3;
const REMEDY =
  'A model must take `windows` (float32, n x 100) and give `probabilities` ' +
  '(float32, n x 4, in the order A, C, G, U).';

function describe(value: InferenceSession.ValueMetadata): string {
  if (!value.isTensor) return `\`${value.name}\` (not a tensor)`;
  const shape = value.shape.map((size) => (typeof size === 'number' ? size : 'n')).join(' x ');
  return `\`${value.name}\` (${value.type}, ${shape || 'any shape'})`;
}

function fits(value: InferenceSession.ValueMetadata, name: string, width: number): boolean {
  if (value.name !== name || !value.isTensor || value.type !== 'float32') return false;
  // Exporters often leave sizes undeclared; those are checked when the model runs.
  if (value.shape.length === 0) return true;
  const [rows, columns] = value.shape;
  const isWideEnough = typeof columns !== 'number' || columns === width;
  return value.shape.length === 2 && typeof rows !== 'number' && isWideEnough;
}

export function checkInterface(path: string, session: InferenceSession): void {
  const { inputMetadata: inputs, outputMetadata: outputs } = session;
  if (inputs.length !== 1 || !fits(inputs[0]!, 'windows', WINDOW_LENGTH)) {
    throw badFile(path, `this model takes ${inputs.map(describe).join(', ') || 'nothing'}`, REMEDY);
  }
  if (!outputs.some((output) => fits(output, 'probabilities', CLASS_COUNT))) {
    throw badFile(path, `this model gives ${outputs.map(describe).join(', ')}`, REMEDY);
  }
}

/** Refuses logits and NaN, which would otherwise turn into calls. */
export function checkProbabilities(path: string, output: Tensor, rows: number): Float32Array {
  if (output.dims.join() !== [rows, CLASS_COUNT].join()) {
    const cause = `this model gives ${output.dims.join(' x ')} values for ${rows} windows`;
    throw badFile(path, cause, REMEDY);
  }
  const values = output.data as Float32Array;
  for (let start = 0; start < values.length; start += CLASS_COUNT) {
    let sum = 0;
    for (let index = start; index < start + CLASS_COUNT; index++) {
      sum += values[index]! >= 0 ? values[index]! : NaN;
    }
    if (Math.abs(sum - 1) <= SUM_TOLERANCE) continue;
    const row = Array.from(values.subarray(start, start + CLASS_COUNT), (p) => p.toPrecision(3));
    throw badFile(
      path,
      `this model gave ${row.join(', ')} for a window, which are not probabilities`,
      'End the network with a softmax, and check that its weights are finite.',
    );
  }
  return values;
}
