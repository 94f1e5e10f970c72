// Most numbers in a table are whole or rounded, and their digits need no string on the way.

const DECIMALS = 4;
const SCALE = 10 ** DECIMALS;
const LIMIT = 2 ** 31;
const [ZERO, POINT] = [0x30, 0x2e];
export const LONGEST_DECIMAL = String(LIMIT).length + 1 + DECIMALS;

/** Fills the bytes from `start` to `end` with the last digits of `value`. */
function writeDigits(value: number, bytes: Uint8Array, start: number, end: number): number {
  for (let at = end - 1, rest = value | 0; at >= start; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return end;
}

/** Writes what `String(value)` gives, and returns its end; -1 for a number of any other kind. */
export function writeDecimal(value: number, bytes: Uint8Array, at: number): number {
  if (!(value >= 0 && value < LIMIT)) return -1;
  const whole = value | 0;
  let end = at + 1;
  for (let power = 10; power <= whole; power *= 10) end++;
  if (whole === value) return writeDigits(whole, bytes, at, end);

  const scaled = Math.round(value * SCALE);
  if (scaled / SCALE !== value) return -1;
  bytes[writeDigits(whole, bytes, at, end)] = POINT;
  end = writeDigits(scaled - whole * SCALE, bytes, end + 1, end + 1 + DECIMALS);
  while (bytes[end - 1] === ZERO) end--;
  return end;
}
