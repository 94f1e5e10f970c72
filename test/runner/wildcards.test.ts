import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { foxtail, readTsv, succeeds } from '../support/run.ts';
import { simulate } from '../support/simulated.ts';

test('several paths after --reads and --pod5 are one sample, with each read once', async () => {
  const { file } = await simulate('--reads', 180, '--transcripts', 6);
  const samples = ['WT_1', 'KO_1'];
  const reads = samples.map((name) => file(name, 'calls.bam'));
  const signal = samples.flatMap((name) =>
    readdirSync(file(name, 'pod5')).map((one) => file(name, 'pod5', one)),
  );
  async function run(outdir: string, pod5: string[]) {
    const flags = ['--reads', ...reads, '--pod5', ...pod5, '--outdir', file(outdir)];
    const { stderr } = await succeeds(foxtail(['run', ...flags]));
    expect(stderr).toContain('The 2 paths after --reads are taken as one sample, "calls"');
    expect(stderr).not.toMatch(/duplicate|more than one/);
    return readTsv(file(outdir, 'samples/calls/read_classes.tsv'));
  }
  const rows = await run('many', signal);
  expect(new Set(rows.map(({ readname }) => readname)).size).toBe(60);
  expect(rows.filter(({ comments }) => comments === 'NSG')).toEqual([]);
  expect(await run('one', [file()])).toEqual(rows);
});
