// The further methods, from the samples' tables to the report.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { normal, poisson } from '../../bench/analysis/draws.ts';
import { drawEnd } from '../../bench/analysis/methods/features.ts';
import type { Findings } from '../../steps/lib/exchange/results/analysis.ts';
import { analysisOptions } from '../../steps/lib/options/analysis.ts';
import { parseArguments } from '../../steps/lib/options/parse.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { pValue } from '../../steps/report/page/words.ts';
import { checkAnalysisOptions } from '../../steps/lib/options/check-analysis.ts';
import { analyseReads, DEFAULTS, fileOf, mix, sampleOf } from '../support/analysis.ts';
import { once, pageTest, reportOf, tableRun, type TableRead } from '../support/report-runs.ts';
import { readJsonFile, readTsv } from '../support/run.ts';

const ID = 'ensembl_transcript_id_short';
const QUICK = ['--skip-reclassify', '--permutations', 200];

/** `truthOf` gives a transcript's median length, and its residues a read, in one sample. */
function drawSamples(
  groups: string[],
  { transcripts = 220, depth = 10 },
  truthOf: (transcript: number, sample: number) => { length?: number; rate?: number },
) {
  const random = seededRandom('methods');
  return groups.map((group, sample) => {
    const reads = Array.from({ length: transcripts * depth }, (_, read): TableRead => {
      const transcript = read % transcripts;
      const { length = 80, rate = 0.5 } = truthOf(transcript, sample);
      return {
        contig: `T${transcript}`,
        length: Math.round(length * Math.exp(0.1 * normal(random))),
        residues: Array.from({ length: poisson(rate, random) }, (_, at) => ['G', 10 + at]),
      };
    });
    return { name: `${group}_${sample}`, group, reads };
  });
}

const tableOf = (results: string, name: string) => readTsv(join(results, 'analysis', name));
const findingsOf = (results: string): Findings =>
  readJsonFile(join(results, 'analysis', 'findings.json'));

describe('--adjust dbh and --drop-outliers', () => {
  // T0 to T9 change in both mutants, and T10 is off in one sample.
  const results = once(() => {
    const samples = drawSamples([...'WWWAAABBB'], {}, (transcript, sample) => {
      if (transcript < 10 && sample >= 3) return { length: 95, rate: 2.5 };
      return transcript === 10 && sample === 4 ? { length: 200 } : {};
    });
    return tableRun(samples, [...QUICK, '--condition1', 'W', '--adjust', 'dbh', '--drop-outliers']);
  });

  test.each(['rates.tsv', 'lengths.tsv'])('%s is judged as one family', async (name) => {
    const rows = tableOf(await results(), name).filter(({ base = 'all' }) => base === 'all');
    const called = rows.filter(({ significance }) => significance === 'FDR<0.05');
    const changed = called.filter((row) => /^T\d$/.test(row[ID]));
    expect(changed.length).toBeGreaterThanOrEqual(18);
    expect(called.length - changed.length).toBeLessThan(6);
    expect(rows.every(({ padj }) => padj === 'NA')).toBe(true);
    expect(called).toEqual(rows.filter(({ q, g }) => Number(q) <= 0.05 / 440 || Number(g) <= 0.05));
  });

  test('the aberrant sample is named, and makes no finding', async () => {
    const row = tableOf(await results(), 'lengths.tsv').find(
      (one) => one[ID] === 'T10' && one.condition2 === 'A',
    )!;
    expect(row).toMatchObject({ dropped_sample: 'A_4', significance: 'NotSig' });
    expect(Math.abs(Number(row.log2_ratio))).toBeLessThan(0.15);
    expect(Number(row.p_all_samples)).toBeLessThan(Number(row['p.value']));
    expect(findingsOf(await results()).droppedSamples![4].transcripts).toBeGreaterThan(0);
  });

  pageTest('the report tells of both', reportOf(results), async (page) => {
    const text = await page.locator('main').textContent();
    for (const words of [
      'one FDR of 0.05 over all',
      'aberrant sample was dropped',
      'Fithian W',
      'Chen S',
    ]) {
      expect(text!.includes(words), words).toBe(true);
    }
  });

  test('a sheet with too few replicates is refused', () => {
    const check = (groups: string, options: object) => () =>
      checkAnalysisOptions(
        [...groups].map((group, at) => sampleOf(`s${at}`, group)),
        { ...DEFAULTS, ...options },
      );
    expect(check('AB', { adjust: 'dbh' })).toThrow(/dbh needs .* replicates/);
    expect(check('AAABB', { dropOutliers: true })).toThrow(/needs 4 more .* has 3 more/);
  });

  test('a lone reporter is judged by dbh, and loses no sample', async () => {
    const samples = [...'WWWAAABBB'].map((group, at) => {
      const length = (group === 'B' ? 90 : 60) + (at % 3);
      return {
        name: `s${at}`,
        group,
        reads: mix('tx', 5, 30).map((read) => ({ ...read, length })),
      };
    });
    const { findings } = await analyseReads(samples, {
      condition1: 'W',
      adjust: 'dbh',
      dropOutliers: true,
    });
    expect(findings.comparisons.map(({ tailLength }) => tailLength.shifted.length)).toEqual([0, 1]);
    expect(findings.warnings.join()).toMatch(/--drop-outliers was not applied/);
  });
});

