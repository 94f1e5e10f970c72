// Simulated reads beside ninetails. They have far fewer windows than the real ones of `speed`.
import { join } from 'node:path';
import { simulatedReads } from './calling/datasets.ts';
import { ninetails, ninetailsDetector } from './calling/ninetails.ts';
import { writePeerInputs } from './calling/peers.ts';
import { extractRows } from './calling/single-stages.ts';
import { splitIntoChunks } from './calling/stages.ts';
import { WholeRuns } from './calling/whole-runs.ts';
import type { Measurement } from './measurement.ts';

const READS = 120_000;

export async function* measure(scratch: string): AsyncGenerator<Measurement> {
  const dataset = simulatedReads(join(scratch, 'simulated'), READS);
  const sample = splitIntoChunks(dataset, join(scratch, 'stages'));
  const inputs = await writePeerInputs(sample.chunk, sample.signal);
  const whole = ninetails(sample, scratch);
  yield* new WholeRuns(dataset, scratch).rows([whole, ninetailsDetector(sample, inputs.prepared)]);
  yield whole.calls();
  yield* extractRows(sample, inputs);
}
