// Time and memory as the input grows: ten times the reads, a huge file, and 10 million reads.
import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { packVbz } from '../steps/lib/formats/pod5/vbz.ts';
import { grouped } from '../steps/lib/wording.ts';
import { loadCompressor } from '../steps/lib/formats/zstd/codec.ts';
import { copiedReads, type Dataset } from './calling/datasets.ts';
import { runCommand, StageCommands } from './calling/stages.ts';
import { cost, memoryRow, times, together, type Cost, type Measurement } from './measurement.ts';

const BASE_READS = 30_000;
const MANY_READS = 10_000_000;

function stageRows(dataset: Dataset, beside: string, shown: string[]): Measurement[] {
  const work = `${dataset.folder}-work`;
  mkdirSync(work);
  const stages = new StageCommands(dataset, work);
  cost(stages.model);
  const first = { index: cost(stages.index), split: cost(stages.split()) };
  const chunks = stages.chunks.map((chunk) => ({
    extract: cost(stages.extract(chunk)),
    classify: cost(stages.classify(chunk)),
  }));
  const costs = {
    ...first,
    extract: together(chunks.map(({ extract }) => extract)),
    classify: together(chunks.map(({ classify }) => classify)),
    merge: cost(stages.merge),
  };
  rmSync(work, { recursive: true });
  return Object.entries(costs)
    .filter(([stage]) => shown.includes(stage))
    .map(([stage, spent]) => memoryRow(stage, beside, dataset.readCount, spent));
}

async function tenfoldRows(scratch: string): Promise<Measurement[]> {
  const small = await copiedReads(join(scratch, 'small'), BASE_READS);
  const large = await copiedReads(join(scratch, 'large'), 10 * BASE_READS);
  const run = (dataset: Dataset): Cost =>
    cost([...runCommand(dataset, join(scratch, 'results')), '--threads', 1]);
  const [before, after] = [run(small), run(large)];
  const gibibytes = (statSync(join(large.folder, 'signal.pod5')).size / 2 ** 30).toFixed(1);
  const beside = `${grouped(large.readCount)} ${large.name}, in one POD5 file of ${gibibytes} GiB`;
  const rows = [
    {
      work: `\`foxtail run\` on ${grouped(large.readCount)} reads`,
      beside: 'a tenth of them',
      result: `${times(after.seconds / before.seconds)} as long`,
      target: '11 times at most',
      detail: `${after.seconds.toFixed(1)} s against ${before.seconds.toFixed(1)} s`,
    },
    memoryRow('`foxtail run`', beside, large.readCount, after),
    ...stageRows(large, 'the same', ['index', 'split', 'extract', 'classify', 'merge']),
  ];
  rmSync(large.folder, { recursive: true });
  return rows;
}

/** The stages that see a whole sample hold no signal, so these reads have very little of it. */
async function manyReadRows(scratch: string): Promise<Measurement[]> {
  const compress = await loadCompressor();
  const dataset = await copiedReads(join(scratch, 'many'), MANY_READS, async (template, index) => {
    const hasResidue = (at: number): boolean => index % 4 === 0 && Math.abs(at - 150) < 20;
    const samples = Int16Array.from(
      { length: 300 },
      (_, at) => 700 + (at % 7) + 90 * +hasResidue(at),
    );
    return {
      read: template.read,
      rows: [{ frame: compress(packVbz(samples)), sampleCount: samples.length }],
      record: {
        ...template.record,
        ...{ sequence: '', quality: undefined },
        tags: [
          ['pt', 'i', 50],
          ['pa', 'Bi', [1, 1, samples.length, -1, -1]],
        ],
      },
    };
  });
  return stageRows(dataset, `${grouped(MANY_READS)} short reads`, ['index', 'split', 'merge']);
}

export async function measure(scratch: string): Promise<Measurement[]> {
  return [...(await tenfoldRows(scratch)), ...(await manyReadRows(scratch))];
}
