// Writes lists of plain objects, and documents that hold them.

import { stringify } from "csv-stringify/sync";
import { inBatches } from "../methods/batches.js";
import { isObject } from "../validation/fields.js";

const ROWS_PER_CSV_CALL = 1024;
/** A carried column's numbers are text, and a spreadsheet should still take them for numbers. */
const NEGATIVE = /^-\d[\d.,]*(e[-+]?\d+)?%?$/i;

/** A run of a list's items, which `continues` it if some came before. */
export function* jsonItems(rows: Iterable<unknown>, continues = false): Generator<string> {
  let separator = continues ? "," : "";
  for (const row of rows) {
    yield `${separator}\n${JSON.stringify(row)}`;
    separator = ",";
  }
}

export function* jsonList(rows: Iterable<unknown>): Generator<string> {
  yield "[";
  yield* jsonItems(rows);
  yield "\n]";
}

export function* jsonLines(rows: Iterable<unknown>): Generator<string> {
  for (const row of rows) yield `${JSON.stringify(row)}\n`;
}

/** A line for each key, and for each object of a list. */
export function* jsonDocument(document: object): Generator<string> {
  let separator = "{";
  for (const [key, value] of Object.entries(document)) {
    if (value === undefined) continue;
    yield `${separator}\n${JSON.stringify(key)}: `;
    yield* Array.isArray(value) && isObject(value[0]) ? jsonList(value) : [JSON.stringify(value)];
    separator = ",";
  }
  yield "\n}\n";
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe; numbers are left alone. */
function toCsv(rows: unknown[][]): string {
  return stringify(rows, {
    escape_formulas: true,
    cast: {
      string: (value) => (value[0] === "-" && NEGATIVE.test(value) ? { value, escape_formulas: false } : value),
    },
  });
}

export function* csvLines<Row, Column extends string>(
  columns: readonly Column[],
  rows: Iterable<Row>,
  cellOf: (row: Row, column: Column) => unknown,
  hasHeader = true,
): Generator<string> {
  if (hasHeader) yield toCsv([[...columns]]);
  for (const batch of inBatches(rows, [ROWS_PER_CSV_CALL], () => [1])) {
    yield toCsv(batch.map((row) => columns.map((column) => cellOf(row, column))));
  }
}
