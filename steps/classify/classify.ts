// Inference alone, so that this stage can sit on a GPU node.
import { join } from 'node:path';
import {
  CALLS_FORMAT,
  WINDOWS_FORMAT,
  type Calls,
  type Windows,
  type WindowsInfo,
} from '../lib/exchange/chunks/windows-file.ts';
import { badFile } from '../lib/errors.ts';
import { readStream, readStreamInfo, writeStream } from '../lib/exchange/ipc/stream.ts';
import { openClassifier, type Classifier } from '../lib/model/classifier.ts';
import { CLASS_COUNT, WINDOW_LENGTH } from '../lib/model/interface.ts';
import { readManifest } from '../lib/exchange/model-manifest.ts';
import type { Placement } from '../lib/model/runtime.ts';

export interface ClassifyOptions extends Placement {
  windows: string;
  modelDir: string;
  output: string;
}

/** By tail type; "" is the one model of the detector route. */
export type Classifiers = Map<string, Classifier>;

async function probabilitiesOf(
  { tailType, values }: Windows,
  classifiers: Classifiers,
): Promise<Float32Array> {
  const only = classifiers.size === 1 ? classifiers.get('') : undefined;
  if (only) return only.classify(values);
  const probabilities = new Float32Array(tailType.length * CLASS_COUNT);
  for (const [type, classifier] of classifiers) {
    const rows = [...tailType.keys()].filter((row) => tailType[row] === type);
    const chosen = new Float32Array(rows.length * WINDOW_LENGTH);
    rows.forEach((row, index) => {
      const window = values.subarray(row * WINDOW_LENGTH, (row + 1) * WINDOW_LENGTH);
      chosen.set(window, index * WINDOW_LENGTH);
    });
    const result = await classifier.classify(chosen);
    rows.forEach((row, index) => {
      const classes = result.subarray(index * CLASS_COUNT, (index + 1) * CLASS_COUNT);
      probabilities.set(classes, row * CLASS_COUNT);
    });
  }
  return probabilities;
}

/** The calls share no memory with the windows. */
export async function classifyBatch(windows: Windows, classifiers: Classifiers): Promise<Calls> {
  return {
    start: windows.start.slice(),
    probabilities: await probabilitiesOf(windows, classifiers),
  };
}

export async function closeClassifiers(classifiers: Classifiers): Promise<void> {
  for (const classifier of classifiers.values()) await classifier.close();
}

export async function openClassifiers(
  modelDir: string,
  placement: Placement,
): Promise<Classifiers> {
  const { route, models } = readManifest(modelDir);
  const classifiers: Classifiers = new Map();
  try {
    for (const { file, tailType = '' } of route === 'pore' ? [] : models) {
      classifiers.set(tailType, await openClassifier(join(modelDir, file), placement));
    }
  } catch (error) {
    await closeClassifiers(classifiers);
    throw error;
  }
  return classifiers;
}

export async function classifyChunk(options: ClassifyOptions): Promise<void> {
  const { windows, modelDir, output, device, threads } = options;
  const info = readStreamInfo<WindowsInfo>(windows, WINDOWS_FORMAT);
  const classifiers = await openClassifiers(modelDir, { device, threads });
  try {
    await writeStream(output, CALLS_FORMAT, info, async (write) => {
      for (const batch of readStream(windows, WINDOWS_FORMAT)) {
        if (!batch.tailType.every((type) => classifiers.has(type))) {
          const cause = `these windows were cut for another route than the model in ${modelDir}`;
          throw badFile(windows, cause, "Run extract with the model's route.");
        }
        write(await classifyBatch(batch, classifiers));
      }
    });
  } finally {
    await closeClassifiers(classifiers);
  }
}
