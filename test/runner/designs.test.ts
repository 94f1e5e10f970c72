import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { median } from '../../steps/lib/stats/vectors.ts';
import { loadSamples } from '../../steps/sheet/load.ts';
import { planLaunch } from '../../steps/sheet/plan.ts';
import { CHROMIUM, launchChromium, visit } from '../support/chromium.ts';
import { program, testNeeding } from '../support/needs.ts';
import { foxtail, readTsv, scratch, succeeds } from '../support/run.ts';
import { call, contentsOf, sampleIn, writeIn } from '../support/sample.ts';
import { sampleOf, type Kind } from '../support/standards.ts';

const VACCINE = 'A30-GCATATGACT-A70';
type Rows = Record<string, string>[];

async function run(seed: string, kinds: Kind[], ...flags: (string | number)[]) {
  const { reads, pod5, kindOf } = await sampleOf(seed, kinds);
  const result = await call(reads, pod5, '--threads', 1, ...flags);
  const path = result.file('tail_segments.tsv');
  const segments = existsSync(path) ? readTsv(path) : [];
  const of = (kind: number, rows = segments) =>
    rows.filter(({ readname }) => kindOf.get(readname) === kinds[kind]);
  return { ...result, reads, pod5, segments, of };
}

const shareOf = (rows: Rows, column: string, value: string) =>
  rows.filter((row) => row[column] === value).length / rows.length;

function expectNear(rows: Rows, column: string, length: number) {
  const values = rows.map((row) => Number(row[column])).filter(Number.isFinite);
  expect(Math.abs(median(values) - length), column).toBeLessThan(1 + 0.7 * Math.sqrt(length));
}

test.each(['builtin', 'pore'])(
  'with %s, the segments are measured and only residues outside the linker are called',
  async (model) => {
    const { of, qc, residues, classes, segments, log } = await run(
      model,
      [
        { tail: VACCINE, count: 20, covered: [[40, 110]] },
        { tail: VACCINE, count: 20, covered: [[0, 30]] },
        { tail: VACCINE, count: 20 },
        {
          tail: VACCINE,
          count: 20,
          covered: [
            [40, 110],
            [0, 30],
          ],
        },
        { tail: 'A14-G-A15-GCATATGACT-A70', count: 20, covered: [[40, 110]] },
        { tail: 'A30-GCATATGACT-A25', count: 20, covered: [[40, 65]] },
        { tail: 'A30-GCATATGACT-A150', count: 20, covered: [[40, 190]] },
        { tail: 'A100', count: 20 },
      ],
      ...['--model', model, '--tail-design', VACCINE],
    );
    for (const kind of [0, 1, 2, 3, 4]) {
      expect(shareOf(of(kind), 'structure', 'intact')).toBeGreaterThanOrEqual(0.85);
      expectNear(of(kind), 'segment_1_length', 30);
      expectNear(of(kind), 'linker_1_length', 10);
      expectNear(of(kind), 'segment_2_length', 70);
      expectNear(of(kind, classes), 'polya_length', 110);
    }
    expectNear(of(0), 'given_length', 70);
    expectNear(of(3), 'given_length', 100);
    expect(
      shareOf(
        [0, 1, 2, 3].flatMap((kind) => of(kind)),
        'residue_count',
        '0',
      ),
    ).toBeGreaterThan(0.9);
    // This residue lies beyond Dorado's range.
    expect(of(4).filter((row) => /^G@\d+$/.test(row.residues)).length).toBeGreaterThanOrEqual(14);
    expectNear(of(4, residues), 'est_nonA_pos', 15);
    expect(shareOf(of(5), 'structure', 'shortened')).toBeGreaterThanOrEqual(0.85);
    expect(shareOf(of(6), 'structure', 'lengthened')).toBeGreaterThanOrEqual(0.85);
    const plain = { structure: 'no_linker', linker_1_found: 'FALSE', segment_1_length: 'NA' };
    for (const [column, value] of Object.entries(plain))
      expect(shareOf(of(7), column, value)).toBeGreaterThanOrEqual(0.9);

    const count = (column: string, value: string) =>
      Math.round(160 * shareOf(segments, column, value));
    expect(qc.tailDesigns).toMatchObject([
      {
        reads: 160,
        structures: { intact: count('structure', 'intact') },
        linkersFound: [count('linker_1_found', 'TRUE')],
      },
    ]);
    expect(log).toContain(
      `Design ${VACCINE}: ${(count('structure', 'intact') / 1.6).toFixed(1)}% of 160 tails intact`,
    );
    expect(qc.interruptedContigs).toBeUndefined();
  },
);

test('a linker of one base is no residue, in unaligned reads whose tails foxtail finds', async () => {
  const tail = 'A30-G-A30-G-A40';
  const { segments } = await run(
    'found',
    [{ tail, count: 30, contig: '' }],
    '--find-tails',
    '--tail-design',
    tail,
  );
  expect(segments.length).toBeGreaterThan(25);
  expect(shareOf(segments, 'structure', 'intact')).toBeGreaterThan(0.8);
  expect(shareOf(segments, 'residue_count', '0')).toBeGreaterThan(0.8);
  expectNear(segments, 'segment_3_length', 40);
});

test('residues at one place in a designed tail are not reclassified', async () => {
  const kinds = [{ tail: 'A30-GCATATGACT-A30-G-A39', count: 40 }];
  const { log, qc } = await run('pile', kinds, '--tail-design', VACCINE);
  expect(qc.tailDesigns[0].linkedContigs).toEqual(['tx1']);
  expect(log).toMatch(/Reclassification removed 0 of [34]\d calls/);
});

