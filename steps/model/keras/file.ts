// Reads the layer list and the weights out of a Keras .h5 file.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Group } from 'h5wasm/node';
import { guarded } from '../../lib/formats/hdf5/guard.ts';
import { loadHdf5, type Hdf5 } from '../../lib/formats/hdf5/library.ts';
import { ConversionError, isSettings, sizeOf, type Weight } from './layer.ts';
import { readTopology, type Topology } from './topology.ts';

/** In one array; the published network's largest has 73,728. */
const MAX_WEIGHTS = 2 ** 26;

function readWeights(hdf5: Hdf5, weights: Group, layer: string): Map<string, Weight> {
  const found = new Map<string, Weight>();
  const group = weights.keys().includes(layer.split('/')[0]!) ? weights.get(layer) : null;
  if (!(group instanceof hdf5.Group)) return found;
  for (const path of group.paths()) {
    const dataset = group.get(path);
    if (!(dataset instanceof hdf5.Dataset)) continue;
    const shape = dataset.shape ?? [];
    if (sizeOf(shape) > MAX_WEIGHTS) throw new ConversionError(`${path} has over 2^26 weights`);
    const { value } = dataset;
    // Integer arrays are the state of random generators, or quantised weights that we cannot use.
    if (value instanceof Float32Array || value instanceof Float64Array) {
      found.set(path, { shape, values: Float32Array.from(value) });
    }
  }
  return found;
}

function readModel(hdf5: Hdf5, file: Group): Topology {
  const text = file.attrs.model_config?.value;
  if (typeof text !== 'string') {
    throw new ConversionError('it holds no layer list, as happens with save_weights()');
  }
  // Python writes these words where JSON has none; they are never settings that we use.
  const model: unknown = JSON.parse(text.replace(/(?<=[:,[] ?)(-?Infinity|NaN)\b/g, '"$1"'));
  const weights = file.get('model_weights');
  if (!isSettings(model) || !(weights instanceof hdf5.Group)) {
    throw new ConversionError('it holds no weights');
  }
  return readTopology(model.class_name, model.config, (name) => readWeights(hdf5, weights, name));
}

export async function readKerasFile(bytes: Uint8Array): Promise<Topology> {
  const hdf5 = await loadHdf5();
  // The library reads only from disk, and a download need not be there.
  const folder = mkdtempSync(join(tmpdir(), 'foxtail-model-'));
  const path = join(folder, 'model.h5');
  try {
    writeFileSync(path, bytes);
    try {
      return guarded(path, () => {
        const file = new hdf5.File(path, 'r');
        try {
          return readModel(hdf5, file);
        } finally {
          file.close();
        }
      });
    } catch (error) {
      if (error instanceof ConversionError) throw error;
      throw new ConversionError('the file is damaged or cut short', { cause: error });
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