describe('local FDR and --features', () => {
  // UUAU and the user's score raise the rate, and T0 to T39 change in B.
  const copies = (end: string) => end.match(/(?=TTAT)/g)?.length ?? 0;
  const results = once(() => {
    const random = seededRandom('ends');
    const ends = Array.from({ length: 1050 }, () => ({
      end: drawEnd(random),
      score: normal(random),
    }));
    const samples = drawSamples(['A', 'B'], { transcripts: 1050, depth: 8 }, (at, sample) => {
      const usual = 1.5 * Math.exp(0.15 * copies(ends[at].end) + 0.1 * ends[at].score);
      return { rate: at < 40 && sample === 1 ? 5 * usual : usual };
    });
    const reference = fileOf(
      ends.map(({ end }, at) => `>T${at} note\nGGGG\n${end}\n`).join(''),
      'tx.fa',
    );
    const table = fileOf(
      `transcript,score\n${ends.map(({ score }, at) => `T${at},${score}\n`).join('')}`,
      'own.csv',
    );
    return tableRun(samples, [...QUICK, '--reference', reference, '--features', table]);
  });

  test('one sample against one has its findings from local_fdr.tsv', async () => {
    const [{ table, differing }] = findingsOf(await results()).comparisons;
    const right = differing.filter(({ id }) => Number(id.slice(1)) < 40).length;
    expect(table).toBe('localFdr');
    expect(right).toBeGreaterThan(30);
    expect(differing.length - right).toBeLessThan(7);
    const rows = tableOf(await results(), 'local_fdr.tsv');
    expect(rows.filter((row) => row.base === 'all' && row.significance !== 'NotSig')).toHaveLength(
      differing.length,
    );
  });

  test("a 4-mer and the user's own feature are found", async () => {
    const found = tableOf(await results(), 'features.tsv').filter(
      ({ significance }) => significance !== 'NotSig',
    );
    expect(found.map(({ response, feature }) => `${response} ${feature}`).sort()).toEqual([
      'log_rate UUAU',
      'log_rate score',
    ]);
    expect(Number(found.find(({ feature }) => feature === 'UUAU')!.coefficient)).toBeCloseTo(
      0.15,
      1,
    );
  });

  pageTest('the report tells of both', reportOf(results), async (page) => {
    const text = await page.locator('main').textContent();
    for (const words of ['by local FDR', 'Mukhopadhyay S', 'UUAU (log rate +', 'Meinshausen N']) {
      expect(text!.includes(words), words).toBe(true);
    }
    const features = await page.locator('#features tbody td:first-child').allTextContents();
    expect(features.sort()).toEqual(['UUAU', 'score']);
    const name = await page.locator('#transcripts .panel-title').textContent();
    const row = tableOf(await results(), 'local_fdr.tsv').find(
      (one) => one.base === 'all' && one[ID] === name,
    )!;
    expect(text).toContain(
      `its own local FDR\u00a0${pValue(Number(Number(row.local_fdr).toPrecision(3)))}`,
    );
  });

  test('a small experiment is told why it has neither', async () => {
    const samples = [...'AB'].map((name) => ({ name, group: name, reads: mix('tx', 10, 30) }));
    const options = parseArguments({ name: '', summary: '', options: analysisOptions }, [
      '--skip-reclassify',
      '--features',
      '--reference',
      fileOf('>other\nACGT\n'),
    ]);
    const { findings } = await analyseReads(samples, options);
    expect(findings.warnings.join()).toMatch(/needs 200 genes.*lacks the sequence of 1 /);
    expect(findings.comparisons[0].whyNoLocalFdr).toMatch(/needs 1,000 .* there are 1$/);
    expect(() => checkAnalysisOptions([], { ...DEFAULTS, features: 'builtin' })).toThrow(
      /needs --reference/,
    );
  });
});
