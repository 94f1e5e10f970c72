// The simulated tables, against what ninetails' own R functions made of them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { analyse } from '../../steps/runner/analysis.ts';
import { readSampleList } from '../../steps/lib/exchange/sheet.ts';
import { dataFile, expectedFile, publicData, testNeeding } from '../support/needs.ts';
import { bundle, readTsv, scratch, succeeds } from '../support/run.ts';
import { DEFAULTS, expectClose } from '../support/analysis.ts';

const ID = 'ensembl_transcript_id_short';
const whitelist = dataFile('simulated-tables/whitelist.txt');

/** The stages one by one, as Nextflow runs them. */
async function runStages() {
  const work = scratch();
  const [sheet, annotated, outdir] = ['samples.json', 'annotated', 'analysis'].map((name) =>
    join(work, name),
  );
  const reclassified = join(outdir, 'reclassified');
  const input = dataFile('simulated-tables/config.yml');
  await succeeds(bundle('sheet', ['--input', input, '--output', sheet]));
  const samples = readSampleList(sheet);
  const sampleDirs = samples.map(({ folder }) => join(work, folder));
  for (const [index, { name, tables }] of samples.entries()) {
    const files = ['--classes', tables!.classes, '--residues', tables!.residues];
    await succeeds(bundle('import', ['--sample', name, ...files, '--outdir', sampleDirs[index]]));
  }
  const stage = (name: string, to: string, ...args: (string | number)[]) =>
    succeeds(
      bundle(name, ['--sheet', sheet, '--sample-dirs', ...sampleDirs, '--outdir', to, ...args]),
    );
  await stage('annotate', annotated);
  await stage(
    'reclassify',
    reclassified,
    '--annotated',
    annotated,
    '--whitelist',
    whitelist,
    '--reclassify',
    'ninetails',
  );
  const minima = ['--min_reads', 10, '--min_nona_reads', 2];
  await stage(
    'compare',
    outdir,
    '--annotated',
    annotated,
    '--reclassified',
    reclassified,
    ...minima,
  );
  return { samples, sampleDirs, outdir };
}

function expectSameTable(actual: Record<string, string>[], name: string, keys: string[]) {
  const expected = readTsv(expectedFile(`analysis/${name}`));
  const keyOf = (row: Record<string, string>) => keys.map((key) => row[key]).join(' ');
  expect(expected.length).toBeGreaterThan(10);
  expect(actual.map(keyOf).sort()).toEqual(expected.map(keyOf).sort());
  const ours = new Map(actual.map((row) => [keyOf(row), row]));
  for (const row of expected) {
    for (const [column, value] of Object.entries(row)) {
      const own = ours.get(keyOf(row))![column];
      if (Number.isNaN(Number(value))) expect(own).toBe(value);
      else expectClose(Number(own), Number(value), 1e-9, `${name} ${keyOf(row)} ${column}`);
    }
  }
}

testNeeding([publicData], "both runners give ninetails' tables, and the same bytes", async () => {
  const { samples, sampleDirs, outdir } = await runStages();
  for (const [name, ...keys] of [
    ['count_class.tsv', 'sample_name', 'comments'],
    ['count_residues.tsv', 'sample_name', 'prediction'],
    ['summary_by_group.tsv', ID, 'group'],
    ['fisher.tsv', 'base', ID],
  ]) {
    expectSameTable(readTsv(join(outdir, name)), name, keys);
  }
  const removed = samples.flatMap(({ name, folder }) =>
    readTsv(join(outdir, 'reclassified', folder, 'removed_residues.tsv')).map((row) => ({
      ...row,
      sample_name: name,
    })),
  );
  const keys = ['sample_name', 'readname', 'prediction', 'est_nonA_pos'];
  expectSameTable(removed, 'residues_removed_by_reclassification.tsv', keys);

  const second = scratch();
  const options = {
    ...DEFAULTS,
    whitelist,
    reclassify: 'ninetails' as const,
    minReads: 10,
    minNonaReads: 2,
  };
  await analyse({ samples, sampleDirs, workdir: scratch(), outdir: second, options });
  const files = readdirSync(outdir, { recursive: true, encoding: 'utf8' }).sort();
  expect(readdirSync(second, { recursive: true }).sort()).toEqual(files);
  for (const file of files.filter((name) => name.includes('.'))) {
    expect(readFileSync(join(second, file)).equals(readFileSync(join(outdir, file))), file).toBe(
      true,
    );
  }
});
