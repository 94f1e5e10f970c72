import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SiteLevel } from '../../steps/annotate/sites.ts';
import type { SampleQc } from '../../steps/lib/exchange/results/sample.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { checkAnalysisOptions } from '../../steps/lib/options/check-analysis.ts';
import {
  analyseReads,
  DEFAULTS,
  fileOf,
  many,
  sampleOf,
  tsv,
  type TestRead,
} from '../support/analysis.ts';
import { once, pageTest, reportOf } from '../support/report-runs.ts';
import { foxtail, readTsv, scratch } from '../support/run.ts';
import { bamOf, HEADER, plainReads } from '../support/sample.ts';
import { GENES, runCdnaOnGenome } from '../support/sites.ts';

const ID = 'ensembl_transcript_id_short';
const ending = (count: number, strand: string, place: number, read: TestRead = {}) =>
  many(count, { contig: 'chr1', place: [strand, place], ...read });
const analyse = (reads: TestRead[], options = {}) =>
  analyseReads([{ name: 's', reads }], { level: 'site', ...options });

test("a change at one of a gene's two sites is found there alone", async () => {
  const random = seededRandom('sites');
  const samples = [...'AAABBB'].map((group, at) => ({
    name: `s${at}`,
    group,
    reads: [600, 900].flatMap((place) =>
      Array.from({ length: 60 }, (_, read): TestRead => {
        const isChanged = group === 'B' && place === 900;
        return {
          contig: 'chr1',
          place: ['+', read < 20 ? place : place - 8 + Math.floor(17 * random())],
          length: (isChanged ? 90 : 45) * (1 + (read % 7) / 3),
          calls: read % (isChanged ? 1 : 10) === 0 ? 'G30' : undefined,
        };
      }),
    ),
  }));
  const options = { level: 'site', annotation: fileOf(GENES), skipReclassify: true } as const;
  const { findings, table } = await analyseReads(samples, options);
  const [{ tested, differing, tailLength }] = findings.comparisons;
  expect([tested, findings.level, findings.annotation]).toEqual([2, 'site', { site: 720 }]);
  expect(differing).toMatchObject([{ id: 'chr1:900:+', symbol: 'Plus' }]);
  expect(tailLength.shifted).toMatchObject([{ id: 'chr1:900:+' }]);
  expect(table('transcripts.tsv').map((row) => [row[ID], row.gene_id])).toEqual([
    ['chr1:600:+', 'plus'],
    ['chr1:900:+', 'plus'],
  ]);
});

test('every counted read is in a site, or is told of', async () => {
  const { table, findings } = await analyse(
    [
      ...ending(3, '+', 900),
      ...ending(2, '-', 900),
      ...ending(9, '+', 905, { label: ['unclassified', 'IRL'] }),
      ...ending(9, '+', 905, { qc: 0 }),
      { contig: 'chr1' },
      { contig: 'spike', place: ['+', 50] },
    ],
    { annotation: fileOf(GENES) },
  );
  expect(table('summary_by_sample.tsv').map((row) => [row[ID], row.counts_total])).toEqual([
    ['chr1:900:+', '3'],
    ['chr1:900:-', '2'],
    ['chr1:no_site', '1'],
    ['spike', '1'],
  ]);
  expect(table('transcripts.tsv')[1]).toMatchObject({ symbol: 'chr1:900:-', gene_id: 'NA' });
  expect(findings.warnings.join()).toMatch(
    /1 read \(14.3%\) with no known.*1 read \(14.3%\) on no chromosome/,
  );
});

test('the same calls are removed as by gene', async () => {
  const reads = [...ending(20, '+', 600, { calls: 'G4' }), ...ending(3, '+', 900, { calls: 'G4' })];
  const annotation = fileOf(GENES);
  const { reclassification } = (await analyse(reads, { annotation })).findings;
  expect(reclassification!.removedCalls).toBe(23);
  expect((await analyse(reads, { annotation, level: 'gene' })).findings.reclassification).toEqual(
    reclassification,
  );
});

