import { isNumeric } from "../../tables/numbers.js";
import { isFilled, type Row } from "../../tables/row.js";
import { type Meaning, QUOTED, sensesOf } from "../cells/column-names.js";
import { symbolReader } from "../cells/symbols.js";
import { rightOf } from "../cells/words.js";

/** The names of a list's columns, which may take two rows of the file. */
export interface Header {
  names: string[];
  /** Where its last row is among the table's. */
  index: number;
}

/** How far down a table its header may be, and how wide. */
export const [MOST_TITLE_ROWS, MOST_COLUMNS] = [100, 2000];
const ROWS_TO_LOOK_AT = 5;

export function meaningsOf(names: readonly string[]): Meaning[] {
  return names.slice(0, MOST_COLUMNS).flatMap((name) => sensesOf(name).map(({ meaning }) => meaning));
}

/** How many columns these names explain, or 0 if they do not head a list of options. */
function scoreOf(names: readonly string[], rows: readonly Row[], index: number): number {
  if (names.length > MOST_COLUMNS || names.filter(isNumeric).length > 1) return 0;
  const meanings = meaningsOf(names);
  if (!meanings.some((meaning) => QUOTED.includes(meaning))) return 0;
  const named = meanings.includes("strike") || meanings.includes("moneyness");
  const wide = rows
    .slice(index + 1, index + 1 + ROWS_TO_LOOK_AT)
    .filter(({ cells }) => cells.length >= names.length - 1);
  const isAnotherHeader = wide.length > 0 && meaningsOf(wide[0].cells).length > 1 && !wide[0].cells.some(isNumeric);
  if (!named && (isAnotherHeader || !wide.some(({ cells }) => cells.some(symbolReader())))) return 0;
  // A bare "Call" says less than it does with the name above or below it.
  return names.reduce((score, name) => score + (rightOf(name) ? 0.5 : Math.sign(sensesOf(name).length)), 0);
}

/** The ways in which two rows may name the columns together. A merged cell's text is only in its first column. */
function joined(upper: readonly string[], lower: readonly string[]): string[][] {
  const columns = Array.from({ length: Math.max(upper.length, lower.length) }, (_, column) => column);
  let group = "";
  const grouped = columns.map((column) => {
    group = upper[column] || group;
    const both = `${group} ${lower[column] ?? ""}`;
    return lower[column] && sensesOf(both).length > 0 ? both : lower[column] || (upper[column] ?? "");
  });
  return [columns.map((column) => lower[column] || (upper[column] ?? "")), grouped];
}

/** The best names that end at this row. */
function namesAt(rows: readonly Row[], index: number): { names: string[]; score: number } {
  const { cells } = rows[index];
  const above = rows[index - 1]?.cells;
  // A title such as "Bid,99,Ask,101,Vol" names its own numbers, and not the columns under it.
  const mayJoin = above && [above, cells].every((row) => row.length <= MOST_COLUMNS && !row.some(isNumeric));
  return [cells, ...(mayJoin ? joined(above, cells) : [])]
    .map((names) => ({ names, score: scoreOf(names, rows, index) }))
    .reduce((best, next) => (next.score > best.score ? next : best));
}

/** Tabs that line names up leave blanks with no cells under them, and some programs give row numbers no name. */
function linedUp(names: string[], below: readonly Row[]): string[] {
  const haveWidth = (width: number): boolean => below.length > 1 && below.every(({ cells }) => cells.length === width);
  const filled = names.filter(isFilled);
  if (haveWidth(filled.length)) return filled;
  const numbered = below.every(({ cells }, index) => cells[0] === String(index + 1));
  return numbered && names[0] !== "" && haveWidth(names.length + 1) && below.some(({ cells }) => cells.at(-1))
    ? ["", ...names]
    : names;
}

/** The first header of a list: one row an option, or calls and puts side by side. */
export function findHeader(rows: readonly Row[]): Header | undefined {
  for (let index = 0; index < Math.min(rows.length, MOST_TITLE_ROWS); index++) {
    const first = namesAt(rows, index);
    if (first.score === 0) continue;
    const second = index + 1 < rows.length ? namesAt(rows, index + 1) : first;
    const [{ names }, last] = second.score > first.score ? [second, index + 1] : [first, index];
    return { names: linedUp(names, rows.slice(last + 1, last + 1 + ROWS_TO_LOOK_AT)), index: last };
  }
  return undefined;
}

export function isHeader(rows: readonly Row[], index: number): boolean {
  const { cells } = rows[index];
  return !cells.some(isNumeric) && scoreOf(cells, rows, index) > 0;
}
