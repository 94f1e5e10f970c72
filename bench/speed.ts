// The main table, on copies of real reads: whole runs, single stages and threads.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { copiedExperiment, copiedReads, copiedTruth, simulatedBam } from './calling/datasets.ts';
import { ninetails } from './calling/ninetails.ts';
import { writePeerInputs } from './calling/peers.ts';
import { extractRows, splitRow } from './calling/single-stages.ts';
import { splitIntoChunks } from './calling/stages.ts';
import { threadRows } from './calling/threads.ts';
import { WholeRuns } from './calling/whole-runs.ts';
import { cost, type Measurement } from './measurement.ts';

const READS = Number(process.env.FOXTAIL_BENCH_READS ?? 42_000);
/** 300,000 by default, and always in six equal parts. */
const MANY_READS = 6 * Math.round((READS * 50_000) / 42_000);

/** The kernel would else write a new data set to disk during the runs that are timed. */
const settle = (): void => void cost(['sync']);

async function* onManyReads(scratch: string): AsyncGenerator<Measurement> {
  const dataset = await copiedExperiment(join(scratch, 'experiment'), MANY_READS);
  const bam = await simulatedBam(dataset, join(scratch, 'simulated'));
  settle();
  yield splitRow(dataset, bam, scratch);
  yield* threadRows(dataset, scratch);
  rmSync(dataset.folder, { recursive: true });
}

export async function* measure(scratch: string): AsyncGenerator<Measurement> {
  const copied = await copiedReads(join(scratch, 'copied'), READS);
  const truth = await copiedTruth(join(scratch, 'truth'), READS);
  const sample = splitIntoChunks(copied, join(scratch, 'stages'));
  const inputs = await writePeerInputs(sample.chunk, sample.signal);
  settle();
  const [peer, runs] = [ninetails(sample, scratch), new WholeRuns(copied, scratch)];
  yield* runs.rows([peer, ...runs.baseline]);
  yield peer.calls();
  yield* extractRows(sample, inputs);
  yield* onManyReads(scratch);
  const finding = new WholeRuns(truth, scratch, { findsTails: true });
  yield* finding.rows(finding.baseline);
}
