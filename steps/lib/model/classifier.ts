import { readFile } from 'node:fs/promises';
import type { InferenceSession } from 'onnxruntime-common';
import { badFile, explainOpenFailure, messageOf } from '../errors.ts';
import { readOnnxMetadata } from '../formats/onnx/reader.ts';
import { checkInterface, checkProbabilities } from './interface.ts';
import { CLASS_COUNT, CPU_BATCH_KEY, WINDOW_LENGTH } from './interface.ts';
import { cudaUnavailable, loadRuntime, startSession } from './runtime.ts';
import type { Placement, Runtime } from './runtime.ts';
import { laySideBySide, SIDE_BY_SIDE_BATCH, suitsSideBySide } from './side-by-side.ts';

export interface Classifier {
  /** From n x 100 values to n x 4 probabilities, in the order A, C, G, U. */
  classify(windows: Float32Array): Promise<Float32Array>;
  close(): Promise<void>;
}

/**
 * The runtime picks its kernels by the shape of the input, and they round differently. So every
 * batch has the same size, the last one too, and a window's result depends on that window alone.
 */
const BATCH_SIZES = { cpu: 16, cuda: 256 };

function batchSizeOf(model: Uint8Array, { device }: Placement): number {
  const usual = BATCH_SIZES[device];
  try {
    const asked = device === 'cpu' ? Number(readOnnxMetadata(model).get(CPU_BATCH_KEY)) : usual;
    return Number.isInteger(asked) && asked > 0 && asked < usual ? asked : usual;
  } catch {
    // The runtime also loads a format of its own, which has no such metadata.
    return usual;
  }
}

async function openSession(
  runtime: Runtime,
  path: string,
  model: Uint8Array,
  placement: Placement,
): Promise<InferenceSession> {
  const wantsCuda = placement.device === 'cuda';
  if (wantsCuda && runtime.name === 'wasm') throw cudaUnavailable('this is the WebAssembly build');
  try {
    return await startSession(runtime, model, placement);
  } catch (error) {
    const cause = messageOf(error).trim().replace(/\s+/g, ' ');
    if (wantsCuda && /cuda|provider/i.test(cause)) throw cudaUnavailable(cause);
    throw badFile(
      path,
      `this is not a model that ONNX Runtime can load (${cause})`,
      'Copy or export it again.',
    );
  }
}

/** A classifier from the bytes of an .onnx file. `path` is for messages. */
export async function loadClassifier(
  path: string,
  model: Uint8Array,
  placement: Placement,
): Promise<Classifier> {
  const runtime = await loadRuntime();
  const isSideBySide = suitsSideBySide(model, runtime, placement);
  const graph = isSideBySide ? laySideBySide(model) : model;
  const session = await openSession(runtime, path, graph, placement);
  try {
    checkInterface(path, session);
  } catch (error) {
    await session.release();
    throw error;
  }
  const batchSize = isSideBySide ? SIDE_BY_SIDE_BATCH : batchSizeOf(model, placement);

  async function classifyBatch(batch: Float32Array): Promise<Float32Array> {
    const windows = new runtime.Tensor('float32', batch, [batchSize, WINDOW_LENGTH]);
    const outputs = await session.run({ windows }, ['probabilities']).catch((error: unknown) => {
      throw badFile(path, `the model failed to run (${messageOf(error)})`, 'Export it again.');
    });
    return checkProbabilities(path, outputs.probabilities!, batchSize);
  }

  async function classify(windows: Float32Array): Promise<Float32Array> {
    const count = windows.length / WINDOW_LENGTH;
    if (!Number.isInteger(count)) throw new RangeError('The last window is not whole');
    const probabilities = new Float32Array(count * CLASS_COUNT);
    const batch = new Float32Array(batchSize * WINDOW_LENGTH);
    for (let first = 0; first < count; first += batchSize) {
      const filled = Math.min(batchSize, count - first);
      batch.set(windows.subarray(first * WINDOW_LENGTH, (first + filled) * WINDOW_LENGTH));
      // Pad with a real window: a user's model need not cope with zeros.
      for (let row = filled; row < batchSize; row++) {
        batch.copyWithin(row * WINDOW_LENGTH, 0, WINDOW_LENGTH);
      }
      const result = await classifyBatch(batch);
      probabilities.set(result.subarray(0, filled * CLASS_COUNT), first * CLASS_COUNT);
    }
    return probabilities;
  }

  return { classify, close: () => session.release() };
}

export async function openClassifier(path: string, placement: Placement): Promise<Classifier> {
  const model = await readFile(path).catch((error: unknown) => {
    throw explainOpenFailure(path, error);
  });
  return loadClassifier(path, model, placement);
}
