// Tells a CDS curve from an option chain, and finds its two columns.

import { folded } from "../../tables/calendar.js";
import { listed } from "../../tables/names.js";
import { isNumeric } from "../../tables/numbers.js";
import { fileFault, isFilled, type Row, type Table } from "../../tables/row.js";
import { type Meaning, sensesOf } from "../cells/column-names.js";
import { tenorOf } from "../cells/tenors.js";
import { findHeader, MOST_TITLE_ROWS } from "../layouts/header.js";
import { isSpread, splitUnit } from "./spreads.js";

export interface Column {
  index: number;
  /** Empty with no header. */
  name: string;
}

export interface Layout {
  maturity: Column;
  /** More than one is ambiguous. */
  spreads: Column[];
  /** The rows above the curve, with its header last. */
  titles: Row[];
  /** From the first quote to the end of the table. */
  body: Row[];
}

const OF_OPTIONS: readonly Meaning[] = ["strike", "moneyness", "vol", "bidVol", "askVol", "discount", "trade"];
const SPREAD_NAME = /spread|sprd|cds|(?<![a-z])(bps?|par)(?![a-z])|basis ?p/;
const QUOTE_NAME = /(?<![a-z])(mid|quote|premium|last)(?![a-z])/;
const NOT_THE_SPREAD = /bid|ask|offer|model|fitted|change|chg|upfront|coupon|prev/;

const means = (name: string, meanings: readonly Meaning[]): boolean =>
  sensesOf(name).some(({ meaning }) => meanings.includes(meaning));
const isMaturity = (cell: string): boolean => tenorOf(cell) !== undefined || (isNumeric(cell) && !cell.endsWith("%"));
const filledIn = ({ cells }: Row): number[] => [...cells.keys()].filter((column) => isFilled(cells[column]));
const cellsIn = (rows: readonly Row[], column: number): string[] => rows.map(({ cells }) => cells[column] ?? "");

/** Of several columns, the one with the best sort of cell: tenors, then numbers, then anything, such as dates. */
function bestMaturity(columns: readonly Column[], body: readonly Row[]): Column | undefined {
  const having = (test: (cell: string) => unknown): Column | undefined =>
    columns.find(({ index }) => cellsIn(body, index).some(test));
  return having(tenorOf) ?? having(isMaturity) ?? having((cell) => /\d/.test(cell));
}

/** Under a header that names a maturity and a spread, there may be other columns too. */
function namedLayout(rows: Row[], at: number): Layout | undefined {
  const { cells } = rows[at];
  if (cells.some((cell) => isSpread(cell) || means(cell, OF_OPTIONS))) return undefined;
  const body = rows.slice(at + 1);
  const columns = cells.map((name, index) => ({ name, index }));
  const maturity = bestMaturity(
    columns.filter(({ name }) => means(name, ["tenor", "expiry"])),
    body,
  );
  const numeric = columns.filter((column) => column !== maturity && cellsIn(body, column.index).some(isSpread));
  const named = (pattern: RegExp): Column[] => numeric.filter(({ name }) => pattern.test(folded(name)));
  if (!maturity || named(SPREAD_NAME).length === 0) return undefined;
  const plain = (some: Column[]): Column[] => some.filter(({ name }) => !NOT_THE_SPREAD.test(folded(name)));
  const choices = [plain(named(SPREAD_NAME)), plain(named(QUOTE_NAME)), named(SPREAD_NAME)];
  return { maturity, spreads: choices.find(({ length }) => length > 0) ?? [], titles: rows.slice(0, at + 1), body };
}

/** Maturities come first, unless a tenor or a spread's unit shows otherwise. */
function pairIn(row: Row): [maturity: number, spread: number] | undefined {
  const [left, right, ...more] = filledIn(row);
  if (right === undefined || more.length > 0) return undefined;
  const fits = (maturity: number, spread: number): boolean =>
    isMaturity(row.cells[maturity]) && isSpread(row.cells[spread]);
  if (fits(left, right)) return [left, right];
  return fits(right, left) ? [right, left] : undefined;
}

