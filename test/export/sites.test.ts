import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportTables } from '../../steps/export/export.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { analyseReads, fileOf, many, tsv, type TestRead } from '../support/analysis.ts';
import { program, testNeeding } from '../support/needs.ts';
import { once, run } from '../support/report-runs.ts';
import { foxtail, readTsv, scratch, succeeds } from '../support/run.ts';
import { bamOf, HEADER, plainReads } from '../support/sample.ts';
import { GENES, runCdnaOnGenome } from '../support/sites.ts';

async function exportOf({ samples, sampleDirs, outdir }: Awaited<ReturnType<typeof analyseReads>>) {
  const exports = scratch();
  await exportTables(['sites'], { samples, sampleDirs, analysis: outdir, outdir: exports });
  return (name: string) => join(exports, 'sites', name);
}

const bedtools = (...args: string[]) => execFileSync('bedtools', args, { encoding: 'utf8' });
const cellsOf = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));

/** Enough reads that both tables come in several blocks. A fifth are not analysed. */
function scatteredSamples() {
  const random = seededRandom('exported sites');
  const pick = <Item>(...items: Item[]) => items[Math.floor(items.length * random())];
  return ['a b', 'c'].map((name) => ({
    name,
    reads: Array.from({ length: 15_000 }, (): TestRead => {
      const place = random() < 0.01 ? 1 + 9000 * random() : pick(1, 600, 900, 2001) + 9 * random();
      return {
        contig: pick('chr1', 'chr2', 'chr10'),
        place: [pick('+', '-'), Math.floor(place)],
        length: 20 + Math.floor(400 * random()) / 4,
        ...pick<TestRead>({}, {}, {}, { calls: 'G10' }, { label: ['unclassified', 'IRL'] }),
      };
    }),
  }));
}

describe('two samples with scattered ends', () => {
  const given = scatteredSamples();
  const analyse = (level: 'gene' | 'site') =>
    analyseReads(given, { annotation: fileOf(GENES), skipReclassify: true, level });
  const bed = once(async () => (await exportOf(await analyse('gene')))('sites.bed'));

  testNeeding([program('bedtools')], 'bedtools finds the same figures in each site', async () => {
    const sites = readTsv(await bed());
    expect(sites.length).toBeGreaterThan(100);
    for (const { name, reads } of given) {
      const counted = reads.filter(({ label }) => !label);
      const ends = counted.map(({ contig, place, length, calls }) => {
        const [strand, end] = place!;
        return [contig, end - 1, end, length, calls ? 1 : 0, strand];
      });
      const sorted = fileOf(bedtools('sort', '-i', fileOf(tsv(ends), 'ends.bed')), 'sorted.bed');
      const operations = ['-c', '4,4,5', '-o', 'count,median,mean', '-null', 'NA', '-prec', '12'];
      const mapped = cellsOf(bedtools('map', '-s', '-a', await bed(), '-b', sorted, ...operations));
      const figures = (cells: string[]) => cells.map((cell) => Number(cell).toFixed(9));
      const columns = ['reads', 'median_length', 'decorated_share'].map((one) => `${name}_${one}`);
      expect(sites.map((site) => figures(columns.map((column) => site[column])))).toEqual(
        mapped.map((cells) => figures(cells.slice(-3))),
      );
      expect(sites.reduce((sum, site) => sum + Number(site[columns[0]]), 0)).toBe(counted.length);
    }
  });

  test('--level site tests the sites that are exported, under the same names', async () => {
    const bySite = await analyse('site');
    expect(readFileSync((await exportOf(bySite))('sites.bed'), 'utf8')).toBe(
      readFileSync(await bed(), 'utf8'),
    );
    const tested = bySite
      .table('transcripts.tsv')
      .map((row) => `${row.ensembl_transcript_id_short} ${row.gene_id}`);
    const exported = readTsv(await bed()).map(({ name, gene_id }) => `${name} ${gene_id}`);
    expect(exported.toSorted()).toEqual(tested.toSorted());
    expect(exported.join()).toMatch(/chr1:90\d:\+ plus/);
  });
});

describe('a small sample', () => {
  const reads: TestRead[] = [
    ...many(20, { contig: 'chr1', place: ['+', 600], calls: 'G4' }),
    { contig: 'chr1' },
    ...many(2, { contig: 'spike', place: ['+', 50] }),
  ];
  const analyse = () => analyseReads([{ name: 's', reads }], { annotation: fileOf(GENES) });

  test('has every read accounted for, and its calls as reclassified', async () => {
    const file = await exportOf(await analyse());
    expect(cellsOf(readFileSync(file('sites.bed'), 'utf8'))[1].join(' ')).toBe(
      'chr1 599 600 chr1:600:+ 20 + plus Plus 600 20 20 100 0',
    );
    expect(readTsv(file('samples.tsv'))).toEqual([
      { sample_name: 's', reads: '23', in_sites: '20', no_end: '1', not_on_chromosome: '2' },
    ]);
  });

  test('is refused if its details have lost a read', async () => {
    const analysed = await analyse();
    const details = join(analysed.sampleDirs[0], 'read_details.tsv');
    writeFileSync(details, readFileSync(details, 'utf8').replace(/read3\t.*\n/, ''));
    await expect(exportOf(analysed)).rejects.toThrow(/read_details.tsv: it lacks the read read3/);
  });
});

test('foxtail export gives the file of foxtail run --export', async () => {
  const results = await runCdnaOnGenome('--export', 'sites');
  const outdir = scratch();
  await succeeds(foxtail(['export', results, '--export', 'sites', '--outdir', outdir]));
  const [ofRun, later] = [results, outdir].map((at) =>
    readTsv(join(at, 'exports/sites/sites.bed')),
  );
  expect(later).toEqual(ofRun);
  expect(ofRun).toMatchObject([
    { name: 'chr1:900:+', symbol: 'Plus', s_reads: '4', s_decorated_share: '0' },
    { name: 'chr1:2001:-', symbol: 'Minus', s_reads: '4', s_decorated_share: '0' },
  ]);
});

describe('without signal', () => {
  const runOn = (contig: string) => {
    const records = plainReads(2).records.map((record) => ({ ...record, contig }));
    const bam = bamOf(records, [...HEADER, `@SQ\tSN:${contig}\tLN:1000`]);
    return run(['--reads', bam, '--sample', 's', '--export', 'sites']);
  };

  test('the decorated share is missing, and not 0', async () => {
    expect(readTsv(join(await runOn('chr1'), 'exports/sites/sites.bed'))).toMatchObject([
      { s_reads: '2', s_decorated_share: 'NA' },
    ]);
  });

  test('reads on transcripts keep their other results, and are told why they have no sites', async () => {
    const note = join(await runOn('ENST00000000001.1'), 'exports/sites/not_exported.txt');
    expect(readFileSync(note, 'utf8')).toContain('aligned to transcripts, and not to a genome');
  });
});
