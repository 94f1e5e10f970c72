import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Residue } from '../../../steps/lib/exchange/results/labels.ts';
import { DEFAULT_PARAMETERS } from '../../../steps/lib/pore/parameters.ts';
import { poreManifest } from '../../../steps/model/pore.ts';
import { PORE_FILE_FORMAT } from '../../../steps/model/pore-file.ts';
import { describeFit } from '../../../steps/tools/calibrate/describe.ts';
import { ThresholdFit } from '../../../steps/tools/calibrate/fit-threshold.ts';
import { isHeldOut, type Observation } from '../../../steps/tools/calibrate/observations.ts';
import type { CalibrateOptions } from '../../../steps/tools/calibrate/options.ts';
import { Score } from '../../../steps/tools/calibrate/score.ts';
import { loadStandards } from '../../../steps/tools/calibrate/sheets.ts';
import { Standards } from '../../../steps/tools/calibrate/standards.ts';
import { STRANDS } from '../../support/molecules.ts';
import { foxtail, readJsonFile, readTsv, scratch, succeeds } from '../../support/run.ts';
import { call, sampleIn, writeIn } from '../../support/sample.ts';
import { sampleOf } from '../../support/standards.ts';

const standardsOf = (...tails: string[]) =>
  new Standards(
    '',
    tails.map((tail) => ({ place: '', sample: '', contig: tail, tail })),
    [],
  );

/** `calls` is such as "G 0.9, C 0.6", the most probable first. */
function observation(standards: Standards, tail: string, calls = '') {
  const kept = calls
    .split(', ')
    .filter(Boolean)
    .map((text) => {
      const [base, probability] = [text[0] as Residue, Number(text.slice(2))];
      return { base, probability, exists: probability };
    });
  return {
    standard: standards.of('', tail),
    isAnalysed: true,
    length: 100,
    calls: kept,
  } as Observation;
}

test('every known residue and every call is counted once', () => {
  const standards = standardsOf('A60', 'A30-G-A30', 'A20-C-A20-T-A20');
  const score = new Score(standards.all);
  const reads = [
    ['A60', ''],
    ['A60', 'U 0.95, C 0.55'],
    ['A30-G-A30', 'G 1'],
    ['A30-G-A30', 'C 0.95, G 0.55'],
    ['A30-G-A30', 'U 0.55'],
    ['A30-G-A30', ''],
    ['A20-C-A20-T-A20', 'U 0.95, C 0.95'],
    ['A20-C-A20-T-A20', 'C 0.95, C 0.55'],
  ];
  for (const [tail, calls] of reads) score.add(observation(standards, tail, calls));
  score.add({ ...observation(standards, 'A60'), isAnalysed: false });
  expect(score.confusion).toEqual({
    A: { A: 1, C: 0, G: 0, U: 1 },
    C: { A: 0, C: 2, G: 0, U: 0 },
    G: { A: 1, C: 0, G: 2, U: 1 },
    U: { A: 0, C: 1, G: 0, U: 1 },
  });
  expect(score.extra).toEqual({ A: 1, C: 0, G: 1, U: 0 });
  expect(score.byStandard.get(standards.all[0])).toEqual({
    reads: 3,
    analysed: 2,
    right: 1,
    calls: 2,
    nucleotides: 200,
  });
  expect(score.total(false, 'right')).toBe(2);
  expect([score.bins[5], score.bins[9]]).toMatchObject([
    { calls: 4, right: 1 },
    { calls: 6, right: 4 },
  ]);
  expect(score.calibrationError).toBeCloseTo((2.2 - 1 + (5.75 - 4)) / 10);
});

test('the threshold parts false calls from true ones, or meets a stated rate', () => {
  const standards = standardsOf('A', 'G');
  const fit = new ThresholdFit();
  for (let read = 0; read < 100; read++) {
    fit.add(observation(standards, 'A', read < 10 ? 'C 0.705' : read < 12 ? 'C 0.925' : ''));
    fit.add(observation(standards, 'G', 'G 0.85'));
  }
  expect([undefined, 5, 0.2, 0].map((most) => fit.choose(most).threshold)).toEqual([
    0.71, 0.05, 0.71, 0.93,
  ]);
  expect(new ThresholdFit().choose(undefined)).toEqual({
    threshold: DEFAULT_PARAMETERS.threshold,
    note: expect.stringContaining('stays'),
  });
});

test('a fit is judged by a sign test', () => {
  // Twice the chance of at most one head in ten throws is 22 in 1,024.
  expect(describeFit(9, 1)).toMatch(/is better.*p = 0.021/);
  expect(describeFit(1, 9)).toContain('more tails wrong');
  for (const [gained, lost] of [
    [0, 0],
    [5, 2],
  ])
    expect(describeFit(gained, lost)).toContain('no clear difference');
});

