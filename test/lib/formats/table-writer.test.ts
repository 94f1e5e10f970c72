import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { formatRow } from '../../../steps/lib/formats/tables/rows.ts';
import { blockWriter, TableWriter, writeTable } from '../../../steps/lib/formats/tables/write.ts';
import { scratch } from '../../support/run.ts';

const awkward = fc.string({ unit: fc.constantFrom(...'aZ09 \t\r\n"\'=+-@.é′😀\0'), maxLength: 4 });
const cell = fc.oneof(awkward, fc.double(), fc.integer(), fc.boolean(), fc.constant(undefined));

test('a table holds the bytes of its formatted rows, whatever the cells', () => {
  const path = join(scratch(), 'table.tsv');
  const rows = fc.sample(fc.array(cell, { maxLength: 5 }), { seed: 1, numRuns: 5000 });
  writeTable(path, ['name'], rows);
  expect(readFileSync(path, 'utf8')).toBe([['name'], ...rows].map(formatRow).join(''));
});

test('cells far longer than the buffer are whole, in a gzipped table too', () => {
  const path = join(scratch(), 'table.tsv.gz');
  const rows = ['a', 'é', '′', 'b'].map((letter) => [1, letter.repeat(300_000), '-']);
  writeTable(path, ['one', 'two', 'three'], rows);
  const lines = rows.map((cells) => `${cells.join('\t')}\n`);
  expect(gunzipSync(readFileSync(path)).toString() === `one\ttwo\tthree\n${lines.join('')}`).toBe(
    true,
  );
});

test('a number has the digits that JavaScript gives it', () => {
  const path = join(scratch(), 'table.tsv');
  const rounded = fc
    .tuple(fc.integer({ min: -10, max: 2 ** 40 }), fc.nat(12), fc.nat(6))
    .map(([digits, dropped, decimals]) => Math.trunc(digits / 10 ** dropped) / 10 ** decimals);
  const edges = [0, -0, 9, 10, 0.0001, 0.00001, 0.1 + 0.2, 0.99995, 2 ** 31 - 0.0001, 2 ** 31];
  const numbers = [...edges, ...fc.sample(rounded, { seed: 4, numRuns: 20_000 })];
  writeTable(
    path,
    ['value'],
    numbers.map((value) => [value]),
  );
  expect(readFileSync(path, 'utf8').split('\n').slice(1, -1)).toEqual(numbers.map(String));
});

test.each(['table.tsv', 'table.tsv.gz'])('blocks that are made elsewhere join into %s', (name) => {
  const rows = fc.sample(fc.tuple(fc.uuid(), cell), { seed: 2, numRuns: 15_000 });
  const blocks: Uint8Array[] = [];
  const writer = blockWriter(name, ({ bytes }) => blocks.push(bytes));
  for (const row of rows) writer.write(row);
  writer.flush();
  const path = join(scratch(), name);
  const table = new TableWriter(path, ['id', 'value']);
  const offsets = blocks.map((bytes) => table.addBlock(bytes));
  table.commit();

  const stored = readFileSync(path);
  const text = (name.endsWith('.gz') ? gunzipSync(stored) : stored).toString();
  expect(text === [['id', 'value'], ...rows].map(formatRow).join('')).toBe(true);
  expect(blocks.length).toBeGreaterThan(1);
  expect(stored.subarray(offsets.at(-1)).equals(blocks.at(-1)!)).toBe(true);
});

test('a row extends the last of another table, also where that one has just been flushed', () => {
  const [short, long] = [join(scratch(), 'short.tsv'), join(scratch(), 'long.tsv')];
  const cells = fc.array(cell, { minLength: 1, maxLength: 4 });
  const rows = fc
    .sample(fc.tuple(cells, cells), { seed: 3, numRuns: 2000 })
    .map(([own, more]) => [['x'.repeat(500), ...own], more] as const);
  const [first, second] = [new TableWriter(short), new TableWriter(long)];
  for (const [own, more] of rows) {
    first.write(own);
    second.writeExtended(first, more);
  }
  first.commit();
  second.commit();
  const expected = rows.map(([own, more]) => formatRow([...own, ...more])).join('');
  expect(readFileSync(long, 'utf8') === expected).toBe(true);
});
