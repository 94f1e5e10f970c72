import { copyFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ReadIndex } from '../../steps/tools/view/read-index.ts';
import { openResults } from '../../steps/tools/view/results.ts';
import { CHROMIUM, launchChromium, visit } from '../support/chromium.ts';
import { program, testNeeding } from '../support/needs.ts';
import { foxtail, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { contentsOf, placeIn, writeIn } from '../support/sample.ts';
import { plantedIn, simulate, type Simulation } from '../support/simulated.ts';
import { finish, startWatch } from '../tools/watch/support.ts';

const LIBRARY = ['--library', 'cdna', '--reads', 2400, '--copies', 4, '--duplex', 0.2];
const tagged = await simulate(...LIBRARY, '--duplex-tags');

async function run({ file }: Simulation, ...flags: string[]) {
  const outdir = scratch();
  const input = ['--reads', file('WT_1/calls.bam'), '--pod5', file('WT_1/pod5'), '--sample', 's'];
  const args = ['run', ...input, '--threads', 1, '--skip-reclassify', '--outdir', outdir];
  const { stderr } = await succeeds(foxtail([...args, ...flags]));
  return { outdir, stderr, table: (name: string) => readTsv(join(outdir, 'analysis', name)) };
}

const byUmi = await run(tagged, '--umi');

function expectTrueMolecules({ table }: typeof byUmi, { truth }: Simulation) {
  const members = table('molecule_reads.tsv.gz');
  const known = new Set(members.map(({ readname }) => truth.get(readname)!.molecule));
  expect(known.size).toBeGreaterThan(50);
  expect(Math.abs(table('merged.tsv.gz').length / known.size - 1)).toBeLessThan(0.03);
}

test('--umi finds the simulated molecules and their residues, from RX tags', () => {
  expectTrueMolecules(byUmi, tagged);
  const molecules = byUmi.table('molecules.tsv.gz');
  const right = molecules.filter(({ readname, nonA_residues: found }) => {
    const planted = plantedIn(tagged.truth.get(readname)!).map(({ base }) => base);
    return planted.join() === (found.match(/[CGU]/g) ?? []).join();
  });
  expect(right.length / molecules.length).toBeGreaterThan(0.93);
  expect(byUmi.stderr).not.toMatch(/Add --umi/);
});

testNeeding([program('minimap2')], '--umi counts molecules by poly(A) site too', async () => {
  const raw = await simulate(...LIBRARY, '--unaligned');
  const genome = ['--reference', raw.file('genome.fa'), '--annotation', raw.file('annotation.gtf')];
  const bySite = await run(raw, '--umi', ...genome, '--level', 'site', '--export', 'sites');
  expectTrueMolecules(bySite, raw);
});

test('foxtail view lists every read of a molecule under its class', async () => {
  const index = await ReadIndex.build(byUmi.outdir, openResults(byUmi.outdir));
  const decorated = byUmi.table('molecules.tsv.gz').filter((row) => row.nonA_residues !== 'NA');
  const reads = decorated.reduce((total, row) => total + Number(row.reads), 0);
  expect(reads).toBeGreaterThan(decorated.length);
  expect(index.search({ class: 'decorated' }, 0).total).toBe(reads);
});

test('--umi finds them in untrimmed reads too', async () => {
  const untrimmed = await simulate(...LIBRARY, '--primers', 'untrimmed');
  expectTrueMolecules(await run(untrimmed, '--umi'), untrimmed);
});

test("without --umi there is a warning, and Dorado's pairs count once, as those of --pairs do", async () => {
  const { table, stderr } = await run(tagged);
  expect(stderr).toMatch(/PCR copies.*Add --umi/);
  const counted = new Set(table('molecule_reads.tsv.gz').map(({ readname }) => readname));
  const mateOf = (name: string) => tagged.truth.get(name)!.duplex_mate;
  const pairs = [...counted].filter((name) => counted.has(mateOf(name)) && name < mateOf(name));
  expect(pairs.length).toBeGreaterThan(20);
  expect(table('merged.tsv.gz')).toHaveLength(counted.size - pairs.length);
  const [strands] = table('agreement.tsv');
  expect(strands).toMatchObject({ between: 'strands', compared: String(pairs.length) });
  expect(Number(strands.agreement)).toBeGreaterThan(0.85);

  const plain = await simulate(...LIBRARY);
  const list = pairs.map((name) => `${name} ${mateOf(name)}\n`).join('');
  const listed = await run(plain, '--pairs', writeIn(scratch(), 'pairs.txt', list));
  expect(listed.table('molecules.tsv.gz')).toEqual(table('molecules.tsv.gz'));
});

test('foxtail watch ends with the molecules of foxtail run', async () => {
  const [folder, outdir] = [scratch(), scratch()];
  copyFileSync(tagged.file('WT_1/calls.bam'), placeIn(folder, 'bam_pass/calls.bam'));
  cpSync(tagged.file('WT_1/pod5'), join(folder, 'pod5'), { recursive: true });
  const flags = ['--sample', 's', '--umi', '--skip-reclassify', '--outdir', outdir];
  const watch = await startWatch(folder, ...flags);
  await watch.when(({ files, waiting }) => files.taken === 4 && !waiting.files);
  finish(folder);
  const { status, log } = await watch.ended;
  expect(status, log).toBe(0);
  expect(contentsOf(outdir, ['analysis'])).toEqual(contentsOf(byUmi.outdir, ['analysis']));
});

testNeeding([program(CHROMIUM)], 'the report shows the molecules and their agreement', async () => {
  const browser = await launchChromium();
  try {
    const { page, faults } = await visit(browser, join(byUmi.outdir, 'report.html'));
    const text = await page.locator('#molecules').innerText();
    const { molecules } = readJsonFile(join(byUmi.outdir, 'analysis/findings.json')).samples[0];
    const rate = (100 * Number(byUmi.table('duplication.tsv')[0].duplication_rate)).toFixed(1);
    expect(text).toMatch(new RegExp(`${molecules.molecules}\\s+${rate}%`));
    expect(text).toMatch(/Agreement of copies[^]*Agreement of duplex strands/);
    const all = await page.locator('main').innerText();
    expect(all).toMatch(/grouped into molecules by their UMIs/);
    expect(all).not.toMatch(/Most reads were not analysed/);
    expect(faults).toEqual([]);
  } finally {
    await browser.close();
  }
});
