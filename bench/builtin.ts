// The built-in model beside the published one, in CPU time on one thread.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadClassifier } from '../steps/lib/model/classifier.ts';
import { WINDOW_LENGTH } from '../steps/lib/model/interface.ts';
import { seededRandom } from '../steps/lib/random.ts';
import { grouped } from '../steps/lib/wording.ts';
import { toOnnx } from '../steps/model/prepare.ts';
import { PUBLISHED_MODEL } from '../steps/model/published.ts';
import { findSources } from '../steps/model/sources.ts';
import type { Measurement } from './measurement.ts';

const WINDOWS = 1024;
const SECONDS = 3;

async function windowsPerSecond(model: string, windows: Float32Array): Promise<number> {
  const { route, sources } = await findSources({ model, library: 'drs', cdnaModels: undefined });
  const onnx = await toOnnx(sources[0]!, route);
  const classifier = await loadClassifier(model, onnx, { device: 'cpu', threads: 1 });
  await classifier.classify(windows);
  const start = process.cpuUsage();
  let [rounds, seconds] = [0, 0];
  for (; seconds < SECONDS; rounds++) {
    await classifier.classify(windows);
    const { user, system } = process.cpuUsage(start);
    seconds = (user + system) / 1e6;
  }
  await classifier.close();
  return Math.round((rounds * WINDOWS) / seconds);
}

export async function measure(): Promise<Measurement[]> {
  const data =
    process.env.FOXTAIL_TEST_DATA ?? fileURLToPath(new URL('../../shared', import.meta.url));
  const path = join(data, 'data', 'model', PUBLISHED_MODEL.name);
  if (!existsSync(path)) throw new Error(`${path} is missing: set FOXTAIL_TEST_DATA`);
  const random = seededRandom('bench', 'builtin');
  // Both networks do the same work whatever the values are.
  const windows = Float32Array.from({ length: WINDOWS * WINDOW_LENGTH }, () => 100 * random());
  const builtin = await windowsPerSecond('builtin', windows);
  const published = await windowsPerSecond(path, windows);
  return [
    {
      work: 'Classifying windows with the built-in model',
      beside: 'the published model, in the same runtime',
      result: `${(builtin / published).toFixed(1)} times`,
      target: '20 times',
      detail: `${grouped(builtin)} against ${grouped(published)} windows a second on one thread`,
    },
  ];
}