describe('the sheet of standards', () => {
  const load = (sheet: string, table?: string) => {
    const folder = scratch();
    for (const name of ['a.bam', 'a.pod5']) writeIn(folder, name, 'x');
    const [input, standards] = [
      writeIn(folder, 'sheet.csv', sheet),
      table && writeIn(folder, 'known.csv', table),
    ];
    return loadStandards({ input, standards } as CalibrateOptions);
  };
  const SAMPLES = 'sample,reads,pod5\na,a.bam,a.pod5\nb,a.bam,a.pod5\n';

  test('may have a row for each contig of a sample', async () => {
    const { samples, standards } = await load(
      'sample,reads,pod5,contig,Known tail,note\na,a.bam,a.pod5,x,A30-G-A30,one\na,a.bam,a.pod5,,A60,two\nb,a.bam,a.pod5,,,\n',
    );
    expect(samples).toMatchObject([{ name: 'a', runs: [{}] }]);
    expect(
      [standards.of('a', 'x'), standards.of('a', 'y'), standards.of('b', 'x')].map(
        (one) => one?.residues,
      ),
    ).toEqual([['G'], [], undefined]);
  });

  test.each([
    ['contig,tail\nx,A30-X-A30', 'line 2: known_tail "A30-X-A30" holds "X"'],
    ['contig,tail\nx,A30-N-A30', 'not known'],
    ['contig,tail\nx,A30-GCATATGACT-A70', 'has a linker'],
    ['contig,tail\nx,G\nx,C', 'line 3: the same reads have the tail G in line 2'],
    ['sample,tail\nc,G', 'there is no sample "c"'],
    ['transcript,tail\nx,G', 'needs a column named sample or contig'],
    ['contig,tail\nx,', 'No row has a known_tail'],
  ])('refuses %j', async (table, words) => {
    await expect(load(SAMPLES, table)).rejects.toThrow(words);
  });
});

describe("the pore caller's file", () => {
  const good = {
    format: PORE_FILE_FORMAT,
    threshold: 0.7,
    levels: { rna002: { G: [0, 9, 8, 0, 0] } },
  };
  const manifestOf = (text: string, name = 'mine.json') =>
    poreManifest({ library: 'drs', model: writeIn(scratch(), name, text) });

  test('changes what it names and nothing else, whatever it is called', () => {
    const expected = structuredClone({ ...DEFAULT_PARAMETERS, threshold: 0.7 });
    expected.pores.rna002.single.G = good.levels.rna002.G;
    expect(manifestOf(`\ufeff${JSON.stringify(good)}`, 'mine')).toMatchObject({
      route: 'pore',
      pore: expected,
    });
  });

  test.each([
    [{ format: 'other' }, 'not a model of the pore caller'],
    [{ threshold: '0.5' }, '"threshold"'],
    [{ threshold: 1 }, '"threshold"'],
    [{ levels: [] }, '"levels"'],
    [{ levels: { constructor: {} } }, 'is none of'],
    [{ levels: { rna002: { G: [1, 9] } } }, '5 steps'],
    [{ levels: { rna002: { G: [0, 9, null, 0, 0] } } }, '5 steps'],
    [{ levels: { rna002: { G: [0, 0, 0, 0, 0] } } }, '5 steps'],
    [{ levels: { rna002: { T: [0, 9, 0, 0, 0] } } }, '"T"'],
  ])('is refused with %j', (changes, words) => {
    expect(() => manifestOf(JSON.stringify({ ...good, ...changes }))).toThrow(words);
  });

  test('is refused when cut short', () => {
    expect(() => manifestOf('{"format":')).toThrow('not valid JSON');
  });
});

