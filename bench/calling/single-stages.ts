// split and extract alone, as Nextflow runs them, each beside its peer.
import { cost, leastCost, leastInTurns, microseconds, peerScript } from '../measurement.ts';
import { PYTHON, times, withPeer, type Measurement } from '../measurement.ts';
import type { Dataset } from './datasets.ts';
import type { PeerInputs } from './peers.ts';
import { StageCommands, type Sample } from './stages.ts';

const ROUNDS = 21;

/** The CPU seconds of our command and of the peer's. */
function race(...commands: [string[], string[]]): [number, number] {
  const runs = commands.map((command) => () => cost(command).seconds);
  return leastInTurns(ROUNDS, runs) as [number, number];
}

export function extractRows(
  { dataset, extract, reads }: Sample,
  inputs: PeerInputs,
): Measurement[] {
  const detail = (ours: number, theirs: number): string =>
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
        const ours = leastCost(extract).seconds;
        return { result: times(seconds / ours), detail: detail(ours, seconds) };
      },
    ),
    withPeer(
      ['zstd', '--version'],
      { work, beside: '`zstd --test` on the same rows', target: '1.5 times as long at most' },
      () => {
        const [ours, theirs] = race(extract, ['zstd', '--test', '--quiet', inputs.frames]);
        return { result: `${times(ours / theirs)} as long`, detail: detail(ours, theirs) };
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
    const [ours, theirs] = race(stages.split(bam), ['samtools', 'view', '-o', '/dev/null', bam]);
    const each = [ours, theirs].map((seconds) => microseconds(seconds, dataset.readCount));
    return { result: times(theirs / ours), detail: `${each.join(' against ')} a read` };
  });
}