/** Two columns under any names, or none. */
function bareLayout(rows: Row[]): Layout | undefined {
  const first = rows.findIndex(pairIn);
  const pair = first < 0 ? undefined : pairIn(rows[first]);
  if (!pair) return undefined;
  // A faulty first quote must not pass for a title.
  const isQuote = ({ cells }: Row): boolean => /^[-+.]?\d\S*$/.test(cells[pair[0]] ?? "") && !!cells[pair[1]];
  const start = rows.findIndex((row, at) => at === first || isQuote(row) || tenorOf(row.cells[pair[0]] ?? ""));
  const [titles, body] = [rows.slice(0, start), rows.slice(start)];
  const names = pair.map((column) => titles.at(-1)?.cells[column] ?? "");
  // A matrix of vols with one strike or one expiry has that in its header.
  const headsMatrix = (name: string, i: number): boolean => isMaturity(name) && !isFilled(names[1 - i]);
  const headsStrike = isSpread(names[1]) && means(names[0], ["tenor", "expiry"]);
  const isOfOptions = titles.some(({ cells }) => cells.some((cell) => means(cell, OF_OPTIONS)));
  const isWide = body.filter((row) => filledIn(row).length > 2).length > body.length / 2;
  if (isOfOptions || isWide || headsStrike || names.some(headsMatrix) || tenorOf(names[1])) return undefined;
  const [maturity, spread] = pair.map((index, i) => ({ index, name: names[i] }));
  return { maturity, spreads: [spread], titles, body };
}

/** A row of tenors over a row of spreads. */
function sidewaysLayout(rows: Row[]): Layout | undefined {
  const [tenors, spreads] = rows.slice(-2);
  if (!spreads || tenors.cells.filter(tenorOf).length < 2) return undefined;
  const pairs = tenors.cells.map((cell, i) => ({ line: spreads.line, cells: [cell, spreads.cells[i] ?? ""] }));
  return bareLayout([...rows.slice(0, -2), ...pairs.filter(({ cells }) => cells.some(isFilled))]);
}

/** Where spaces part the cells, they also part a number from its unit. */
function withUnitsJoined({ line, cells }: Row): Row {
  const joined: string[] = [];
  for (const cell of cells) {
    const before = joined.at(-1) ?? "";
    const whole = `${before} ${cell}`;
    const isUnit = isNumeric(before) && /^\D+$/.test(cell) && (tenorOf(whole) || splitUnit(whole).unit);
    if (isUnit) joined[joined.length - 1] = whole;
    else joined.push(cell);
  }
  return { line, cells: joined };
}

/** Whether there is a list of options, or a matrix of vols. */
export function holdsOptions(rows: readonly Row[]): boolean {
  const isBlock = rows.filter(({ cells }) => cells.filter(isNumeric).length > 2).length > 2;
  const namesSpread = rows.some(({ cells }) => cells.some((cell) => SPREAD_NAME.test(folded(cell))));
  return findHeader(rows) !== undefined || (isBlock && !namesSpread);
}

/** Nothing for a table that is no curve. */
export function findLayout(table: Table): Layout | undefined {
  const plain = table.rows.map(({ line, cells }) => ({ line, cells: cells.map((cell) => cell.normalize("NFKC")) }));
  for (const at of plain.slice(0, MOST_TITLE_ROWS).keys()) {
    const layout = namedLayout(plain, at);
    if (layout) return layout;
  }
  const rows = plain.map(withUnitsJoined);
  return bareLayout(rows) ?? sidewaysLayout(rows);
}

export function spreadColumn({ spreads }: Layout): Column {
  if (spreads.length === 1) return spreads[0];
  const names = listed(spreads.map(({ name }) => name));
  throw fileFault(`it has several columns of spreads: ${names}. Keep only the one to fit.`);
}
