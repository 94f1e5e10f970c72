import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { program, testNeeding } from '../support/needs.ts';
import { foxtail, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { simulate } from '../support/simulated.ts';

const aligned = await simulate('--reads', 600);
const unaligned = await simulate('--reads', 600, '--unaligned');
const withoutMinimap2 = { env: { PATH: scratch() } };

function runArguments({ file }: typeof aligned, reference: string, outdir: string) {
  const input = ['--reads', file('KO_1', 'calls.bam'), '--pod5', file('KO_1', 'pod5')];
  return ['run', ...input, '--reference', file(reference), '--outdir', outdir, '--threads', 1];
}

const table = (outdir: string, name: string) => readTsv(join(outdir, 'samples', 'calls', name));

testNeeding([program('minimap2')], 'a run aligns its reads once for each reference', async () => {
  const [expected, outdir] = [scratch(), scratch()];
  await succeeds(foxtail(runArguments(aligned, 'transcripts.fa', expected), withoutMinimap2));
  const run = () => succeeds(foxtail(runArguments(unaligned, 'transcripts.fa', outdir)));

  expect((await run()).stderr).toContain('Aligning');
  expect(table(outdir, 'nonadenosine_residues.tsv').length).toBeGreaterThan(10);
  for (const name of ['read_classes.tsv', 'nonadenosine_residues.tsv']) {
    expect(table(outdir, name)).toEqual(table(expected, name));
  }
  expect(readJsonFile(join(outdir, 'pipeline_info/run.json')).versions.minimap2).toMatch(/^2\./);
  const again = (await run()).stderr;
  expect(again).toContain('Reused the alignment');
  expect(again).not.toContain('Aligning');
  appendFileSync(unaligned.file('transcripts.fa'), '>new\nACGTACGT\n');
  expect((await run()).stderr).toContain('Aligning');
});

testNeeding([program('minimap2')], 'reads aligned to the genome reach their genes', async () => {
  const outdir = scratch();
  const annotation = ['--annotation', unaligned.file('annotation.gtf')];
  await succeeds(foxtail([...runArguments(unaligned, 'genome.fa', outdir), ...annotation]));
  const merged = readTsv(join(outdir, 'analysis', 'merged.tsv.gz'));
  expect(merged.length).toBeGreaterThan(80);
  expect(merged.map((row) => row.ensembl_transcript_id_short)).toEqual(
    merged.map((row) => unaligned.truth.get(row.readname)!.transcript.replace('SIMT', 'SIMG')),
  );
});

test('without minimap2, a run says how to get it', async () => {
  const outcome = await foxtail(runArguments(unaligned, 'genome.fa', scratch()), withoutMinimap2);
  expect([outcome.status, outcome.stderr]).toEqual([2, expect.stringContaining('apt install')]);
});
