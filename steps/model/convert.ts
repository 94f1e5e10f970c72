import { badFile } from '../lib/errors.ts';
import { CLASS_COUNT, CPU_BATCH_KEY } from '../lib/model/interface.ts';
import type { NetworkRoute } from '../lib/exchange/results/sample.ts';
import { aroundNetwork, FIELD_SHAPE } from './fields.ts';
import { readKerasFile } from './keras/file.ts';
import { ConversionError } from './keras/layer.ts';
import { addNetwork } from './keras/network.ts';
import { Graph } from './graph.ts';

/** Part of the cache key. Raise it with any change to the graphs that are written. */
export const CONVERTER_VERSIONS: Record<NetworkRoute, number> = { detector: 4, sliding: 1 };

/** With no more windows than this at a time, a layer's values stay in the processor's cache. */
const CPU_BATCH = '2';

/** The ONNX metadata that says which route's windows a converted model takes. */
export const ROUTE_KEY = 'foxtail.route';

/** From the bytes of a Keras .h5 file to those of an .onnx file. `path` is for messages. */
export async function convertKeras(
  path: string,
  bytes: Uint8Array,
  route: NetworkRoute,
): Promise<Uint8Array> {
  try {
    const topology = await readKerasFile(bytes);
    // The sliding route's graphs are left as they are, so that carried caches need no conversion.
    const isTuned = route === 'detector';
    const graph = new Graph({ allowsTiles: isTuned });
    const probabilities = aroundNetwork(graph, route, (fields) => {
      const { name, shape } = addNetwork(graph, topology, { name: fields, shape: FIELD_SHAPE });
      if (shape.join() === String(CLASS_COUNT)) return name;
      throw new ConversionError(
        `it gives ${shape.join(' x ')} values, not one each for A, C, G, U`,
      );
    });
    return graph.finish(probabilities, {
      [ROUTE_KEY]: route,
      ...(isTuned && { [CPU_BATCH_KEY]: CPU_BATCH }),
    });
  } catch (error) {
    if (!(error instanceof ConversionError)) throw error;
    throw badFile(
      path,
      error.message,
      'Give a whole network, saved by model.save("FILE.h5"), or an ONNX model; ' +
        'docs/models.md lists what each may hold.',
    );
  }
}