test("each caller's figures are those of its own tables", async () => {
  const { reads, pod5, folder } = await sampleOf('figures', [
    { tail: 'A60', count: 30, contig: 'pure' },
    // A standard that is not what it should be gives false calls.
    { tail: 'A30-C-A29', count: 10, contig: 'pure' },
    { tail: 'A30-G-A29', count: 30, contig: 'g' },
    { tail: 'A60', count: 5, contig: 'host' },
  ]);
  const standards = writeIn(
    folder,
    'known.csv',
    'contig,known_tail\npure,A60\ng,A30-G-A29\nlost,U\n',
  );
  const outdir = scratch();
  const flags = [
    '--reads',
    reads,
    '--pod5',
    pod5,
    '--sample',
    's',
    '--threads',
    1,
    '--outdir',
    outdir,
  ];
  const { stdout, stderr } = await succeeds(
    foxtail(['calibrate', ...flags, '--standards', standards]),
  );
  expect(stderr).toContain('No analysed read is of the standard in line 4');
  expect(stderr).toContain('no known tail: 5 reads, such as those of host');
  expect(stderr).toContain('ninetails is not measured');
  const summary = readTsv(join(outdir, 'summary.tsv'));
  expect(summary.map(({ caller }) => caller)).toEqual(['builtin', 'pore']);
  for (const row of summary) {
    const { classes, residues } = sampleIn(join(outdir, 'runs', row.caller));
    const length = classes.reduce(
      (sum, one) => sum + (one.contig === 'pure' ? Number(one.polya_length) : 0),
      0,
    );
    const falseCalls = residues.filter(({ contig }) => contig === 'pure').length;
    expect(falseCalls).toBeGreaterThan(5);
    expect(Number(row.false_calls_per_1000_nt)).toBeCloseTo((1000 * falseCalls) / length, 2);
    const own = (name: string) =>
      readTsv(join(outdir, name)).filter(({ caller }) => caller === row.caller);
    const withG = new Set(
      residues
        .filter((one) => one.contig === 'g' && one.prediction === 'G')
        .map(({ readname }) => readname),
    );
    expect(own('confusion.tsv')[2]).toMatchObject({
      known: 'G',
      total: '30',
      called_G: `${withG.size}`,
    });
    expect(own('reliability.tsv').reduce((sum, { calls }) => sum + Number(calls), 0)).toBe(
      residues.filter(({ contig }) => contig !== 'host').length,
    );
    expect(stdout).toContain(`${row.caller}, on all reads`);
  }

  const others = writeIn(folder, 'others.csv', 'contig,known_tail\nlost,A\n');
  const unmatched = await foxtail(['calibrate', ...flags, '--standards', others]);
  expect(unmatched).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('No analysed read is of a standard'),
  });
  const pointless = await foxtail(['calibrate', ...flags, '--standards', others, '--fit']);
  expect(pointless).toMatchObject({ status: 2, stderr: expect.stringContaining('pure A alone') });
});

test('--fit learns the levels of an unusual residue from half of the reads, and --model takes them', async () => {
  // This U looks like the usual C.
  const steps = { ...STRANDS.rna.steps, U: [-5, -30, -24, -12, -5] };
  const kinds = [
    { tail: 'A60', count: 70, contig: 'pure' },
    { tail: 'A30-U-A29', count: 120, contig: 'u', steps },
    { tail: 'A30-G-A29', count: 10, contig: 'g' },
  ];
  const { reads, pod5, folder, kindOf } = await sampleOf('fit', kinds);
  const rows = kinds.map(({ contig, tail }) => ['s', reads, pod5, contig, tail].join());
  const input = writeIn(
    folder,
    'sheet.csv',
    ['sample,reads,pod5,contig,known_tail', ...rows].join('\n'),
  );
  const outdir = scratch();
  const { stdout } = await succeeds(
    foxtail([
      'calibrate',
      '--input',
      input,
      '--model',
      'pore',
      '--fit',
      '--threads',
      1,
      '--outdir',
      outdir,
    ]),
  );
  const model = join(outdir, 'pore-model.json');
  const { levels } = readJsonFile(model);
  expect(Object.keys(levels.rna004)).toEqual(['U']);
  expect(Math.abs(Math.min(...levels.rna004.U) + 30)).toBeLessThan(3.5);
  const heldOut = [...kindOf].filter(([name, kind]) => kind === kinds[1] && isHeldOut(name)).length;
  expect(stdout).toMatch(new RegExp(`U in rna004 are fitted to \\d+ of ${120 - heldOut} tails`));
  expect(stdout).toContain('The levels of G in rna004 stay');
  expect(stdout).toContain('The fitted model is better');
  const ofU = readTsv(join(outdir, 'confusion.tsv')).filter(({ known }) => known === 'U');
  expect(ofU.map(({ caller, reads, total }) => [caller, reads, Number(total)])).toEqual([
    ['pore', 'all', 120],
    ['pore', 'held_out', heldOut],
    ['fitted', 'held_out', heldOut],
  ]);
  expect(Number(ofU[1].called_U) / heldOut).toBeLessThan(0.3);

  const fresh = await sampleOf('fresh', [{ ...kinds[1], count: 40 }]);
  const { qc } = await call(fresh.reads, fresh.pod5, '--model', model, '--threads', 1);
  expect(qc.residues.U).toBeGreaterThan(24);
  expect(qc).toMatchObject({ route: 'pore', models: [{ name: 'pore-model.json' }] });
  expect(readFileSync(model).length).toBeLessThan(2000);
});
