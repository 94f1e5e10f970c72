import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { drawExperiment, USUAL, type Scenario } from '../../bench/analysis/confounders/draw.ts';
import { sheetOf } from '../../bench/analysis/confounders/score.ts';
import { aboutProvenance, aboutUnusedColumns } from '../../steps/compare/cautions/confounders.ts';
import type { Comparison } from '../../steps/lib/exchange/results/analysis.ts';
import type { Provenance, SampleQc } from '../../steps/lib/exchange/results/sample.ts';
import type { AnalysisOptions } from '../../steps/lib/options/analysis.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { checkAnalysisOptions } from '../../steps/lib/options/check-analysis.ts';
import { describeFindings } from '../../steps/runner/analysis.ts';
import { analyseReads, DEFAULTS, sampleOf } from '../support/analysis.ts';
import { foxtail, scratch } from '../support/run.ts';

const ID = 'ensembl_transcript_id_short';

/** A sheet from columns written as words, one for each sample. */
function sheet(columns: Record<string, string>) {
  const cells = Object.entries(columns).map(([name, text]) => [name, text.split(' ')] as const);
  return cells[0][1].map((_, at) => ({
    ...sampleOf(`s${at}`),
    columns: Object.fromEntries(cells.map(([name, values]) => [name, values[at].replace('_', '')])),
  }));
}

describe('--design', () => {
  const samples = sheet({
    group: 'WT WT WT KO KO KO',
    pair: 'a b c a b c',
    'Flow Cell': 'x x x y y y',
    room: 'r r s r r s',
    age: '4 7 9 6 11 13',
    dose: '1 1 1 1 1 1',
    sex: 'f _ m f NA m',
    day: 'a b b a a b',
    hour: 'a a a a b a',
  });
  const check = (design: string, options = {}) =>
    checkAnalysisOptions(samples, { ...DEFAULTS, design, ...options });

  test.each([
    '~ pair + group',
    'group+pair',
    '~ 1 + numeric( Age ) + factor(pair) + GROUP',
    '~ dose + group',
  ])('%s is taken', (design) => expect(() => check(design)).not.toThrow());

  test.each<[string, RegExp]>([
    ['~ piar + group', /no column "piar".*group, pair, Flow Cell/],
    ['~ pair + flow_cell + group', /group and flow_cell are confounded/],
    ['~ pair + room + group', /but pair and room are confounded/],
    ['~ age + group', /group and age are confounded.*write numeric\(age\)/],
    ['~ numeric(dose) + group', /dose is the same in all/],
    ['~ numeric(pair) + group', /pair of s0, s1.* is no number/],
    ['~ sex + group', /no sex is given for s1, s4/],
    ['~ pair + numeric(age) + day + group', /no replicate is left/],
    ['~ pair * group', /not understood/],
    ['~ pair', /lacks group/],
    ['~ numeric(group)', /as categories/],
    ['~ pair + pair + group', /twice/],
    ['~ pair + + group', /term is empty/],
  ])('%s is refused', (design, message) => expect(() => check(design)).toThrow(message));

  test('asks nothing of a sample that is in no comparison', () => {
    const withControl = sheet({ group: 'WT WT KO KO WT', pair: 'a b a b _' });
    const options = { ...DEFAULTS, design: '~ pair + group', control: 's4' };
    expect(() => checkAnalysisOptions(withControl, options)).not.toThrow();
  });

  test('is refused before any signal is read', async () => {
    const cwd = scratch();
    const rows = ['WT', 'WT', 'KO', 'KO'].map((group, at) => {
      for (const name of [`${at}.sam`, `${at}.pod5`]) writeFileSync(join(cwd, name), 'not data');
      return `s${at},${group},${at}.sam,${at}.pod5,of ${group}\n`;
    });
    writeFileSync(join(cwd, 'sheet.csv'), `sample,group,reads,pod5,batch\n${rows.join('')}`);
    expect(
      await foxtail(['run', '--input', 'sheet.csv', '--design', '~ batch + group'], { cwd }),
    ).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('group and batch are confounded'),
    });
  });
});

