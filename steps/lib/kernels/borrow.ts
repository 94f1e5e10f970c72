// Memory that one read after another borrows. A new typed array of over 64 bytes costs a malloc, a
// free and the collector's attention, which together took a fifth of extract's time.
const pool = new ArrayBuffer(2 ** 20);
/** Nothing is lent outside `borrowing`. */
let lent = Infinity;

/** No array that is borrowed during `work` may outlast it. */
export function borrowing<Given extends unknown[], Result>(
  work: (...given: Given) => Result,
  ...given: Given
): Result {
  if (lent < Infinity) return work(...given);
  lent = 0;
  try {
    return work(...given);
  } finally {
    lent = Infinity;
  }
}

interface ArrayType<View> {
  BYTES_PER_ELEMENT: number;
  new (length: number): View;
  new (buffer: ArrayBuffer, offset: number, length: number): View;
}

/** Its values may be stale. */
export function borrow<View>(type: ArrayType<View>, length: number): View {
  const start = lent;
  const end = start + 8 * Math.ceil((length * type.BYTES_PER_ELEMENT) / 8);
  if (end > pool.byteLength) return new type(length);
  lent = end;
  return new type(pool, start, length);
}
