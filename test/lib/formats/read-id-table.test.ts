import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ReadIdTable } from '../../../steps/lib/formats/read-id-table.ts';
import { formatUuid } from '../../../steps/lib/formats/uuid.ts';

test('the id table numbers names as a Map would', () => {
  const names = fc.array(fc.oneof(fc.uuid(), fc.string()), {
    minLength: 1,
    maxLength: 3000,
    size: 'max',
  });
  const property = fc.property(names, (names) => {
    const table = new ReadIdTable();
    const seen = new Set<string>();
    for (const name of [...names, ...names]) {
      expect(table.addNew(name)).toBe(!seen.has(name));
      seen.add(name);
    }
    expect(new Set(names.map((name) => table.find(name))).size).toBe(seen.size);
  });
  fc.assert(property, { numRuns: 8 });
});

test('the table numbers names as a Map would', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.uuid(), fc.string({ maxLength: 2 }))), (names) => {
      const index = new ReadIdTable();
      const distinct = [...new Set(names)];
      expect(names.map((name) => index.add(name))).toEqual(
        names.map((name) => distinct.indexOf(name)),
      );
      expect(index.find('never added')).toBe(-1);
    }),
    { numRuns: 50 },
  );
  const index = new ReadIdTable();
  const name = (n: number) => `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`;
  const numbers = [...Array(70_000).keys()];
  for (const n of numbers) index.add(name(n));
  expect(numbers.every((n) => index.find(name(n)) === n)).toBe(true);
});

test('ids that are taken over keep their places, repeats too, and more can be added', () => {
  const count = 70_000;
  const words = Uint32Array.from({ length: 4 * count }, (_, at) =>
    at % 4 ? 7 : (at / 4) % 69_990,
  );
  const table = new ReadIdTable(new Uint8Array(words.buffer));
  expect([table.size, table.repeats]).toEqual([count, 10]);
  expect(table.find(table.bytesOf(69_993))).toBe(3);
  expect(table.add('one more')).toBe(count);
  expect(table.find(formatUuid(table.bytesOf(69_000)))).toBe(69_000);
  expect(table.find('one more')).toBe(count);
});

test('a batch of ids is found as each one is alone, also in an empty table', () => {
  const ids = fc.array(fc.oneof(fc.uuid(), fc.string({ maxLength: 2 })), { size: 'medium' });
  const property = fc.property(ids, ids, (held, others) => {
    const table = new ReadIdTable();
    for (const id of held) table.add(id);
    const [wanted, distinct] = [[...others, ...held], [...new Set(held)]];
    expect([...table.findAll(wanted)]).toEqual(wanted.map((id) => distinct.indexOf(id)));
  });
  fc.assert(property, { seed: 17, examples: [[[], ['absent']]] });
});
