import { OUTPUTS } from "../outputs/columns.js";
import type { BookColumn } from "./book.js";

const RESULT_KEYS = [
  ...["price", "errorEstimate", "converged", "method", "backend", "precision", "warnings", "error", "parSpread"],
  ...OUTPUTS,
];

/** A key for each column that no other has, nor a Result, nor one of `others`. Spreadsheets ignore letter case. */
export function keysOf(columns: readonly BookColumn[], others: readonly string[] = []): string[] {
  const reserved = new Set([...RESULT_KEYS, ...others, "__proto__", "toJSON"].map((key) => key.toLowerCase()));
  const taken = new Set<string>();
  const keys = new Map<BookColumn, string>();
  // Fields choose first, so that their keys are the same in every book.
  for (const column of columns.toSorted((a, b) => Number(b.isField) - Number(a.isField))) {
    const base = reserved.has(column.name.toLowerCase()) ? `input_${column.name}` : column.name;
    let key = base;
    for (let count = 2; taken.has(key.toLowerCase()); count++) key = `${base}_${count}`;
    taken.add(key.toLowerCase());
    keys.set(column, key);
  }
  return columns.map((column) => keys.get(column) as string);
}
