// --model pore through `foxtail run` and `foxtail plot`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { dataFile, publicData, testNeeding } from '../support/needs.ts';
import { CALIBRATION, plain, poreRead } from '../support/pore-signal.ts';
import { foxtail, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { bamOf, call, contentsOf, pod5Of, recordOf } from '../support/sample.ts';
import { testId } from '../support/signal.ts';

const LENGTH = 100;
const CUT_READS = 20;

/** Each has one residue. The first ones' tails are given as ending on it. */
const reads = Array.from({ length: 120 }, (_, index) => {
  const [base, before] = ['CGU'[index % 3], 30 + (index % 35)];
  const read = poreRead(
    'rna004',
    plain(before) + base + plain(LENGTH - 1 - before),
    seededRandom('pore run', index),
  );
  const end = index < CUT_READS ? read.times[before] : read.end;
  const length = Math.round((LENGTH * (end - read.start)) / (read.end - read.start));
  return {
    ...read,
    id: testId('pore', index),
    base,
    position: LENGTH - before,
    given: { start: read.start, end, length },
  };
});
const bam = bamOf(reads.map(({ id, given }) => recordOf(id, {}, given)));
const pod5 = await pod5Of(
  reads.map(({ id, samples }) => ({
    read_id: id,
    samples,
    calibration_offset: CALIBRATION.offset,
    calibration_scale: CALIBRATION.scale,
  })),
);
const result = await call(bam, pod5, '--model', 'pore', '--threads', 1);
const callsOf = (id: string) =>
  result.calls.filter((row) => row.readname === id && row.status === 'kept');
const share = (holds: (read: (typeof reads)[0]) => boolean) =>
  reads.filter(holds).length / reads.length;

test('calls have the right base, a probability, and an interval that holds the position', () => {
  expect(
    share(
      ({ id, base }) =>
        callsOf(id)
          .map((row) => row.prediction)
          .join() === base,
    ),
  ).toBeGreaterThan(0.88);
  const holds = ({ id, position }: (typeof reads)[0]) =>
    callsOf(id).some((row) => +row.position_low <= position && position <= +row.position_high);
  expect(share(holds)).toBeGreaterThan(0.9);
  for (const row of result.calls) {
    expect(+row.p_C + +row.p_G + +row.p_U).toBeCloseTo(+row.p_residue, 3);
    expect(+row.p_A + +row.p_residue).toBeCloseTo(1, 3);
    expect(+row.position_high - +row.position_low).toBeLessThan(22);
  }
  expect(result.residues.length).toBe(result.calls.filter((row) => row.status === 'kept').length);
  expect(result.qc).toMatchObject({ route: 'pore', exploratory: false, pores: { rna004: 120 } });
});

test("a tail that was cut at a residue gets its own end and length, beside Dorado's", () => {
  for (const { id, given, end } of reads) {
    const row = result.details.find(({ readname }) => readname === id)!;
    expect([+row.tail_end, +row.given_tail_length]).toEqual([given.end, given.length]);
    expect(Math.abs(+row.pore_tail_end - end)).toBeLessThan(250);
    expect(Math.abs(+row.pore_tail_length - LENGTH)).toBeLessThan(9);
    expect(result.classes.find(({ readname }) => readname === id)!.polya_length).toBe(
      row.pore_tail_length,
    );
  }
  expect(result.qc.plateauGoesOn).toBe(CUT_READS);
});

test('a network keeps the given borders, but such tails are counted and warned of', async () => {
  const { qc, log, details } = await call(bam, pod5);
  expect(qc).toMatchObject({ route: 'detector', plateauGoesOn: CUT_READS });
  expect(log).toContain('In 20 tails the plateau goes on');
  expect(details[0]).not.toHaveProperty('pore_tail_end');
});

test('the results are the same for any threads and chunks', async () => {
  const other = await call(bam, pod5, '--model', 'pore', '--threads', 2, '--part-size', 17);
  expect(contentsOf(other.outdir)).toEqual(contentsOf(result.outdir));
});

test.each(['pore', 'builtin'])(
  'reads of the wrong strand have no calls, and leave the examples the same for any chunks, by %s',
  async (model) => {
    const turned = bamOf(
      reads.map(({ id, given }, at) => recordOf(id, { flag: at % 4 ? 0 : 16 }, given)),
    );
    const whole = await call(turned, pod5, '--model', model);
    const cut = await call(turned, pod5, '--model', model, '--part-size', 17);
    expect(contentsOf(cut.outdir)).toEqual(contentsOf(whole.outdir));
    const { calls, residues, reasons, qc, file } = whole;
    const examples = readJsonFile(file('examples.json'));
    const named = [...calls, ...residues, ...examples].map(({ readname }) => reasons[readname]);
    expect(named).not.toContain('antisense');
    expect(qc.reasons.antisense).toBe(30);
    expect(examples.length).toBeGreaterThan(10);
  },
);

test('--min-probability drops the doubtful names', async () => {
  const { calls } = await call(bam, pod5, '--model', 'pore', '--min-probability', 0.99);
  const named = calls.filter(({ prediction }) => prediction !== 'A');
  expect(new Set(named.map(({ status }) => status))).toEqual(new Set(['kept', 'low_probability']));
  for (const row of named.filter(({ status }) => status === 'kept')) {
    expect(+row[`p_${row.prediction}`]).toBeGreaterThanOrEqual(0.99);
  }
});

test('plot and the examples show the fitted path', async () => {
  const output = join(scratch(), 'read.svg');
  await succeeds(foxtail(['plot', reads[0].id, '--results', result.outdir, '--output', output]));
  const svg = readFileSync(output, 'utf8');
  for (const words of ['Fitted: a residue in the pore', 'Border before the fit'])
    expect(svg).toContain(words);
  const [{ path, tail }] = JSON.parse(readFileSync(result.file('examples.json'), 'utf8'));
  for (const { start, end, level } of path.filter(
    (step: { kind: string }) => step.kind === 'residue',
  )) {
    expect(Math.abs(tail[(start + end) >> 1] - level) * CALIBRATION.scale).toBeLessThan(15);
  }
});

testNeeding(
  [publicData],
  'real signal: few pure-A tails are decorated, and most grafts are named',
  async () => {
    const outdir = scratch();
    const flags = ['--find-tails', '--pod5', dataFile('truth/pure-a'), '--model', 'pore'];
    await succeeds(foxtail(['run', ...flags, '--sample', 's', '--outdir', outdir]));
    const classes = readTsv(join(outdir, 'samples/s/read_classes.tsv')).map((row) => row.class);
    const analysed = classes.filter((label) => label !== 'unclassified');
    expect(analysed.length).toBeGreaterThanOrEqual(1676);
    expect(analysed.filter((label) => label !== 'blank').length).toBeLessThanOrEqual(
      0.012 * analysed.length,
    );

    const { residues } = await call(
      dataFile('truth/grafts.txt'),
      dataFile('truth/grafts.pod5'),
      '--model',
      'pore',
    );
    const truth = readTsv(dataFile('truth/grafts.tsv'));
    const right = truth.filter(
      ({ read_id, base }) =>
        residues
          .filter((row) => row.readname === read_id)
          .map((row) => row.prediction)
          .join() === base,
    );
    expect(right.length / truth.length).toBeGreaterThanOrEqual(0.86);
  },
);
