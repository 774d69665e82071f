import { squashed } from "../../tables/names.js";
import { isNumeric } from "../../tables/numbers.js";
import { isFilled, type Row, sampleOf } from "../../tables/row.js";
import { isSided, PRICES, QUOTED, type Sense, sensesOf } from "../cells/column-names.js";
import { symbolReader } from "../cells/symbols.js";
import { isTenor } from "../cells/tenors.js";
import { exerciseOf, flaggedRightOf, monthlyExpiryOf, rightOf, unmarked } from "../cells/words.js";
import type { TableReading } from "../entry.js";

export interface Column extends Sense {
  index: number;
  name: string;
}

export const SAMPLE_ROWS = 300;
/** Fewer cells than this may all be the same, or all differ, by chance. */
const FEWEST_CELLS = 6;
/** Added to the rank of a column that is read only for want of a better. */
const LAST_RESORT = 1000;
const SHORT_VOL = /^(calls?|puts?|[cp])?(bid|ask)?vols?(calls?|puts?|\d)?$/;

function holds({ meaning, name }: Column, cells: readonly string[], { dates }: TableReading): boolean {
  const most = (test: (cell: string) => unknown): boolean => 2 * cells.filter(test).length > cells.length;
  switch (meaning) {
    case "right":
      return cells.some(rightOf) || (/^(iscall|cp|callput)/.test(squashed(name)) && most(flaggedRightOf));
    case "rightCode":
      return new Set(cells).size === 2;
    case "exercise":
      return most(exerciseOf);
    case "expiry":
      return most((cell) => monthlyExpiryOf(cell, name) ?? dates.read(cell));
    case "date":
    case "stamp":
    case "traded":
      // Here a small number is a price or a time of day.
      return cells.some((cell) => !(meaning === "traded" && Number(cell) < 1e7) && dates.read(cell));
    case "tenor":
      return most(isTenor);
    case "trade":
      return cells.length > 0;
    case "underlying":
    case "root":
      return most((cell) => !isNumeric(cell) && !rightOf(cell));
    case "strike":
      return cells.some((cell) => /\d/.test(cell));
    default:
      return cells.some((cell) => isNumeric(unmarked(cell)) && /[1-9]/.test(cell));
  }
}

/** Whether a column names each contract, in a form that cannot be read, and not the underlying. */
function namesContracts(rows: readonly Row[], index: number): boolean {
  const cells = rows.slice(0, SAMPLE_ROWS).map(({ cells }) => cells[index] ?? "");
  const distinct = [...new Set(cells)];
  return (
    distinct.length >= FEWEST_CELLS &&
    (distinct.length > 0.9 * cells.length || distinct.every((cell) => /\d{3}/.test(cell)))
  );
}

/** Corrects what a column's name says by what its cells are. */
function corrected(column: Column, cells: readonly string[], rows: readonly Row[]): Column[] {
  const { meaning, name, index, rank } = column;
  if ((meaning === "underlying" || meaning === "root") && namesContracts(rows, index)) return [];
  // "Vol" is also short for volume.
  if (SHORT_VOL.test(squashed(name)) && cells.every(isCount)) return [{ ...column, rank: Infinity }];
  // One value for every option is the underlying's.
  if (cells.length < FEWEST_CELLS || cells.length < Math.min(rows.length, SAMPLE_ROWS) / 2 || new Set(cells).size > 1)
    return [column];
  if (meaning === "price" || meaning === "last") return [{ ...column, meaning: "underlyingPrice", rank: LAST_RESORT }];
  return [meaning === "vol" ? { ...column, rank: rank + LAST_RESORT } : column];
}

/** The name without the mark that tells a second column of that name from the first, as in "Bid.1". */
export function stemOf(name: string): string {
  return squashed(name.replace(/(\.{1,3}\d+|_[12xy]| ?\(?[12]\)?)$/, ""));
}

/** Where the puts' bids are all blank or all alike, their column must still pair off with the calls'. */
function namesakesOf(columns: readonly Column[], names: readonly string[]): Column[] {
  const stems = names.map(stemOf);
  const quoted = columns.filter(({ meaning }) => QUOTED.includes(meaning));
  const taken = new Set(quoted.map(({ index }) => index));
  return quoted.flatMap((column) =>
    stems.flatMap((stem, index) =>
      stem === stems[column.index] && !taken.has(index) ? [{ ...column, index, rank: column.rank + LAST_RESORT }] : [],
    ),
  );
}

/** A contract's last day of trading is its expiry, but has the same name as the day of its last trade. */
function lastTradeAsExpiry(columns: Column[], rows: readonly Row[], { dates }: TableReading): Column[] {
  const [date, traded] = ["date", "traded"].map((wanted) => columns.find(({ meaning }) => meaning === wanted));
  if (!date || !traded || columns.some(({ meaning }) => meaning === "expiry")) return columns;
  const dayAt = ({ cells }: Row, { index }: Column): number => dates.read(cells[index] ?? "")?.day ?? NaN;
  const later = rows.filter((row) => dayAt(row, traded) > dayAt(row, date) + 1);
  if (2 * later.length <= rows.length) return columns;
  return columns.map((column) => (column === traded ? { ...column, meaning: "expiry" } : column));
}

/** Every meaning that both a column's name and its cells bear out, the best first. Symbols need no name. */
export function columnsOf(names: readonly string[], rows: readonly Row[], reading: TableReading): Column[] {
  const sample = sampleOf(rows, SAMPLE_ROWS);
  const symbol = symbolReader();
  const columns = names.flatMap((name, index): Column[] => {
    const filled = (from: readonly Row[]): string[] => from.map(({ cells }) => cells[index] ?? "").filter(isFilled);
    const cells = filled(sample);
    if (4 * cells.filter(symbol).length > cells.length) return [{ meaning: "symbol", rank: 0, index, name }];
    return sensesOf(name)
      .map((sense) => ({ ...sense, index, name }))
      .filter(
        (column) =>
          holds(column, cells, reading) ||
          (sample !== rows && (isSided(column.meaning) || cells.length === 0) && holds(column, filled(rows), reading)),
      )
      .flatMap((column) => corrected(column, cells, rows));
  });
  const priced = columns.some(({ meaning }) => PRICES.includes(meaning));
  const kept = [...columns, ...namesakesOf(columns, names)].filter(({ rank }) => rank < Infinity || !priced);
  return lastTradeAsExpiry(kept, sample, reading).sort((a, b) => a.rank - b.rank || a.index - b.index);
}

function isCount(cell: string): boolean {
  return !/\d/.test(cell) || /^([\d\s]+|[1-9]\d{0,2}([,.']\d{3})+|\d+\.0+|[\d.]+[km])$/i.test(cell);
}