/** Draws an experiment, and analyses it from its tables. */
function analysed(
  changes: Partial<Scenario>,
  options: Partial<AnalysisOptions> = {},
  labels?: string[],
) {
  const scenario = { ...USUAL, transcripts: 210, depth: 12, rate: 0.008, ...changes };
  const { reads, truth } = drawExperiment(scenario, seededRandom('design'));
  const samples = sheetOf(scenario).samples.map(({ name, columns }, at) => ({
    name,
    group: labels?.[at] ?? columns.group,
    columns: { batch: columns.batch },
    reads: reads[at].map(({ transcript, length, calls }) => ({
      contig: `T${transcript}`,
      length,
      calls: calls.map(({ residue, position }) => `${'CGU'[residue]}${position}`).join(':'),
    })),
  }));
  const all = { skipReclassify: true, permutations: 200, ...options };
  return analyseReads(samples, all).then((results) => ({ ...results, truth }));
}

describe('findings', () => {
  test('in pairs need the design, and come from one family of rates.tsv', async () => {
    const pairs = { batches: [0, 1, 2, 0, 1, 2], transcripts: 60, depth: 40, changed: 0.2 };
    const { findings, table, truth } = await analysed(pairs, { design: 'group + batch' });
    const { differing } = findings.comparisons[0];
    const significant = table('rates.tsv').filter(
      (row) => row.base === 'all' && row.significance !== 'NotSig',
    );
    expect(differing.map(({ id }) => id)).toEqual(significant.map((row) => row[ID]));
    const right = differing.filter(
      ({ id, bases }) => truth[Number(id.slice(1))].rate * Math.log(bases[0].ratio!) > 0,
    );
    expect(right.length).toBeGreaterThan(Math.max(4, 0.7 * differing.length));
    expect(findings).toMatchObject({ design: '~ batch + group', warnings: [] });

    const unpaired = (await analysed(pairs)).findings;
    expect(unpaired.comparisons[0].differing.length).toBeLessThan(right.length / 2);
    expect(unpaired.warnings.join()).toContain('"~ batch + group"');
  });

  test('name no global change that is as small as the pull of a minority', async () => {
    const slight = {
      depth: 100,
      changed: 0,
      lengthened: 1,
      lengthRatio: 1.035,
      replicateLength: 0,
    };
    const { findings } = await analysed(slight, { base: 'all', permutations: 1, tailFit: 'none' });
    const { ratio, padj, significant } = findings.comparisons[0].global!.length!;
    expect(ratio).toBeCloseTo(1.035, 1.6);
    expect(padj).toBeLessThan(0.05);
    expect(significant).toBe(false);
  });

  test('begin with what all transcripts share, unless told not to normalise', async () => {
    const shared = { changed: 0, globalRate: 2, lengthened: 1 };
    const { findings, table } = await analysed(shared, { base: 'all' });
    const { global, differing, tailLength } = findings.comparisons[0];
    expect(global).toMatchObject({ rate: { significant: true }, length: { significant: true } });
    expect([global!.rate!.ratio / 2, global!.length!.ratio / 1.6]).toEqual([
      expect.closeTo(1, 0.7),
      expect.closeTo(1, 1),
    ]);
    expect(differing.length + tailLength.shifted.length).toBeLessThan(3);
    expect(describeFindings(findings)[0]).toMatch(
      /^Global change in composition, KO against WT.*--control/,
    );
    const [rate, length] = [table('rates.tsv')[100], table('lengths.tsv')[100]];
    expect(Number(rate.rate_ratio_uncentred) / Number(rate.rate_ratio)).toBeCloseTo(2, 0);
    expect(Number(length.log2_ratio_uncentred) - Number(length.log2_ratio)).toBeCloseTo(
      Math.log2(global!.length!.ratio),
      2,
    );

    const absolute = (await analysed(shared, { base: 'all', noNormalise: true })).findings
      .comparisons[0];
    expect(absolute.global).toBeUndefined();
    expect(Math.min(absolute.differing.length, absolute.tailLength.shifted.length)).toBeGreaterThan(
      80,
    );
  });

  test('of one sample against three are tested across replicates, and exploratory', async () => {
    const { findings } = await analysed({ groups: ['WT', 'WT', 'WT', 'KO'], transcripts: 10 });
    expect(findings.comparisons[0]).toMatchObject({ table: 'rates', exploratory: true });
    expect(findings.warnings[0]).toContain('KO has no replicates');
  });

  test('of one comparison are the same whichever others are made', async () => {
    const groups = { groups: ['B', 'B', 'WT', 'WT', 'KO', 'KO'], transcripts: 10 };
    const ofKo = async (options: Partial<AnalysisOptions>) =>
      (await analysed(groups, { condition1: 'WT', ...options }))
        .table('rates.tsv')
        .filter((row) => row.condition2 === 'KO');
    const alone = await ofKo({ condition2: 'KO' });
    expect([alone.length, alone]).toEqual([40, await ofKo({})]);
  });
});

