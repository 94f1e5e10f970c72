import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  ColumnBuilder,
  toColumns,
  toReads,
} from '../../../steps/lib/exchange/chunks/read-columns.ts';
import { newRead, type Read } from '../../../steps/lib/exchange/chunks/read.ts';

const text = fc.constantFrom('', '*', '0', 'é', 'text');
const count = fc.integer({ min: -2, max: 2 });
const measure = fc.oneof(count, fc.constantFrom(NaN, 0.5, Infinity, 2 ** 40));
const fields = Object.entries(newRead('')).map(([name, blank]) => {
  const number = Number.isNaN(blank) ? measure : count;
  return [name, typeof blank === 'string' ? text : number] as const;
});
const anyRead = fc
  .record(Object.fromEntries(fields), { requiredKeys: [] })
  .map((values): Read => Object.assign(newRead(''), values));

test('every field of every read comes back from columns, whatever the size of a batch', () => {
  const property = fc.property(fc.array(anyRead), fc.integer({ min: 1, max: 5 }), (reads, size) => {
    const builder = new ColumnBuilder(size);
    const batches = reads.flatMap((read) => (builder.add(read) ? [builder.take()] : []));
    expect(batches).toHaveLength(Math.floor(reads.length / size));
    expect([...batches, builder.take()].flatMap(toReads)).toEqual(reads);
    expect(toReads(toColumns(reads))).toEqual(reads);
  });
  fc.assert(property, { seed: 17 });
});

test('a field that is blank in every read has no column', () => {
  const columns = toColumns([newRead('a'), Object.assign(newRead('b'), { tailLength: 0 })]);
  const held = Object.entries<unknown>(columns).flatMap(([name, column]) => (column ? [name] : []));
  expect(held).toEqual(['name', 'signalFile', 'signalRow', 'tailLength']);
});
