import fc from 'fast-check';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { formatRow, TableWriter, writeTable } from '../../../steps/lib/formats/tables/write.ts';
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

test.each([1000, 200_000])(
  'compressing in the background changes no byte, with a pause every %i rows',
  async (pause) => {
    const rows = fc.sample(fc.tuple(fc.uuid(), fc.nat(300)), { seed: 2, numRuns: 2000 });
    const [plain, background] = [join(scratch(), 'a.tsv.gz'), join(scratch(), 'b.tsv.gz')];
    const many = Array.from({ length: 100_000 }, (_, at) => [at, ...rows[at % rows.length]!]);
    writeTable(plain, ['at', 'id', 'length'], many);
    const table = new TableWriter(background, ['at', 'id', 'length'], { inBackground: true });
    for (const [at, row] of many.entries()) {
      table.write(row);
      if (at % pause === 0) await setImmediate();
    }
    expect(() => table.commit()).toThrow('is not settled');
    expect(existsSync(background)).toBe(false);
    await table.settle();
    table.commit();
    expect(readFileSync(background).equals(readFileSync(plain))).toBe(true);
  },
);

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
