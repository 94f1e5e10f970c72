// Numbers in messages, the same in every locale.

const GROUPED = new Intl.NumberFormat('en-US');

export function grouped(value: number): string {
  return GROUPED.format(value);
}

/** "1 read", "1,200 reads". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

export function percent(part: number, whole: number): string {
  return `${(whole === 0 ? 0 : (100 * part) / whole).toFixed(1)}%`;
}

/** Orders text by code unit, so that tables do not depend on the machine's locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Each value once, in order, without the empty ones. */
export function distinct<Value extends string | number>(values: Iterable<Value>): Value[] {
  return [...new Set(values)].filter(Boolean).sort();
}

/** YYYY-MM-DD in UTC; empty for a time that was not recorded. */
export function dayOf(milliseconds: number): string {
  const date = new Date(milliseconds);
  return date.getTime() > 0 ? date.toISOString().slice(0, 10) : '';
}
