import { expect, test } from 'vitest';
import { borrow, borrowing } from '../../../steps/lib/kernels/borrow.ts';

test('arrays of one borrowing never overlap, however many and large they are', () => {
  borrowing(() => {
    const arrays = [0, 3, 200_000, 1, 200_000, 200_000, 5].flatMap((length, index) => [
      borrow(Int16Array, length).fill(index),
      borrowing(() => borrow(Float64Array, 7).fill(index)),
    ]);
    const kept = arrays.map((array, at) => array.every((value) => value === at >> 1));
    expect(kept).not.toContain(false);
  });
});

test('memory is lent again, but never outside a borrowing, even after one that failed', () => {
  const first = borrowing(() => borrow(Int16Array, 100));
  expect(borrowing(() => borrow(Int16Array, 100)).buffer).toBe(first.buffer);
  expect(() => borrowing(() => borrow(Int16Array, -1))).toThrow(RangeError);
  expect(borrow(Int16Array, 100).buffer).not.toBe(first.buffer);
});
