import { DAY, dayOf, HOUR, type Moment, monthOf } from "../../tables/calendar.js";
import { DateReader } from "../../tables/dates.js";
import type { Right } from "../entry.js";
import { rightOf, thirdFriday } from "./words.js";

/** What an option's symbol or description says. */
export interface OptionSymbol {
  root?: string;
  right: Right;
  strike: number;
  expiry: Moment;
  /** Where the expiry's day or hour is the custom for such symbols, and not written in them. */
  assumed?: "day" | "hour";
}

const [SHORTEST_SYMBOL, LONGEST_SYMBOL] = [7, 100];
const COIN_EXPIRY_TIME = 8 * HOUR;

/** SPXW240621C05000000, .SPXW240621C5000 or O:SPXW240621C05000000. */
const OCC =
  /^(?:.*[:/]|[.+-])?([$^]?[a-z][a-z\d.]{0,6}?)[ -]*(\d\d)(\d\d)(\d\d) ?([cp]) ?(\d+(?:\.\d+)?)(?:\.[a-z]+)?$/i;
/** SPXW_062124C5000. */
const MONTH_FIRST = /^([a-z\d]{1,7})_(\d\d)(\d\d)(\d\d)([cp])(\d+(?:\.\d+)?)$/i;
/** SPX1119C1300: the year, the day, and a letter for the month, from A for calls and from M for puts. */
const MONTH_LETTER = /(?:^|\()([a-z]{1,6}\d?)(\d\d)(\d\d)([a-x])(\d+(?:\.\d+)?)(?:-\w+)?\)?$/i;
/** 08 Dec 900.00 (SXB LT-E), whose root tells only a range of strikes. */
const MONTH_ONLY = /^(\d\d) ([a-z]{3}) (\d+(?:\.\d+)?) \([a-z]{1,3} ?([a-x])[a-z](?:-\w+)?\)$/i;
/** BTC-22MAY20-9250-P, BTC-USD-200522-9250-P or XRP_USDC-7JUN24-0d55-C. */
const DASHED = /^([a-z][\w-]*?)-(\d{6}|\d{8}|\d\d?[a-z]{3}\d\d)-(\d+(?:[.d]\d+)?)-([cp])(?:-[a-z]+)?$/i;
/** $SPX|20210917|100.00WC, where W marks a weekly. */
const BARRED = /^([^|]+)\|(\d{4})(\d\d)(\d\d)\|([\d,]+(?:\.\d+)?)(w?)([cp])$/i;
/** What follows the date in "SPX US 12/17/21 C4500 Index" or "AAPL Jun 21 2024 $190 Call". */
const TERMS = /^ (?:(c|p|call|put) ?\$?(\d+(?:\.\d+)?)|\$?(\d+(?:\.\d+)?) ?(c|p|ce|pe|call|put))(?: |$)/;

function symbolOf(root: string | undefined, side: string, strike: number, day?: number): OptionSymbol | undefined {
  const right = rightOf(side);
  return right && day !== undefined ? { root, right, strike, expiry: { day } } : undefined;
}

function letterIndex(letter: string): number {
  return parseInt(letter, 36) - 10;
}

function fromOcc(text: string): OptionSymbol | undefined {
  const [, root, year, month, day, side, strike] = OCC.exec(text) ?? [];
  if (!root) return undefined;
  const amount = /^\d{8}$/.test(strike) ? Number(strike) / 1000 : Number(strike);
  return symbolOf(root, side, amount, dayOf(Number(year), Number(month), Number(day)));
}

function fromMonthFirst(text: string): OptionSymbol | undefined {
  const [, root, month, day, year, side, strike] = MONTH_FIRST.exec(text) ?? [];
  return root ? symbolOf(root, side, Number(strike), dayOf(Number(year), Number(month), Number(day))) : undefined;
}

function fromMonthLetter(text: string): OptionSymbol | undefined {
  const [, root, year, day, letter, strike] = MONTH_LETTER.exec(text) ?? [];
  if (!root) return undefined;
  const index = letterIndex(letter);
  return symbolOf(root, index < 12 ? "c" : "p", Number(strike), dayOf(Number(year), (index % 12) + 1, Number(day)));
}

function fromMonthOnly(text: string): OptionSymbol | undefined {
  const [, year, month, strike, letter] = MONTH_ONLY.exec(text) ?? [];
  if (!year) return undefined;
  const day = thirdFriday(Number(year), monthOf(month))?.day;
  const symbol = symbolOf(undefined, letterIndex(letter) < 12 ? "c" : "p", Number(strike), day);
  return symbol && { ...symbol, assumed: "day" };
}

function fromDashed(text: string, dates: DateReader): OptionSymbol | undefined {
  const [, root, date, strike, side] = DASHED.exec(text) ?? [];
  const symbol = root && symbolOf(root, side, Number(strike.replace(/d/i, ".")), dates.read(date)?.day);
  if (!symbol) return undefined;
  const { day } = symbol.expiry;
  return { ...symbol, expiry: { day, instant: day * DAY + COIN_EXPIRY_TIME }, assumed: "hour" };
}

function fromBarred(text: string): OptionSymbol | undefined {
  const [, root, year, month, day, strike, weekly, side] = BARRED.exec(text) ?? [];
  if (!root) return undefined;
  const amount = Number(strike.replaceAll(",", ""));
  return symbolOf(root + weekly, side, amount, dayOf(Number(year), Number(month), Number(day)));
}

function fromWords(text: string, dates: DateReader): OptionSymbol | undefined {
  if (!/ (c|p|ce|pe|call|put)\b| [cp]\d|\d[cp]\b/i.test(text)) return undefined;
  const [date] = dates.findAll(text);
  const terms = date && TERMS.exec(date.after);
  if (!terms) return undefined;
  const root = date.before === "" ? undefined : text.split(" ")[0];
  return symbolOf(root, terms[1] ?? terms[4], Number(terms[2] ?? terms[3]), date.day);
}

const FORMS = [fromOcc, fromMonthLetter, fromDashed, fromBarred, fromMonthFirst, fromMonthOnly, fromWords];

/** Symbols put the month before the day, whatever the file's other dates do. */
export function symbolReader(): (cell: string) => OptionSymbol | undefined {
  const dates = new DateReader("mdy");
  return (cell) => {
    if (cell.length < SHORTEST_SYMBOL || cell.length > LONGEST_SYMBOL || !/[a-z]/i.test(cell)) return undefined;
    for (const form of FORMS) {
      const symbol = form(cell, dates);
      if (symbol) return symbol;
    }
    return undefined;
  };
}
