import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { importSample } from '../../steps/import/import.ts';
import { expectedFile, publicData, testNeeding } from '../support/needs.ts';
import { bundle, readTsv, scratch } from '../support/run.ts';
import { fileOf, tsv } from '../support/analysis.ts';

const CLASSES = ['readname', 'contig', 'polya_length', 'qc_tag', 'class', 'comments'];
const RESIDUES = ['readname', 'prediction', 'est_nonA_pos'];
const DECORATED = ['a', 'tx', 80, 60, 'decorated', 'YAY'];
const BLANK = ['b', 'tx', 70, 60, 'blank', 'MAU'];

async function imported(classes: unknown[][], residues: unknown[][]) {
  const outdir = scratch();
  const paths = { classes: fileOf(gzipSync(tsv(classes))), residues: fileOf(tsv(residues)) };
  const qc = await importSample({ sample: 's', ...paths, outdir, prefix: 'x' });
  const rows = (name: string) =>
    readTsv(join(outdir, name)).map((row) => Object.values(row).join(' '));
  return { qc, classes: rows('x_read_classes.tsv'), residues: rows('x_nonadenosine_residues.tsv') };
}

testNeeding([publicData], "ninetails' real tables keep their rows", async () => {
  for (const folder of ['drs', 'legacy']) {
    const names = ['read_classes.tsv', 'nonadenosine_residues.tsv'];
    const [classes, residues] = names.map((name) => expectedFile(`${folder}/${name}`));
    const outdir = scratch();
    await importSample({ sample: 's', classes, residues, outdir });
    const lines = (path: string) => readFileSync(path, 'utf8').split('\n').sort();
    for (const name of names) {
      expect(lines(join(outdir, name))).toEqual(lines(expectedFile(`${folder}/${name}`)));
    }
  }
});

test('the wording of old versions becomes the present one', async () => {
  const { classes, residues, qc } = await imported(
    [
      CLASSES,
      ['a', 'tx', 79.77, 'PASS', 'modified', 'move transition present, nonA residue detected'],
      ['b', 'tx', 50, 'PASS', 'unmodified', 'move transition present, nonA residue undetected'],
      ['c', 'tx', 50, 'PASS', 'unmodified', 'move transition absent, nonA residue undetected'],
      ['d', 'tx', -1, 'ADAPTER', 'unclassified - nanopolish qc failed (adapter)', ''],
      ['e', 'tx', 30, 'SUFFCLIP', 'unclassified', 'not included in the analysis (pass only = T)'],
      ['f', 'NA', 'NA', 'NA', 'unclassified - insufficient read length', ''],
      ['g', 'tx', 40, 'PASS', 'modified-WARN', 'YAY'],
    ],
    [
      ['readname', 'prediction', 'centered_pos'],
      ['g', 'U-WARN', 1],
      ['a', 'C', 34.01],
    ],
  );
  expect(classes).toEqual([
    'a tx 79.77 PASS decorated YAY',
    'b tx 50 PASS blank MPU',
    'c tx 50 PASS blank MAU',
    'd tx -1 ADAPTER unclassified QCF',
    'e tx 30 SUFFCLIP unclassified NIN',
    'f * NA NA unclassified IRL',
    'g tx 40 PASS decorated-WARN YAY',
  ]);
  expect(residues).toEqual(['a tx C 34.01 79.77 PASS', 'g tx U-WARN 1 40 PASS']);
  expect(qc).toMatchObject({ reads: 7, aligned: true, residues: { C: 1, 'U-WARN': 1 } });
});

test('a read that is listed twice counts once, with a warning', async () => {
  const { qc, residues } = await imported(
    [CLASSES, DECORATED, BLANK, DECORATED, BLANK],
    [RESIDUES, ['a', 'G', 5], ['a', 'C', 9], ['a', 'G', 5], ['a', 'C', 9]],
  );
  expect(qc.classes).toEqual({ blank: 1, decorated: 1 });
  expect(residues).toHaveLength(2);
  expect(qc.warnings).toEqual([expect.stringContaining('2 reads are listed more than once')]);
});

test('cDNA tables keep their tail types', async () => {
  const { residues, qc } = await imported(
    [
      [...CLASSES, 'tail_type'],
      [...DECORATED, 'polyT'],
    ],
    [RESIDUES, ['a', 'G', 5]],
  );
  expect(residues).toEqual(['a tx G 5 80 60 polyT']);
  expect(qc.warnings[0]).toContain("5' end");
});

test.each([
  [[DECORATED], [], /line 2: this decorated read has no row/],
  [[BLANK], [['b', 'G', 5]], /residues for 1 read that/],
  [[BLANK], [['z', 'G', 5]], /residues for 1 read that/],
  [[DECORATED], [['a', 'N', 5]], /line 2: the prediction is "N"/],
  [[DECORATED], [['a', 'G', 'NA']], /position is missing/],
  [[['a', 'tx', 80, 60, 'maybe', '']], [], /the class is "maybe"/],
  [[['a', 'tx', 'NA', 60, 'blank', 'MAU']], [], /no tail length/],
  [[['a', 'tx', '80 nt', 60, 'blank', 'MAU']], [], /not a plain number/],
  [[], [], /holds no read/],
])('refuses %j with %j', async (classes, residues, message) => {
  await expect(imported([CLASSES, ...classes], [RESIDUES, ...residues])).rejects.toThrow(message);
});

test('swapped tables end with status 2 and leave nothing', async () => {
  const outdir = scratch();
  const classes = fileOf(tsv([RESIDUES, ['a', 'G', 5]]));
  const residues = fileOf(tsv([CLASSES, DECORATED]));
  const args = ['--sample', 's', '--classes', classes, '--residues', residues, '--outdir', outdir];
  const { status, stderr } = await bundle('import', args);
  expect([status, stderr]).toEqual([2, expect.stringContaining('the column class is missing')]);
  expect(existsSync(join(outdir, 'read_classes.tsv'))).toBe(false);
});
