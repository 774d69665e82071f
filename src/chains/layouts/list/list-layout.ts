import { groupBy } from "../../../math/statistics.js";
import { isNumeric } from "../../../tables/numbers.js";
import { fileFault, isFilled, type Row, type Table } from "../../../tables/row.js";
import { refuseTruncated } from "../../../tables/truncation.js";
import { QUOTED } from "../../cells/column-names.js";
import { symbolReader } from "../../cells/symbols.js";
import { rightIn } from "../../cells/words.js";
import { countDropped } from "../../chain.js";
import type { Content, Entry, TableReading } from "../../entry.js";
import { areNear, mayBeMoneyness, resolveMoneyness } from "../../moneyness.js";
import { typical } from "../../row-market.js";
import { type Header, isHeader, meaningsOf } from "../header.js";
import { SUMMARY } from "../notes.js";
import { entryReader, type Heading } from "./list-entry.js";
import { findSides, type Side } from "./sides.js";
import { supplyRights } from "./trend.js";
import { areQuotedInVol, asVols } from "./vol-quotes.js";

interface HeadedRow extends Row {
  names: string[];
  heading: Heading;
}

/** A spreadsheet's errors, such as #N/A, begin like a comment. */
const COMMENT = /^#(?!N\/A|[A-Z/0]+[!?])/;
/** In a title, nothing comes before an expiry but a weekday, or words that say what it is. */
const BEFORE_EXPIRY = /^((mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?$|exp|matur|call|put/;
const DAYS_LEFT = /^ ?\((\d{1,5}) ?(?:d|days?)?\)/;
/** Rows of a length that fewer than this share have are taken for damaged. */
const RARE = 0.1;

export const BOOK =
  "it has models or quantities and no bids, asks or implied vols, so it is a book of trades and no chain.";

/** A row of options has a number and more, or lacks the numbers but is mostly filled. */
function holdsOptions({ cells }: Row, width: number, strikeColumn: number): boolean {
  if (SUMMARY.test(cells.find(isFilled) ?? "") || COMMENT.test(cells[0])) return false;
  if (isNumeric(cells[strikeColumn] ?? "") && cells.length > 1) return !/^[a-z ]+:$/i.test(cells[0]);
  return 2 * cells.filter(isFilled).length > width && cells.some(isNumeric);
}

/** A title such as "Puts" or "21 Jun 24 (49d)" holds for the rows under it. */
function headingOf(cells: readonly string[], previous: Heading, { dates }: TableReading): Heading {
  const text = cells.filter(isFilled).join(" ");
  const expiry = dates.findAll(text).find(({ before }) => BEFORE_EXPIRY.test(before));
  const [, days] = DAYS_LEFT.exec(expiry?.after ?? "") ?? [];
  return {
    right: rightIn(text) ?? previous.right,
    expiry: expiry ?? previous.expiry,
    countedFrom: expiry && days ? expiry.day - Number(days) : previous.countedFrom,
  };
}

/** Parts the rows of options from titles, footers and repeated headers. */
function sortRows(table: Table, header: Header, reading: TableReading): { body: HeadedRow[]; notes: string[][] } {
  const { rows, sheet = "" } = table;
  const [body, notes]: [HeadedRow[], string[][]] = [[], []];
  const known = new Map([[rows[header.index].cells.join().toLowerCase(), header.names]]);
  const strikeIn = (names: string[]): number => names.findIndex((name) => meaningsOf([name]).includes("strike"));
  const symbol = symbolReader();
  let [names, strikeColumn] = [header.names, strikeIn(header.names)];
  const ofSheet = headingOf([sheet], {}, reading);
  let heading = ofSheet;
  rows.forEach((row, index) => {
    if (index === header.index) return;
    const { line, cells } = row;
    const bySymbol = strikeColumn < 0 && cells.length > 1 && cells.some(symbol);
    if (index > header.index && (bySymbol || holdsOptions(row, names.filter(isFilled).length, strikeColumn))) {
      body.push({ line, cells, names, heading });
    } else if (index > header.index && (known.has(cells.join().toLowerCase()) || isHeader(rows, index))) {
      names = known.get(cells.join().toLowerCase()) ?? cells;
      known.set(cells.join().toLowerCase(), names);
      strikeColumn = strikeIn(names);
    } else {
      notes.push(cells);
      heading = headingOf(cells, heading, reading);
    }
  });
  // One date above all the rows may as well be the quote date, which is settled later.
  const headings = new Set(body.map(({ heading }) => heading));
  if (new Set([...headings].map(({ expiry }) => expiry?.day)).size === 1) {
    for (const heading of headings) heading.expiry = ofSheet.expiry;
  }
  return { body, notes };
}

/** A stray or a missing separator moves every cell after it into the wrong column. */
function shiftedRows(rows: readonly Row[], names: readonly string[]): Set<Row> {
  const overflowing = rows.filter(
    ({ cells }) => cells.length > names.length && cells.slice(names.length).some(isFilled),
  );
  const short = rows.filter(({ cells }) => cells.length < names.length);
  const lastIsNeeded = rows.every(({ cells }) => cells[names.length - 1] !== "");
  const isRare = (some: readonly Row[]): boolean => some.length <= Math.max(1, RARE * rows.length);
  const even = overflowing.length === rows.length && rows.every(({ cells }) => cells.length === rows[0].cells.length);
  return new Set([...(even ? [] : overflowing), ...(lastIsNeeded && isRare(short) ? short : [])]);
}

function checkQuoted(sides: readonly Side[], names: readonly string[]): void {
  const [{ at }] = sides;
  const hasMarket = at.bid !== undefined || at.ask !== undefined || /iv|impl/i.test(names[at.vol ?? -1] ?? "");
  if (at.trade !== undefined && !hasMarket) throw fileFault(BOOK);
  if (!sides.some(({ at }) => QUOTED.some((meaning) => at[meaning] !== undefined))) {
    throw fileFault("its bids, asks, prices and implied vols are all empty, zero or unreadable.");
  }
}

/** Vols alone may have shares of the spot under the name of strikes. */
function areMoneyness(entries: readonly Entry[], { options }: TableReading): boolean {
  if (options.strikeUnit) return options.strikeUnit === "moneyness";
  const strikes = entries.map(({ strike }) => strike);
  if (strikes.some((strike) => strike <= 0)) return true;
  if (entries.some(({ bid, ask, price }) => bid ?? ask ?? price)) return false;
  const spot = options.spot ?? typical(entries, "spot") ?? typical(entries, "underlyingPrice");
  return spot !== undefined && mayBeMoneyness(strikes) && !areNear(spot, strikes);
}

function readRows(names: string[], all: HeadedRow[], titles: string, reading: TableReading): Entry[] {
  const shifted = shiftedRows(all, names);
  const rows = all.filter((row) => !shifted.has(row));
  if (rows.length === 0) throw fileFault(`line ${all[0].line} does not have a cell for each column of the header.`);
  const sides = findSides(names, rows, titles, reading);
  checkQuoted(sides, names);
  countDropped(reading.dropped, "wrong number of cells", shifted.size * sides.length);
  const entries: Entry[] = [];
  for (const side of sides) {
    const read = entryReader(side, names, rows, reading);
    for (const { cells, heading } of rows) {
      const entry = read(cells, heading);
      if (typeof entry === "string") countDropped(reading.dropped, entry);
      else entries.push(entry);
    }
  }
  const { strike, moneyness, symbol, right, rightCode } = sides[0].at;
  if (sides.length === 1 && (symbol ?? right ?? rightCode) === undefined && areQuotedInVol(entries, reading)) {
    return asVols(entries, reading);
  }
  const column = strike ?? (symbol === undefined ? moneyness : undefined);
  if (column === undefined) return entries;
  const relative =
    column === moneyness || rows.some(({ cells }) => cells[column]?.endsWith("%")) || areMoneyness(entries, reading);
  return relative ? resolveMoneyness(entries, `moneyness ${names[column]}`, reading) : entries;
}

/** Reads one row an option, or calls and puts side by side. */
export function readList(table: Table, header: Header, reading: TableReading): Content {
  const { body, notes } = sortRows(table, header, reading);
  if (body.length === 0) {
    throw fileFault(`it has a header on line ${table.rows[header.index].line} and no rows of options.`);
  }
  const lastNames = body[body.length - 1].names;
  refuseTruncated(
    table,
    lastNames,
    body.filter(({ names }) => names === lastNames),
    reading.warnings,
  );
  const titles = table.rows[header.index - 1]?.cells.join(" ") ?? "";
  const parts = [...groupBy(body, ({ names }) => names)];
  const entries = parts.flatMap(([names, rows]) => readRows(names, rows, titles, reading));
  supplyRights(entries, reading);
  return { entries, notes };
}