describe('warnings', () => {
  test('name a sample with extra calls, and unequal depth', async () => {
    const { findings } = await analysed({
      transcripts: 60,
      falseCalls: [0, 0, 0, 0, 0.012, 0],
      libraries: [3, 1, 1, 1, 1, 0.5],
    });
    expect(findings.warnings[0]).toMatch(
      /^KO_4 is far from its replicates: its rate of residues is/,
    );
    expect(findings.warnings.at(-1)).toMatch(/^Depth is very unequal: WT_0 has .* KO_5/);
  });

  test('name a mislabelled sample', async () => {
    const groups = ['WT', 'WT', 'WT', 'WT', 'KO', 'KO', 'KO'];
    const { findings } = await analysed(
      { groups, changed: 0.4 },
      { base: 'all' },
      groups.with(3, 'KO'),
    );
    expect(findings.warnings.join('\n')).toMatch(
      /^WT_3 is far from its replicates: transcript by/m,
    );
  });

  const comparison = {
    condition1: 'WT',
    condition2: 'KO',
    samples1: ['s0', 's1'],
    samples2: ['s2', 's3'],
  } as Comparison;

  test.each<[keyof Provenance, string, RegExp | undefined]>([
    ['flowCells', 'a a b b', /coincides with the flow cell \(WT: a; KO: b\)/],
    ['flowCells', 'a b c d', undefined],
    ['flowCells', 'a b a b', undefined],
    ['flowCells', 'a a _ _', undefined],
    ['runDates', 'a a b c', /coincides with the run date/],
    ['kits', 'a b c d', /coincides with the kit/],
    ['kits', 'a a a a', undefined],
    ['basecallers', 'v1,hac v1,hac v2,hac v2,hac', /coincides with the basecaller/],
    ['lengthSources', 'a a b b', /coincides with the source of tail lengths/],
    ['lengthSources', 'a a a b', /differ in their source of tail lengths/],
  ])('on %s of %s', (key, values, message) => {
    const none = { flowCells: [], runDates: [], kits: [], basecallers: [], lengthSources: [] };
    const qcs = sheet({ values }).map(({ name, columns }) => {
      const provenance = { ...none, [key]: columns.values.split(',').filter(Boolean) };
      return [name, { provenance } as unknown as SampleQc] as const;
    });
    expect([...aboutProvenance(comparison, new Map(qcs))]).toEqual(
      message ? [expect.stringMatching(message)] : [],
    );
  });

  test("on a sheet's batch that coincides with the condition", () => {
    const samples = sheet({ group: 'WT WT KO KO', batch: 'a a b b', genotype: 'a a b b' });
    expect([...aboutUnusedColumns(comparison, samples, ['group'])]).toEqual([
      expect.stringContaining("coincides with the sheet's batch"),
    ]);
  });
});
