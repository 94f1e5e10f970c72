// Cells of the tables that list reads. A column of -1 is one that the table lacks.
import type { Row, Table } from '../../formats/tables/read.ts';

export function readName(table: Table, row: Row, column: number): string {
  const name = row.cells[column];
  if (!name) throw table.badRow(row, 'the read has no id', 'Mend or remove the row.');
  return name;
}

export function optionalNumber(table: Table, row: Row, column: number): number {
  return column < 0 ? NaN : table.number(row, column);
}

/** "5170.0" passes; "5.170" is a thousands separator, and would silently move the tail. */
export function wholeNumber(table: Table, row: Row, column: number): number {
  const value = optionalNumber(table, row, column);
  if (Number.isNaN(value) || Number.isInteger(value)) return value;
  const cause = `${table.columns[column]} is ${row.cells[column]}, which is not a whole number`;
  throw table.badRow(row, cause, 'Use the table as its program wrote it.');
}
