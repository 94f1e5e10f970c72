// Keras .h5 files written without Python, and a tiny network that finds excursions.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { loadHdf5 } from '../../steps/lib/formats/hdf5/library.ts';

export interface LayerSpec {
  kind: string;
  config?: Record<string, unknown>;
  weights?: Record<string, { shape: number[]; values: ArrayLike<number> }>;
}

/** The Keras 2 configuration of a Sequential model. Its layers are named layer0, layer1, ... */
export function sequential(layers: LayerSpec[], inputShape = [100, 100, 2]) {
  const input = { name: 'input', batch_input_shape: [null, ...inputShape] };
  const entries = layers.map(({ kind, config }, index) => ({
    class_name: kind,
    config: { name: `layer${index}`, ...config },
  }));
  return {
    class_name: 'Sequential',
    config: { layers: [{ class_name: 'InputLayer', config: input }, ...entries] },
  };
}

/** A `config` of null leaves the layer list out, as save_weights() does. */
export async function writeKerasFile(
  path: string,
  layers: LayerSpec[],
  config: unknown = sequential(layers),
) {
  const file = new (await loadHdf5()).File(path, 'w');
  if (config !== null) file.create_attribute('model_config', JSON.stringify(config));
  const root = file.create_group('model_weights');
  layers.forEach(({ weights = {} }, index) => {
    const group = root.create_group(`layer${index}`).create_group(`layer${index}`);
    for (const [name, { shape, values }] of Object.entries(weights)) {
      group.create_dataset({ name: `${name}:0`, shape, data: Float32Array.from(values) });
    }
  });
  file.close();
  return path;
}

type Residue = 'C' | 'G' | 'U';

/** The residue to call where the current rises, and where it falls. */
export interface ExcursionClasses {
  up: Residue;
  down: Residue;
}

/**
 * For the sliding route. Row i of the second field follows x_i, so a sum of rows that peaks at
 * the centre scores an excursion by its sign, its size and how central it is. One of 30 samples
 * and 6 noise deviations scores over 0.98 within 25 samples of the centre; noise stays under 0.5.
 */
export function excursionNetwork({ up, down }: ExcursionClasses): LayerSpec[] {
  const values = new Float32Array(100 * 100 * 2 * 4);
  for (let pixel = 0; pixel < 100 * 100; pixel++) {
    const weight = (30 * (50 - Math.abs(Math.floor(pixel / 100) - 49.5))) / (2500 * 100);
    values[(pixel * 2 + 1) * 4 + 'ACGU'.indexOf(up)] = weight;
    values[(pixel * 2 + 1) * 4 + 'ACGU'.indexOf(down)] = -weight;
  }
  const weights = {
    kernel: { shape: [100 * 100 * 2, 4], values },
    bias: { shape: [4], values: [5, 0, 0, 0] },
  };
  return [
    { kind: 'Flatten' },
    { kind: 'Dense', config: { units: 4, activation: 'softmax' }, weights },
  ];
}

/** Fills a folder for --cdna-models. The defaults differ, so a call shows which model made it. */
export async function writeSlidingModels(
  folder: string,
  polyA: ExcursionClasses = { up: 'G', down: 'C' },
  polyT: ExcursionClasses = { up: 'G', down: 'U' },
) {
  mkdirSync(folder, { recursive: true });
  await writeKerasFile(join(folder, 'tiny_polya.h5'), excursionNetwork(polyA));
  await writeKerasFile(join(folder, 'tiny_polyt.h5'), excursionNetwork(polyT));
  return folder;
}
