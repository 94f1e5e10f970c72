import { parentPort, workerData } from 'node:worker_threads';
import { chopBatch, type ChopSettings } from './chop.ts';
import type { SequenceRead } from '../../lib/formats/fastq.ts';

parentPort!.on('message', (reads: SequenceRead[]) => {
  parentPort!.postMessage(chopBatch(reads, workerData as ChopSettings));
});
