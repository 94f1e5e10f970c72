import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { foxtail, scratch } from '../../support/run.ts';
import { below } from '../../support/sequences.ts';

const FIRST = {
  read_id: 'a',
  run_id: 'run1',
  channel: 7,
  mux: 1,
  start_time: 10.5,
  duration: 2.5,
  sequence_length_template: 1000,
  mean_qscore_template: 12,
  barcode_arrangement: 'barcode01',
};
const SECOND = { ...FIRST, read_id: 'b', start_time: 13.25 };
type Row = Partial<Record<keyof typeof FIRST, string | number>>;

const asTable = (rows: Row[]) =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => `${row.join('\t')}\n`).join('');

async function candidatesIn(summary: string | Buffer, flags = '') {
  const [path, folder] = [join(scratch(), 'summary.txt'), scratch()];
  writeFileSync(path, summary);
  const options = flags.split(' ').filter(Boolean);
  const outcome = await foxtail(['pair', 'pairs_from_summary', path, folder, ...options]);
  const files = readdirSync(folder);
  return { ...outcome, files, pairs: files[0] && readFileSync(join(folder, files[0]), 'utf8') };
}

/** Each case is a change to the second read, in a channel of its own. Gives those that pair. */
async function pairedAmong(cases: Record<string, Row>, flags = '') {
  const rows = Object.entries(cases).flatMap(([name, change], index) => [
    { ...SECOND, read_id: name, channel: 10 * (index + 1), ...change },
    { ...FIRST, read_id: `first${index}`, channel: 10 * (index + 1) },
  ]);
  const { pairs } = await candidatesIn(asTable(rows), flags);
  return pairs.match(/(?<= ).+/g);
}

test('a candidate follows in the same pore and run, and each threshold is strict', async () => {
  const cases = {
    plain: {},
    otherChannel: { channel: 21 },
    otherMux: { mux: 2 },
    otherRun: { run_id: 'run2' },
    overlapsOneSecond: { start_time: 12 },
    overlapsMore: { start_time: 11.75 },
    late: { start_time: 200_012 },
    tooLate: { start_time: 200_013 },
    shorter: { sequence_length_template: 901 },
    tooShort: { sequence_length_template: 900 },
    longer: { sequence_length_template: 1111 },
    tooLong: { sequence_length_template: 1112 },
    poor: { mean_qscore_template: 6 },
    unknownQuality: { mean_qscore_template: 'NA' },
    otherBarcode: { barcode_arrangement: 'barcode02' },
  };
  expect((await pairedAmong(cases))?.join(' ')).toBe(
    'plain overlapsOneSecond late shorter longer unknownQuality otherBarcode',
  );
  const flags =
    '--max_time_between_reads 0.5 --max-abs-seqlen-diff 100 --min_qscore 0 --match_barcodes';
  expect((await pairedAmong(cases, flags))?.join(' ')).toBe(
    'plain overlapsOneSecond shorter poor unknownQuality',
  );
});

test('the order of the rows does not matter, also when channels spill to disk', async () => {
  const random = seededRandom('channels');
  const rows: Row[] = [];
  let expected = '';
  for (const channel of [1, 2, 3000]) {
    let before = 0;
    for (let place = 0; place < 1500; place++) {
      const length = 1000 * (1 + below(random, 3));
      const row = { read_id: `${channel}-${place}`, channel, start_time: 3 * place };
      rows.splice(below(random, rows.length + 1), 0, {
        ...FIRST,
        ...row,
        sequence_length_template: length,
      });
      if (length === before) expected += `${channel}-${place - 1} ${row.read_id}\n`;
      before = length;
    }
  }
  expect(await candidatesIn(asTable(rows))).toMatchObject({
    pairs: expected,
    files: ['pair_ids.txt'],
  });
});

const SUMMARY = asTable([FIRST, SECOND]);

test.each([
  ['gzipped', gzipSync(SUMMARY)],
  ['from Windows', `\uFEFF${SUMMARY.replaceAll('\n', '\r\n')}`],
  ['with decimal commas', SUMMARY.replaceAll('\t', ';').replaceAll('.', ',')],
  ['joined by cat', asTable([SECOND]) + asTable([FIRST])],
  ['with every read twice', SUMMARY + SUMMARY],
  ["with Dorado's duplex read", asTable([FIRST, { ...FIRST, read_id: 'a;b' }, SECOND])],
])('a summary is read %s', async (_, summary) => {
  expect((await candidatesIn(summary)).pairs).toBe('a b\n');
});

test('reads of unknown place are counted, and never paired with each other', async () => {
  const unknown = { ...FIRST, channel: 0, mux: 0, start_time: 0, duration: 0 };
  const rows = [
    FIRST,
    SECOND,
    { ...unknown, read_id: 'c' },
    { ...unknown, read_id: 'd' },
    { ...FIRST, read_id: 'e', start_time: '' },
  ];
  const { pairs, stderr } = await candidatesIn(asTable(rows), '--quiet');
  expect(pairs).toBe('a b\n');
  expect(stderr).toBe('Warning: 3 reads without a channel, mux, time or length stayed unpaired.\n');
});

test.each([
  [SUMMARY.replace('mux', 'well'), '', 'the column mux is missing'],
  [SUMMARY.replace('13.25', '1,013.25'), '', 'line 3: start_time is "1,013.25"'],
  [SUMMARY.slice(0, -20), '', 'line 3: the row has 6 cells'],
  [asTable([{ ...FIRST, read_id: 'a b' }]), '', 'line 2: the read_id "a b" holds a space'],
  [asTable([{ ...FIRST, read_id: '' }]), '', 'line 2: the read_id is empty'],
  [asTable([{ ...FIRST, channel: 'NA' }]), '', 'no read has its channel'],
  [SUMMARY.replace('barcode_arrangement', 'note'), '--match-barcodes', 'no read has a barcode'],
])('bad summary %# is refused, and leaves no file', async (summary, flags, cause) => {
  const { status, stderr, files } = await candidatesIn(summary, `--quiet ${flags}`);
  expect(stderr).toContain(cause);
  expect({ status, files }).toEqual({ status: 2, files: [] });
});
