import { join } from 'node:path';
import { badFile } from '../lib/errors.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { sha256Of } from '../lib/files/checksum.ts';
import { readCached, writeCached } from '../lib/files/download.ts';
import { writeJson } from '../lib/files/json.ts';
import { loadClassifier } from '../lib/model/classifier.ts';
import { WINDOW_LENGTH } from '../lib/model/interface.ts';
import { MANIFEST_FILE, type ModelManifest } from '../lib/exchange/model-manifest.ts';
import type { NetworkRoute } from '../lib/exchange/results/sample.ts';
import { CONVERTER_VERSIONS, convertKeras, ROUTE_KEY } from './convert.ts';
import { readOnnxMetadata } from '../lib/formats/onnx/reader.ts';
import { poreManifest } from './pore.ts';
import { isHdf5 } from './published.ts';
import { findSources, type ModelChoice, type ModelSource } from './sources.ts';

async function convertOnce({ path, bytes }: ModelSource, route: NetworkRoute): Promise<Uint8Array> {
  const name = join('onnx', `${sha256Of(bytes)}.${route}.v${CONVERTER_VERSIONS[route]}.onnx`);
  const cached = readCached(name);
  if (cached) return cached;
  const onnx = await convertKeras(path, bytes, route);
  writeCached(name, onnx);
  return onnx;
}

/** Runs a model on one window, so that a wrong one stops the run before any signal is read. */
async function tryModel(path: string, onnx: Uint8Array, route: NetworkRoute): Promise<void> {
  const classifier = await loadClassifier(path, onnx, { device: 'cpu', threads: 1 });
  try {
    const madeFor = readOnnxMetadata(onnx).get(ROUTE_KEY) ?? route;
    if (madeFor !== route) {
      throw badFile(
        path,
        `this model was converted for the ${madeFor} route, whose windows are scaled differently`,
        `Convert its .h5 file with \`foxtail model import --route ${route}\`, or give that file.`,
      );
    }
    const wave = Float32Array.from({ length: WINDOW_LENGTH }, (_, index) => Math.sin(index));
    await classifier.classify(route === 'sliding' ? wave : wave.map((x) => 700 + 20 * x));
  } finally {
    await classifier.close();
  }
}

/** The source as a checked ONNX model for this route. */
export async function toOnnx(source: ModelSource, route: NetworkRoute): Promise<Uint8Array> {
  const onnx = isHdf5(source.bytes) ? await convertOnce(source, route) : source.bytes;
  if (!source.isKnown) await tryModel(source.path, onnx, route);
  return onnx;
}

async function prepareNetworks(options: ModelChoice & { outdir: string }): Promise<ModelManifest> {
  const { route, sources } = await findSources(options);
  const manifest: ModelManifest = { formatVersion: 1, route, models: [] };
  for (const source of sources) {
    const { name, tailType } = source;
    const file = `${tailType ?? 'model'}.onnx`;
    writeFileAtomic(join(options.outdir, file), await toOnnx(source, route));
    manifest.models.push({ name, sha256: sha256Of(source.bytes), file, tailType });
  }
  return manifest;
}

/** Writes model.json and any .onnx files into `outdir`. */
export async function prepareModel(
  options: ModelChoice & { outdir: string },
): Promise<ModelManifest> {
  const manifest = poreManifest(options) ?? (await prepareNetworks(options));
  writeJson(join(options.outdir, MANIFEST_FILE), manifest);
  return manifest;
}
