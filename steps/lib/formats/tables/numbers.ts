// Numbers as programs write them, and as spreadsheets and R do where the decimal mark is a comma.

const WITH_POINT = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?\d+,\d+(e[+-]?\d+)?$/i;
/** Either a fraction or over a thousand. */
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const MISSING = new Set(['', '-', 'na', 'nan', '-nan', 'n/a', '#n/a', 'null']);

const [ZERO, MOST_DIGITS] = [0x30, 9];

/** -1 for anything but a few digits. */
function smallInteger(text: string): number {
  if (text.length === 0 || text.length > MOST_DIGITS) return -1;
  let value = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - ZERO;
    if (digit < 0 || digit > 9) return -1;
    value = 10 * value + digit;
  }
  return value;
}

/** Learns from a table's rows which of its columns have a decimal comma. */
export class NumberReader {
  readonly #commaColumns = new Set<number>();
  readonly #delimiter: string;

  constructor(delimiter: string) {
    this.#delimiter = delimiter;
  }

  /** `text` is the row that `cells` were cut from. */
  observe(text: string, cells: string[]): void {
    if (!text.includes(this.#delimiter === ',' ? '"' : ',')) return;
    cells.forEach((cell, column) => {
      if (WITH_COMMA.test(cell) && !EITHER_WAY.test(cell)) this.#commaColumns.add(column);
    });
  }

  /** NaN for a missing value; for a cell that is no sure number, what is wrong with it. */
  read(text: string, column: number): number | string {
    const integer = smallInteger(text);
    if (integer >= 0) return integer;
    // Semicolons part the cells just where the comma is taken, so one column speaks for all.
    const hasComma =
      this.#commaColumns.size > 0 && (this.#delimiter === ';' || this.#commaColumns.has(column));
    if (WITH_POINT.test(text)) {
      if (!hasComma || !EITHER_WAY.test(text)) return Number(text);
      return 'whose point may part thousands, as other cells have a decimal comma';
    }
    if (MISSING.has(text.toLowerCase())) return NaN;
    if (!WITH_COMMA.test(text)) return 'which is not a plain number';
    if (hasComma || !EITHER_WAY.test(text)) return Number(text.replace(',', '.'));
    return 'whose comma may part either decimals or thousands';
  }
}
