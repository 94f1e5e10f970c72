// From reads to tables, and split and extract alone, each beside its peer.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { findFiles } from '../steps/lib/files/find.ts';
import { copiedReads, simulatedReads, type Dataset } from './calling/datasets.ts';
import { besideNinetails } from './calling/ninetails.ts';
import { writePeerInputs, type PeerInputs } from './calling/peers.ts';
import { runCommand, StageCommands } from './calling/stages.ts';
import { cost, leastCost, microseconds, peerScript } from './measurement.ts';
import { PYTHON, times, withPeer, type Measurement } from './measurement.ts';

const SIMULATED_READS = 120_000;
const COPIED_READS = 42_000;

function extractRows(
  name: string,
  extract: string[],
  reads: number,
  inputs: PeerInputs,
): Measurement[] {
  const ours = leastCost(extract).seconds;
  const detail = (theirs: number): string =>
    `${microseconds(ours, reads)} against ${microseconds(theirs, reads)} a tail`;
  const work = `extract, ${name}`;
  return [
    withPeer(
      [PYTHON, '-c', 'import pod5'],
      { work, beside: '`pod5` with NumPy', target: '1.5 times' },
      () => {
        const { seconds, stdout } = cost([PYTHON, peerScript('prepare_tails.py'), inputs.tails]);
        if (Math.abs(Number(stdout) / inputs.checksum - 1) > 1e-6)
          throw new Error('The tails differ');
        return { result: times(seconds / ours), detail: detail(seconds) };
      },
    ),
    withPeer(
      ['zstd', '--version'],
      { work, beside: '`zstd --test` on the same rows', target: '1.5 times as long at most' },
      () => {
        const { seconds } = leastCost(['zstd', '--test', '--quiet', inputs.frames]);
        return { result: `${times(ours / seconds)} as long`, detail: detail(seconds) };
      },
    ),
  ];
}

function splitRow({ folder, readCount }: Dataset, split: string[]): Measurement {
  const row = { work: 'split, simulated reads', beside: '`samtools view`', target: '0.5 times' };
  return withPeer(['samtools', '--version'], row, () => {
    const view = 'for bam; do samtools view -o /dev/null "$bam"; done';
    const theirs = leastCost(['sh', '-c', view, 'sh', ...findFiles([folder], /\.bam$/)]).seconds;
    const ours = leastCost(split).seconds;
    const each = [ours, theirs].map((seconds) => microseconds(seconds, readCount));
    return { result: times(theirs / ours), detail: `${each.join(' against ')} a read` };
  });
}

/** A sample is split and analysed on one thread, so several samples share threads better. */
function threadRows(dataset: Dataset, outdir: string): Measurement[] {
  const sheet = ['--input', join(dataset.folder, 'samplesheet.csv')];
  const shapes = [
    ['one sample', runCommand(dataset, outdir)],
    ['six samples', runCommand(dataset, `${outdir}-of-sheet`, sheet)],
  ] as const;
  return shapes.map(([shape, run]) => {
    const wallSeconds = (threads: number): number =>
      cost([...run, '--threads', threads], { oneCore: threads === 1 }).wallSeconds;
    const [one, two] = [wallSeconds(1), wallSeconds(2)];
    return {
      work: `two threads, ${dataset.name} as ${shape}`,
      beside: 'one thread on one core',
      result: times(one / two),
      target: '1.8 times',
      detail: `${two.toFixed(1)} s against ${one.toFixed(1)} s by the clock`,
    };
  });
}

async function measureOn(
  dataset: Dataset,
  work: string,
  isSimulated: boolean,
): Promise<Measurement[]> {
  mkdirSync(work);
  const stages = new StageCommands(dataset, work);
  cost(stages.index);
  cost(stages.split);
  const chunk = stages.chunks[0]!;
  const analysed = stages.chunks.reduce((sum, { reads }) => sum + reads, 0);
  const reads = { chunk: stages.readsOf(chunk), signal: chunk.signal };
  const inputs = await writePeerInputs(reads.chunk, reads.signal);
  const outdir = join(work, 'results');
  return [
    ...besideNinetails({ dataset, analysed, ...reads, prepared: inputs.prepared }, work),
    ...extractRows(dataset.name, stages.extract(chunk), chunk.reads, inputs),
    // A BAM of copies compresses as no real one does.
    ...(isSimulated ? [splitRow(dataset, stages.split), ...threadRows(dataset, outdir)] : []),
  ];
}

export async function measure(scratch: string): Promise<Measurement[]> {
  const simulated = simulatedReads(join(scratch, 'simulated'), SIMULATED_READS);
  const copied = await copiedReads(join(scratch, 'copied'), COPIED_READS);
  return [
    ...(await measureOn(simulated, join(scratch, 'first'), true)),
    ...(await measureOn(copied, join(scratch, 'second'), false)),
  ];
}
