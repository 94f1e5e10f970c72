// split and extract alone, as Nextflow runs them, each beside its peer.
import { cost, leastCost, microseconds, peerScript } from '../measurement.ts';
import { PYTHON, times, withPeer, type Measurement } from '../measurement.ts';
import type { Dataset } from './datasets.ts';
import type { PeerInputs } from './peers.ts';
import { StageCommands, type Sample } from './stages.ts';

export function extractRows(
  { dataset, extract, reads }: Sample,
  inputs: PeerInputs,
): Measurement[] {
  const ours = leastCost(extract).seconds;
  const detail = (theirs: number): string =>
    `${microseconds(ours, reads)} against ${microseconds(theirs, reads)} a tail`;
  const work = `extract, ${dataset.name}`;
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

/** `bam` has a record for each read of the data set's signal. */
export function splitRow(dataset: Dataset, bam: string, scratch: string): Measurement {
  const row = { work: 'split, simulated records', beside: '`samtools view`', target: '0.5 times' };
  return withPeer(['samtools', '--version'], row, () => {
    const stages = new StageCommands(dataset, scratch);
    cost(stages.index);
    const theirs = leastCost(['samtools', 'view', '-o', '/dev/null', bam]).seconds;
    const ours = leastCost(stages.split(bam)).seconds;
    const each = [ours, theirs].map((seconds) => microseconds(seconds, dataset.readCount));
    return { result: times(theirs / ours), detail: `${each.join(' against ')} a read` };
  });
}
