import { expect, test } from 'vitest';
import { addTally } from '../../../steps/lib/passes/tallies.ts';

test('numbers are summed and lists joined, at any depth', () => {
  const tally = (key: string, count: number) => ({
    reads: count,
    absent: undefined,
    byKey: new Map(['shared', key].map((name) => [name, { count, seen: [key] }])),
  });
  const total = tally('a', 1);
  addTally(total, structuredClone(tally('b', 10)));
  expect(total).toEqual({
    reads: 11,
    absent: undefined,
    byKey: new Map([
      ['shared', { count: 11, seen: ['a', 'b'] }],
      ['a', { count: 1, seen: ['a'] }],
      ['b', { count: 10, seen: ['b'] }],
    ]),
  });
});
