import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { formatRow, writeTable } from '../../../steps/lib/formats/tables/write.ts';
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
