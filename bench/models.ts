// The built-in model beside the published one, and that beside Keras, in CPU time on one thread.
import { loadClassifier } from '../steps/lib/model/classifier.ts';
import { WINDOW_LENGTH } from '../steps/lib/model/interface.ts';
import { seededRandom } from '../steps/lib/stats/random.ts';
import { grouped } from '../steps/lib/wording.ts';
import { toOnnx } from '../steps/model/prepare.ts';
import { findSources } from '../steps/model/sources.ts';
import {
  cost,
  peerScript,
  publishedModel,
  PYTHON,
  times,
  withPeer,
  type Measurement,
} from './measurement.ts';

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
  const path = publishedModel();
  const random = seededRandom('bench', 'builtin');
  // The networks do the same work whatever the values are.
  const windows = Float32Array.from({ length: WINDOWS * WINDOW_LENGTH }, () => 100 * random());
  const builtin = await windowsPerSecond('builtin', windows);
  const published = await windowsPerSecond(path, windows);
  const compare = (ours: number, theirs: number): Pick<Measurement, 'result' | 'detail'> => ({
    result: times(ours / theirs),
    detail: `${grouped(ours)} against ${grouped(theirs)} windows a second`,
  });
  const besideKeras = {
    work: 'published model, windows to probabilities',
    beside: 'Keras on TensorFlow, angular fields included',
    target: 'faster',
  };
  return [
    {
      work: 'built-in model',
      beside: 'the published one',
      target: '20 times',
      ...compare(builtin, published),
    },
    withPeer([PYTHON, '-c', 'import tf_keras'], besideKeras, () => {
      const seconds = Number(cost([PYTHON, peerScript('keras_speed.py'), path]).stdout);
      return compare(published, Math.round(1 / seconds));
    }),
  ];
}
