// --find-tails, against planted tails, other tail callers, and reads that have no tail.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findTail } from '../../steps/extract/finder/find.ts';
import { openAlignments } from '../../steps/lib/formats/bam/open.ts';
import { isPrimary } from '../../steps/lib/formats/bam/record.ts';
import { PUBLISHED_MODEL } from '../../steps/model/published.ts';
import { dataFile, expectedFile, publicData, testNeeding } from '../support/needs.ts';
import { foxtail, readTsv, ROOT, scratch, succeeds } from '../support/run.ts';
import { sampleIn, writeIn } from '../support/sample.ts';
import { plantedIn, simulate } from '../support/simulated.ts';

type Row = Record<string, string>;
type Span = [start: number, end: number];

const PUBLISHED = ['--model', dataFile(`model/${PUBLISHED_MODEL.name}`)];
const page = () => readFileSync(join(ROOT, 'docs/tail-finder.md'), 'utf8').replace(/ +/g, ' ');

async function findTails(...flags: string[]) {
  const outdir = scratch();
  await succeeds(foxtail(['run', '--find-tails', '--sample', 's', '--outdir', outdir, ...flags]));
  const result = sampleIn(outdir);
  const tails = readTsv(result.file('tails.tsv'));
  expect(tails.map((row) => row.read_id)).toEqual(result.classes.map((row) => row.readname));
  return { ...result, tails, byId: new Map(tails.map((row) => [row.read_id, row])) };
}

function overlaps(found: Row | undefined, [start, end]: Span) {
  const [from, to] = [Number(found?.poly_tail_start), Number(found?.poly_tail_end)];
  return (
    (Math.min(to, end) - Math.max(from, start)) / (Math.max(to, end) - Math.min(from, start)) >= 0.8
  );
}

const simulation = await simulate('--reads', 1800);
const planted = [...simulation.truth.values()].filter((row) => row.sample === 'KO_1');
const spanOf = (row: Row): Span => [Number(row.tail_start), Number(row.tail_end)];

test('from POD5 alone, planted tails are found, bridged over their residues', async () => {
  const { byId, tails, residues } = await findTails('--pod5', simulation.file('KO_1', 'pod5'));
  const whole = planted.filter((row) => row.signal_read_id === row.read_id);
  const long = whole.filter((row) => Number(row.tail_length) > 20);
  const decorated = long.filter((row) => plantedIn(row).length > 0);
  for (const rows of [long, decorated]) {
    const found = rows.filter((row) => overlaps(byId.get(row.read_id), spanOf(row)));
    expect(found.length / rows.length).toBeGreaterThan(0.9);
  }
  const called = new Set(residues.map((row) => row.readname));
  expect(
    decorated.filter((row) => called.has(row.read_id)).length / decorated.length,
  ).toBeGreaterThan(0.85);

  const tailless = whole.filter((row) => row.tail_length === '0');
  expect(tailless.length).toBeGreaterThan(0);
  expect(tailless.filter((row) => Number(byId.get(row.read_id)!.poly_tail_length) > 20)).toEqual(
    [],
  );
  const passed = tails.filter((row) => row.verdict === 'PASS');
  expect(new Set(passed.map((row) => row.length_source))).toEqual(new Set(['nominal_speed']));
});

test('with a BAM, split reads are placed too, and the length is its pt', async () => {
  const input = [
    '--reads',
    simulation.file('KO_1', 'calls.bam'),
    '--pod5',
    simulation.file('KO_1', 'pod5'),
  ];
  const { byId, reasons } = await findTails(...input);
  const split = planted.filter(
    (row) =>
      row.signal_read_id !== row.read_id &&
      +row.tail_length > 20 &&
      reasons[row.read_id] !== 'unmapped',
  );
  const found = split.filter((row) => overlaps(byId.get(row.read_id), spanOf(row)));
  expect(found.length / split.length).toBeGreaterThan(0.9);
  const sources = found.map((row) => byId.get(row.read_id)!.length_source);
  expect(sources.filter((source) => !source.startsWith('pt'))).toEqual([]);
  expect(sources.filter((source) => source === 'pt').length / found.length).toBeGreaterThan(0.9);
});

