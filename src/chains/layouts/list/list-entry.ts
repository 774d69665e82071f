import { DAYS_IN_YEAR, type Moment } from "../../../tables/calendar.js";
import type { Row } from "../../../tables/row.js";
import { defined } from "../../../tables/values.js";
import { type OptionSymbol, symbolReader } from "../../cells/symbols.js";
import { readClearTenors, readTenors } from "../../cells/tenors.js";
import { volReader } from "../../cells/vols.js";
import {
  exerciseOf,
  flaggedRightOf,
  monthlyExpiryOf,
  rightOf,
  unmarked,
  warnOfThirdFriday,
} from "../../cells/words.js";
import { type Entry, MARKET_FIELDS, type Right, type TableReading, type Tenor } from "../../entry.js";
import { areSigned, levelOf } from "../../moneyness.js";
import type { Side } from "./sides.js";

/** What the titles above a row say of it. */
export interface Heading {
  right?: Right;
  expiry?: Moment;
  /** The day from which the title counts the days to expiry. */
  countedFrom?: number;
}

/** Gives a row's option, or the reason for dropping it. */
type EntryReader = (cells: readonly string[], heading: Heading) => Entry | string;

const LARGEST_AMOUNT = 1e15;

function cellAt(cells: readonly string[], index: number | undefined): string {
  return index === undefined ? "" : (cells[index] ?? "");
}

/** NaN where it cannot be read. Zero, a negative number and words such as N/A all mean that there is none. */
function priceOf(cell: string, { number }: TableReading): number | undefined {
  let value = number(cell);
  if (Number.isNaN(value) && /\d/.test(cell) && cell[0] !== "#") {
    value = number(unmarked(cell));
    if (Number.isNaN(value)) return value;
  }
  return value > 0 && value < LARGEST_AMOUNT ? value : undefined;
}

function expiryReader(
  label: string,
  reading: TableReading,
): (cell: string, symbol?: OptionSymbol) => Moment | undefined {
  const known = new Map<string, { monthly?: Moment; written?: Moment }>();
  return (cell, symbol) => {
    const { monthly, written } = known.get(cell) ?? {
      monthly: monthlyExpiryOf(cell, label),
      written: reading.dates.read(cell),
    };
    if (!known.has(cell)) known.set(cell, { monthly, written });
    if (written && !monthly) {
      return !written.instant && written.day === symbol?.expiry.day ? symbol.expiry : written;
    }
    if (symbol ? symbol.assumed === "day" : monthly) warnOfThirdFriday(reading);
    return symbol?.expiry ?? monthly;
  };
}

function countedTenor(expiry: Moment | undefined, { countedFrom }: Heading): Tenor | undefined {
  if (!expiry || countedFrom === undefined) return undefined;
  return { years: (expiry.day - countedFrom) / DAYS_IN_YEAR, written: `${expiry.day - countedFrom}D` };
}

export function entryReader(
  side: Side,
  names: readonly string[],
  rows: readonly Row[],
  reading: TableReading,
): EntryReader {
  const { at } = side;
  const { number, dates } = reading;
  const column = (index?: number): string[] =>
    index === undefined ? [] : rows.map(({ cells }) => cellAt(cells, index));
  const priceAt = at.price ?? at.last;
  const priceIsMid = at.bid !== undefined && /mid|mean/i.test(names[priceAt ?? -1] ?? "");
  const volAt = at.vol === undefined ? defined([at.bidVol, at.askVol]) : [at.vol];
  const vol = volReader(column(volAt[0]), reading, (at.bid ?? at.ask ?? priceAt) === undefined);
  const dated = (at.expiry ?? at.symbol) !== undefined;
  const tenors = (dated ? readClearTenors : readTenors)(column(at.tenor), names[at.tenor ?? -1] ?? "", reading);
  const [readSymbol, readExpiry] = [symbolReader(), expiryReader(names[at.expiry ?? -1] ?? "", reading)];
  const marketFields = MARKET_FIELDS.filter((field) => at[field] !== undefined);
  // Merged cells leave the expiry in the first row of each group alone.
  const timeAt = at.expiry ?? at.tenor;
  const fillsDown = 2 * column(timeAt).filter((cell) => cell === "").length > rows.length;
  let timeAbove = "";
  const noMarket = {};
  const signed = reading.options.strikeUnit !== "amount" && areSigned(column(at.strike).map(number));

  return (cells, heading) => {
    const timeCell = cellAt(cells, timeAt) || (fillsDown ? timeAbove : "");
    timeAbove = timeCell;
    const symbol = readSymbol(cellAt(cells, at.symbol));
    const rightCell = cellAt(cells, at.right);
    const stated = side.right ?? rightOf(rightCell) ?? symbol?.right ?? flaggedRightOf(rightCell);
    const strikeCell = cellAt(cells, at.strike ?? (at.symbol === undefined ? at.moneyness : undefined));
    const written = levelOf(strikeCell, reading);
    const strike = Number.isNaN(written) ? (symbol?.strike ?? NaN) : written;
    if (!stated && (at.right ?? at.symbol) !== undefined) {
      if (strike > 0) return "unreadable right";
      return at.right === undefined && at.strike === undefined ? "unreadable symbol" : "not an option";
    }
    const relative = signed || strikeCell.endsWith("%") || (at.strike ?? at.symbol) === undefined;
    if (!(strike < LARGEST_AMOUNT && (strike > 0 || relative))) return "unreadable strike";

    const tenor = tenors.get(timeAt === at.tenor ? timeCell : cellAt(cells, at.tenor));
    const own = readExpiry(at.expiry === undefined ? "" : timeCell, symbol);
    const expiry = own ?? (tenor || (timeAt !== undefined && /\d{4}/.test(timeCell)) ? undefined : heading.expiry);
    if (!expiry && !tenor && (timeAt ?? at.symbol) !== undefined) return "unreadable expiry";

    const bid = priceOf(cellAt(cells, at.bid), reading);
    const ask = priceOf(cellAt(cells, at.ask), reading);
    const price = priceOf(cellAt(cells, priceAt), reading);
    if (Number.isNaN((bid ?? 0) + (ask ?? 0) + (price ?? 0))) return "unreadable price";
    const market: Entry["market"] = marketFields.length > 0 ? {} : noMarket;
    for (const field of marketFields) market[field] = number(cellAt(cells, at[field]));
    const vols = volAt.map((index) => vol(cellAt(cells, index)) ?? NaN);
    return {
      right: stated ?? heading.right,
      rightCode: cellAt(cells, at.rightCode),
      strike,
      expiry,
      tenor: tenor ?? countedTenor(expiry, heading),
      symbolExpiry: symbol?.expiry,
      hourAssumed: symbol?.assumed === "hour" && own === symbol.expiry,
      date: dates.read(cellAt(cells, at.date)),
      stamp: dates.read(cellAt(cells, at.stamp)),
      traded: dates.read(cellAt(cells, at.traded)),
      underlying: cellAt(cells, at.underlying) || undefined,
      root: cellAt(cells, at.root) || symbol?.root,
      exercise: exerciseOf(cellAt(cells, at.exercise)),
      moneyness: at.moneyness === undefined ? undefined : number(cellAt(cells, at.moneyness)),
      bid,
      ask,
      // With no bid, a vendor's mid is half the ask, which is no price.
      price: priceIsMid && !bid ? undefined : price,
      stale: at.price === undefined,
      impliedVol: (vols[0] + vols[vols.length - 1]) / 2 || undefined,
      market,
    };
  };
}