test('both strands of cDNA are measured from the 5′ end', async () => {
  const kinds = (['polyA', 'polyT'] as const).map((strand) => ({
    tail: VACCINE,
    count: 20,
    covered: [[40, 110]],
    strand,
  }));
  const { of } = await run('cdna', kinds, '--tail-design', VACCINE);
  for (const kind of [0, 1]) {
    expectNear(of(kind), 'segment_1_length', 30);
    expectNear(of(kind), 'segment_2_length', 70);
    expect(shareOf(of(kind), 'residue_count', '0')).toBeGreaterThan(0.8);
  }
});

const MIXED: Kind[] = [
  { tail: VACCINE, count: 60, contig: 'vaccine', covered: [[40, 110]] },
  { tail: 'A40-G-A40', count: 20, contig: 'host' },
];

test('without a design the linker is pointed out, and the advice works on that contig alone', async () => {
  const plain = await run('mixed', MIXED);
  expect(plain.segments).toEqual([]);
  expect(plain.qc.interruptedContigs).toMatchObject([{ contig: 'vaccine', reads: 50 }]);
  const [, advice] = /--tail-design '(vaccine=A\d+-N\d+-A\d+)'/.exec(plain.log)!;

  const designed = await run('mixed', MIXED, '--tail-design', `${advice};lost=A50`);
  expect(shareOf(designed.segments, 'structure', 'intact')).toBeGreaterThan(0.8);
  expect(designed.of(1)).toEqual([]);
  expect(designed.of(1, designed.calls)).toEqual(plain.of(1, plain.calls));
  expect(designed.qc.warnings).toEqual([
    expect.stringContaining('No analysed read is of the contig "lost"'),
  ]);

  const again = await call(
    designed.reads,
    designed.pod5,
    '--tail-design',
    `${advice};lost=A50`,
    '--part-size',
    7,
    '--threads',
    2,
  );
  expect(contentsOf(again.outdir, ['samples'])).toEqual(contentsOf(designed.outdir, ['samples']));
});

test('a design that is backwards, or absent from the reads, is warned of', async () => {
  const { log } = await run(
    'backwards',
    MIXED,
    '--tail-design',
    `vaccine=A70-TCAGTATACG-A30;${VACCINE}`,
  );
  expect(log).toContain('better in reverse');
  expect(log).toMatch(
    /No linker of the design A30-GCATATGACT-A70 was found in (20|19|18) of 20 tails/,
  );
});

test("a row's design comes before the option's, in both runners", async () => {
  const folder = scratch();
  const input = writeIn(
    folder,
    'sheet.csv',
    'sample,reads,pod5,Tail design\na,a.bam,p,A20-G-A20\nb,b.bam,p,\nc,c.bam,p,none\n',
  );
  const samples = await loadSamples({ input, tailDesign: VACCINE, noPathCheck: true });
  expect(samples.map(({ tailDesign }) => tailDesign)).toEqual(['A20-G-A20', VACCINE, undefined]);
  const plan = planLaunch(samples, { parameters: {}, sheet: null, home: null, outdir: null });
  expect(plan.samples.map(({ splitFlags }) => splitFlags.slice(1))).toEqual([
    ['--tail-design=A20-G-A20'],
    [`--tail-design=${VACCINE}`],
    [],
  ]);
});

test.each([
  ['a,a.bam,p,A30-G', undefined, 'line 2: tail_design "A30-G" must begin and end'],
  ['a,a.bam,p,', 'A30L70', '--tail-design "A30L70" holds'],
  ['a,a.bam,,A30-G-A70', undefined, 'needs its signal'],
  ['a,a.bam,,', VACCINE, '--tail-design needs the signal'],
  ['a,a.bam,p,A50\na,b.bam,p,A60', undefined, 'make them agree'],
])('the rows %j with the option %s are refused', async (rows, tailDesign, words) => {
  const input = writeIn(scratch(), 'sheet.csv', `sample,reads,pod5,tail_design\n${rows}\n`);
  await expect(loadSamples({ input, tailDesign, noPathCheck: true })).rejects.toThrow(words);
});

testNeeding(
  [program(CHROMIUM)],
  'the report shows each segment and the share of intact tails',
  async () => {
    const whole = await sampleOf('whole', [{ tail: VACCINE, count: 30 }]);
    const worn = await sampleOf('worn', [
      { tail: VACCINE, count: 10 },
      { tail: 'A30-GCATATGACT-A25', count: 20 },
    ]);
    const rows = Object.entries({ whole, worn }).map(([name, { reads, pod5 }]) =>
      [name, name, reads, pod5, VACCINE].join(),
    );
    const outdir = scratch();
    const input = writeIn(
      scratch(),
      'sheet.csv',
      ['sample,group,reads,pod5,tail_design', ...rows].join('\n'),
    );
    await succeeds(foxtail(['run', '--input', input, '--outdir', outdir, '--threads', 1]));
    const browser = await launchChromium();
    try {
      const { page, faults } = await visit(browser, join(outdir, 'report.html'));
      expect(await page.locator('#segments figure:has(svg) h3').allTextContents()).toEqual([
        'Intact tails',
        'Segment 1 (A30)',
        'Segment 2 (A70)',
      ]);
      const intact = shareOf(
        readTsv(sampleIn(outdir, 'worn').file('tail_segments.tsv')),
        'structure',
        'intact',
      );
      const cells = await page
        .locator('#segments tbody tr')
        .nth(1)
        .locator('td, th')
        .allTextContents();
      expect(cells.slice(0, 3)).toEqual(['worn', '30', `${(100 * intact).toFixed(1)}%`]);
      expect(faults).toEqual([]);
    } finally {
      await browser.close();
    }
  },
);
