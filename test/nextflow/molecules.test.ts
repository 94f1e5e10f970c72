import { join } from 'node:path';
import { expect } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { readTsv, scratch } from '../support/run.ts';
import { writeIn } from '../support/sample.ts';
import { simulate } from '../support/simulated.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun } from './support/results.ts';

testNeeding([hasNextflow], 'molecules, by their UMIs and a folder of duplex pairs', async () => {
  const library = ['--library', 'cdna', '--copies', 4, '--duplex', 0.2];
  const { file, truth } = await simulate('--reads', 900, ...library);
  const lines = [...truth.values()]
    .filter((row) => row.duplex_mate !== 'NA' && row.read_id < row.duplex_mate)
    .map((row) => `${row.read_id} ${row.duplex_mate}\n`);
  const pairs = scratch();
  writeIn(pairs, 'run/pair_ids_filtered.txt', lines.join(''));
  const input = ['--reads', file('WT_1/calls.bam'), '--pod5', file('WT_1/pod5')];
  const args = [...input, '--pairs', pairs, '--umi'];
  const launch = new Launch();
  await launch.run(...args);
  await expectSameAsFoxtailRun(launch.results, args);
  const [row] = readTsv(join(launch.results, 'analysis/duplication.tsv'));
  expect(Number(row.duplication_rate)).toBeGreaterThan(0.5);
  expect(Number(row.pairs_joined)).toBeGreaterThan(5);
});