test('a gene as --control takes its own sites, and not the reads that have none', async () => {
  const reads = [...ending(3, '+', 600), ...ending(2, '+', 900), ...ending(7, '-', 2001)];
  const options = { annotation: fileOf(GENES), control: 'plus' };
  const { findings } = await analyse([...reads, { contig: 'chr1' }], options);
  expect(findings.control!.reads).toBe(5);
});

test('sites need no annotation, and a warning says what is lost', async () => {
  const { findings } = await analyse([...ending(3, '+', 900), ...ending(2, '+', 100)]);
  expect(findings.transcripts).toBe(2);
  expect(findings.warnings.join()).toContain('No genes are known on 1 contig with 5 reads (chr1)');
});

test('of too many sites, the shallow ones are set aside by their depth alone', async () => {
  const ends = [100, 100, 100, 200, 200, 300, 300, 400];
  const details = tsv([
    ['readname', 'rna_strand', 'rna_3p_end'],
    ...ends.map((end) => ['r', '+', end]),
  ]);
  const sites = new SiteLevel({
    transcripts: [{ id: 'chr1', symbol: 'chr1', source: 'contig' }],
    targets: [{ contig: 'chr1', fullId: 'chr1', transcript: 0 }],
  });
  const reads = { targets: new Uint32Array(8), fates: new Uint32Array(8) };
  await sites.add({ sample: 's' } as SampleQc, fileOf(details), reads);
  const warnings: string[] = [];
  const { transcripts, targets } = sites.regroup(warnings, 2);
  expect(Array.from(reads.targets, (target) => transcripts[targets[target].transcript].id)).toEqual(
    [...Array(3).fill('chr1:100:+'), ...Array(5).fill('chr1:no_site')],
  );
  expect(warnings.join()).toMatch(/Of 4 sites, the 3 with under 3 reads .* hold 5 reads/);
});

describe('cDNA on a genome', () => {
  const results = once(() => runCdnaOnGenome('--level', 'site'));

  test('has poly(A) and poly(T) reads in one site, and no doubtful alignment', async () => {
    const rows = readTsv(join(await results(), 'analysis/summary_by_sample.tsv'));
    expect(rows.map((row) => [row[ID], row.counts_total])).toEqual([
      ['chr1:2001:-', '4'],
      ['chr1:900:+', '4'],
    ]);
  });

  pageTest('has a report that speaks of sites', reportOf(results), async (page) => {
    expect(await page.locator('main').textContent()).toMatch(/2 sites.*counted by poly\(A\) site/s);
  });
});

describe('is refused', () => {
  test.each<[string, TestRead, RegExp]>([
    ['transcripts', { contig: 'tx', place: ['+', 9] }, /no analysed read lies on a chromosome/],
    ['reads without ends', { contig: 'chr1' }, /input of s does not say where/],
  ])('for %s', async (_, read, message) => {
    await expect(analyse([read])).rejects.toThrow(message);
  });

  test('by split, for a BAM aligned to transcripts', async () => {
    const contig = 'ENST00000000001.1';
    const records = plainReads(2).records.map((record) => ({ ...record, contig }));
    const bam = bamOf(records, [...HEADER, `@SQ\tSN:${contig}\tLN:1000`]);
    const args = ['--reads', bam, '--sample', 's', '--level', 'site', '--outdir', scratch()];
    const { status, stderr } = await foxtail(['run', ...args]);
    expect(stderr).toContain('the reads of s are aligned to transcripts');
    expect(status).toBe(2);
  });

  test('before any work, for finished tables and beside --features', () => {
    const options = { ...DEFAULTS, level: 'site' } as const;
    const finished = { ...sampleOf('s'), tables: { classes: '', residues: '' } };
    expect(() => checkAnalysisOptions([finished], options)).toThrow(
      /s starts from finished tables/,
    );
    expect(() => checkAnalysisOptions([], { ...options, features: 'builtin' })).toThrow(
      /Leave one out/,
    );
  });
});
