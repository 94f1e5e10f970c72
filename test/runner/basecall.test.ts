import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DORADO_VERSION, standInDorado } from '../support/dorado.ts';
import { foxtail, readJsonFile, scratch, succeeds } from '../support/run.ts';
import { bamOf, call, placeIn, plainReads, pod5Of, sampleIn, writeIn } from '../support/sample.ts';

function barcodedRun() {
  const folder = scratch();
  const { reads, records } = plainReads(8);
  for (const [index, record] of records.entries()) {
    record.tags!.push(['BC', 'Z', `SQK-PCB114-24_barcode0${index < 6 ? 1 : 2}`]);
  }
  pod5Of(reads.slice(0, 4), placeIn(folder, 'pod5/a/reads.pod5'));
  pod5Of(reads.slice(4), placeIn(folder, 'pod5/b/reads.pod5'));
  const rows = 'sample,pod5,barcode\none,pod5,barcode01\ntwo,pod5,barcode02\n';
  const bam = bamOf(records);
  return { folder, bam, sheet: writeIn(folder, 'sheet.csv', rows), dorado: standInDorado(bam) };
}

test('samples that share a barcoded run are basecalled once, also over a rerun', async () => {
  const { folder, sheet, dorado } = barcodedRun();
  const outdir = join(folder, 'results');
  const args = ['run', '--input', sheet, '--outdir', outdir, '--dorado', dorado.path];
  await succeeds(foxtail([...args, '--basecall', 'hac', '--barcode-kit', 'SQK-PCB114-24']));
  await succeeds(foxtail([...args, '--basecall', 'hac', '--barcode-kit', 'SQK-PCB114-24']));
  expect(dorado.calls()).toEqual(['hac 2 --recursive --estimate-poly-a --kit-name SQK-PCB114-24']);
  expect(['one', 'two'].map((name) => sampleIn(outdir, name).classes.length)).toEqual([6, 2]);
  expect(readJsonFile(join(outdir, 'pipeline_info/run.json')).versions.dorado).toBe(DORADO_VERSION);
});

test('basecalled signal gives the tables of the same reads given as a BAM', async () => {
  const { folder, bam, dorado } = barcodedRun();
  const [pod5, outdir] = [join(folder, 'pod5'), scratch()];
  const flags = ['--basecall', 'sup', '--dorado', dorado.path];
  await succeeds(foxtail(['run', '--pod5', pod5, '--sample', 's', '--outdir', outdir, ...flags]));
  const given = await call(bam, pod5, ...flags);
  expect(given.residues).toHaveLength(4);
  expect(sampleIn(outdir).residues).toEqual(given.residues);
  expect(dorado.calls()).toEqual(['sup 2 --recursive --estimate-poly-a']);
});

test.each([
  [['--basecall', 'hac'], 'Add --barcode-kit'],
  [['--basecall', 'best', '--barcode-kit', 'K'], 'Dorado failed'],
  [['--basecall', 'hac', '--barcode-kit', 'K', '--dorado', '/no/dorado'], 'Name yours with'],
])('%j is refused', async (flags, message) => {
  const { sheet, dorado } = barcodedRun();
  const program = flags.includes('--dorado') ? [] : ['--dorado', dorado.path];
  const outcome = await foxtail([
    'run',
    '--input',
    sheet,
    '--outdir',
    scratch(),
    ...flags,
    ...program,
  ]);
  expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