test('a length is that of the stretch that was found, at the best speed at hand', async () => {
  const rows = planted.filter(
    (row) => row.signal_read_id === row.read_id && +row.tail_length > 60 && row.residues === 'NA',
  );
  const moves = (steps: number[]) =>
    `mv:B:c,5${steps.map((step) => `,1${',0'.repeat(step - 1)}`).join('')}`;
  const even = new Array(400).fill(8);
  const KIT = 4000 / 145;
  const samplesOf = (row: Row) => +row.tail_end - +row.tail_start;
  const cases: [source: string, samplesPerBase: number, tags: (row: Row) => string[]][] = [
    ['move_table', 40, () => [moves(even)]],
    // These stalls double the mean step.
    ['move_table', 42, () => [moves(even.map((step, index) => (index % 50 ? step : 400)))]],
    [
      'bases_over_samples',
      Math.cbrt(0.755 * 50 * KIT * KIT),
      (row) => [`ns:i:${+row.tail_end + 20_000}`],
    ],
    ['nominal_speed', KIT, (row) => [`ns:i:${+row.tail_end + 400_000}`]],
    // An old Dorado that saw only a piece of the tail, and gave no coordinates.
    ['move_table', 40, () => ['pt:i:12', moves(even)]],
    ['pt', 44, (row) => [`pt:i:${Math.round(samplesOf(row) / 44)}`, moves(even)]],
    [
      'pt_rescaled',
      25,
      (row) => ['pt:i:20', `pa:B:i,9,${row.tail_start},${+row.tail_start + 500}`],
    ],
  ];
  const records = cases.map(([, , tags], index) => {
    const fields = [rows[index].read_id, 4, '*', 0, 0, '*', '*', 0, 0, 'C'.repeat(400), '*'];
    return `${[...fields, ...tags(rows[index])].join('\t')}\n`;
  });
  const sam = writeIn(scratch(), 'calls.sam', records.join(''));
  const { byId, qc } = await findTails('--reads', sam, '--pod5', simulation.file('KO_1', 'pod5'));
  for (const [index, [source, samplesPerBase]] of cases.entries()) {
    const found = byId.get(rows[index].read_id)!;
    const expected = (+found.poly_tail_end - +found.poly_tail_start) / samplesPerBase;
    expect(found.length_source).toBe(source);
    expect(Math.abs(+found.poly_tail_length / expected - 1), source).toBeLessThan(0.05);
  }
  expect(qc.provenance.lengthSources).toEqual(['foxtail']);
});

test('any signal gives a verdict, and a clear tail lies within it', () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: -100, max: 1000 }), fc.nat(3000)));
  const property = fc.property(steps, fc.constantFrom(0, 3012, 4000), (levels, sampleRate) => {
    const signal = Int16Array.from(
      levels.flatMap(([level, length]) => new Array(length).fill(level)),
    );
    const read = { sampleCount: signal.length, endReason: '', run: { kit: '', sampleRate } };
    const { start, end, verdict } = findTail(signal, {
      ...read,
      calibration: { offset: 0, scale: 1 },
    });
    expect(verdict !== 'PASS' || (0 < start && start < end && end <= signal.length)).toBe(true);
  });
  fc.assert(property, { numRuns: 300 });
});

/** Over the reads that both analysed: those with the same class, and those with the same bases. */
function callAgreement(result: Awaited<ReturnType<typeof findTails>>, folder: string) {
  const theirResidues = readTsv(expectedFile(`${folder}/nonadenosine_residues.tsv`));
  const basesOf = (rows: Row[], id: string) =>
    rows
      .filter((row) => row.readname === id && row.prediction.length === 1)
      .map((row) => row.prediction)
      .sort()
      .join('');
  const analysed = (rows: Row[]) =>
    rows.filter((row) => row.class !== 'unclassified').map((row) => row.readname);
  const theirs = analysed(readTsv(expectedFile(`${folder}/read_classes.tsv`)));
  const pairs = analysed(result.classes)
    .filter((id) => theirs.includes(id))
    .map((id) => [basesOf(result.residues, id), basesOf(theirResidues, id)]);
  const share = (count: number) => `${count} of ${pairs.length}`;
  return [
    share(pairs.filter(([a, b]) => !a === !b).length),
    share(pairs.filter(([a, b]) => a === b).length),
  ];
}

const REFERENCES = [
  {
    caller: 'Dorado',
    folder: 'drs',
    signal: ['--pod5', dataFile('drs')],
    tails: () =>
      readTsv(dataFile('drs/aligned_summary.txt'))
        .filter((row) => +row.poly_tail_length > 20 && +row.poly_tail_start > 0)
        .map((row) => [row.read_id, [+row.poly_tail_start, +row.poly_tail_end]] as [string, Span]),
  },
  {
    caller: 'nanopolish',
    folder: 'legacy',
    signal: ['--fast5', dataFile('legacy/basecalled_test.fast5')],
    tails: () =>
      readTsv(dataFile('legacy/nanopolish_output.tsv'))
        .filter((row) => +row.polya_length > 20 && ['PASS', 'SUFFCLIP'].includes(row.qc_tag))
        .map((row) => [row.readname, [+row.polya_start, +row.transcript_start]] as [string, Span]),
  },
];

