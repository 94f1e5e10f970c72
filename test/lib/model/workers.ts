// Usage: workers MODEL.onnx WINDOWS_AS_JSON. Prints what two rounds of three threads each compute.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { openClassifier } from '../../../steps/lib/model/classifier.ts';

async function runWorker() {
  const worker = new Worker(new URL(import.meta.url), { workerData: process.argv.slice(2) });
  const [[result]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
  return result;
}

if (isMainThread) {
  const round = () => Promise.all([runWorker(), runWorker(), runWorker()]);
  console.log(JSON.stringify([...(await round()), ...(await round())]));
} else {
  const classifier = await openClassifier(workerData[0], { device: 'cpu', threads: 1 });
  const probabilities = await classifier.classify(Float32Array.from(JSON.parse(workerData[1])));
  await classifier.close();
  parentPort!.postMessage(Array.from(probabilities));
}