for (const { caller, folder, signal, tails } of REFERENCES) {
  testNeeding([publicData], `85% of long tails overlap ${caller}'s, as the docs say`, async () => {
    const result = await findTails(...signal, ...PUBLISHED);
    const hits = tails().filter(([id, span]) => overlaps(result.byId.get(id), span));
    expect(hits.length / tails().length).toBeGreaterThanOrEqual(0.85);
    const cells = [caller, `${hits.length} of ${tails().length}`, ...callAgreement(result, folder)];
    expect(page()).toContain(`| ${cells.join(' | ')} |`);
  });
}

const lengthsIn = (path: string, id: string, length: string) =>
  new Map(readTsv(dataFile(path)).map((row) => [row[id], +row[length]]));
const ofDorado = () => lengthsIn('drs/aligned_summary.txt', 'read_id', 'poly_tail_length');
const ofNanopolish = () => lengthsIn('legacy/nanopolish_output.tsv', 'readname', 'polya_length');

/** The reads of a BAM with their bases alone. */
async function withoutTags(path: string) {
  const lines: string[] = [];
  for await (const records of (await openAlignments(dataFile(path)))!.records()) {
    for (const record of records.filter(isPrimary)) {
      lines.push(
        `@${record.name}\n${record.sequence()}\n+\n${'I'.repeat(record.sequenceLength)}\n`,
      );
    }
  }
  return ['--reads', writeIn(scratch(), 'calls.fastq', lines.join(''))];
}

const RNA002_BAM = 'drs-no-coordinates/example_DRS_dorado.bam';
const RNA002_POD5 = ['--pod5', dataFile('drs-no-coordinates')];
const LENGTHS: [string, () => Promise<string[]> | string[], () => Map<string, number>][] = [
  ['RNA004 | Signal alone', () => ['--pod5', dataFile('drs')], ofDorado],
  [
    'RNA004 | Bases, no tags',
    async () => ['--pod5', dataFile('drs'), ...(await withoutTags('drs/aligned_dorado_1.0.0.bam'))],
    ofDorado,
  ],
  ['RNA002 | Signal alone', () => RNA002_POD5, ofNanopolish],
  [
    'RNA002 | Bases, no tags',
    async () => [...RNA002_POD5, ...(await withoutTags(RNA002_BAM))],
    ofNanopolish,
  ],
  ['RNA002 | An old `pt`', () => [...RNA002_POD5, '--reads', dataFile(RNA002_BAM)], ofNanopolish],
  [
    'RNA002 | Move tables',
    () => ['--fast5', dataFile('legacy/basecalled_test.fast5')],
    ofNanopolish,
  ],
];

for (const [label, input, theirs] of LENGTHS) {
  testNeeding([publicData], `lengths are within 10% in the median: ${label}`, async () => {
    const [{ tails }, reference] = [await findTails(...(await input())), theirs()];
    const ratios = tails
      .filter((row) => row.verdict === 'PASS' && reference.get(row.read_id)! > 20)
      .map((row) => +row.poly_tail_length / reference.get(row.read_id)!)
      .sort((a, b) => a - b);
    const median = (ratios[(ratios.length - 1) >> 1] + ratios[ratios.length >> 1]) / 2;
    expect(Math.abs(median - 1)).toBeLessThan(0.1);
    expect(page()).toContain(`| ${label} | ${ratios.length} | ${median.toFixed(2)} |`);
  });
}

testNeeding([publicData], 'a tail is found in 85% of unsegmented RNA002 reads', async () => {
  const { tails } = await findTails('--pod5', dataFile('rna002-unsegmented'));
  const found = tails.filter((row) => row.verdict === 'PASS').length;
  expect(found / tails.length).toBeGreaterThanOrEqual(0.85);
  expect(page()).toContain(`| ${found} of ${tails.length} |`);
});

testNeeding([publicData], 'at most 5% of tRNA reads get a tail over 20 nt', async () => {
  const { tails } = await findTails('--pod5', dataFile('pod5/yeast_trna_reads.pod5'));
  const found = tails.filter((row) => Number(row.poly_tail_length) > 20).length;
  expect(found / tails.length).toBeLessThanOrEqual(0.05);
  expect(page()).toContain(`| ${found} of ${tails.length} |`);
});

testNeeding([publicData], 'reads with pt but no coordinates give calls', async () => {
  const folder = dataFile('drs-no-coordinates');
  const input = ['--reads', join(folder, 'example_DRS_dorado.bam'), '--pod5', folder];
  const { qc, tails } = await findTails(...input, ...PUBLISHED);
  expect(qc.classes.decorated).toBeGreaterThan(5);
  // Five of these records have the flag 16, and are set aside as antisense whatever their tail.
  expect(qc.comments.ANT).toBe(5);
  expect(qc.classes.decorated + qc.classes.blank).toBeGreaterThan(0.7 * (qc.reads - 5));
  expect(tails.some((row) => row.length_source === 'pt')).toBe(true);
});
