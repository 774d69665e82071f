import { dayOf, folded, MONTH_NAME, type Moment, monthOf, weekdayOf } from "../../tables/calendar.js";
import { type Entry, type Reading, type Right, warn } from "../entry.js";

const FRIDAY = 5;
const MONTH_ALONE = [
  new RegExp(String.raw`^(?<month>${MONTH_NAME})(?:[-/']?(?<short>\d\d)|[-/. ]{0,2}(?<year>\d{4}))$`),
  /^(?<year>20\d\d)[-/]?(?<month>\d\d)$/,
  /^(?<month>\d\d?)(?:[-/]|(?<=\d\d)\.)(?<year>20\d\d)$/,
];

export function rightOf(cell: string): Right | undefined {
  const word = cell.length > 1 ? cell.normalize("NFKC").replace(/\.$/, "") : cell;
  if (/^(c|ce|ca|(european |american )?calls?( options?)?|认购|看涨)$/i.test(word)) return "call";
  return /^(p|pe|pa|(european |american )?puts?( options?)?|认沽|看跌)$/i.test(word) ? "put" : undefined;
}

/** A column such as `is_call` or `cp` may hold 1 for a call, and 0 or -1 for a put. */
export function flaggedRightOf(cell: string): Right | undefined {
  if (/^(\+?1(\.0)?|true)$/i.test(cell)) return "call";
  return /^((0|-1)(\.0)?|false)$/i.test(cell) ? "put" : undefined;
}

/** The right that a title names, unless it names both. */
export function rightIn(title: string): Right | undefined {
  const [call, put] = [/(?<![a-z])calls?(?![a-z])/i.test(title), /(?<![a-z])puts?(?![a-z])/i.test(title)];
  if (call === put) return undefined;
  return call ? "call" : "put";
}

export function exerciseOf(cell: string): Entry["exercise"] {
  if (/^(a|amer|american)$/i.test(cell)) return "american";
  return /^(e|eu|euro|european)$/i.test(cell) ? "european" : undefined;
}

export function thirdFriday(year: number, month: number): Moment | undefined {
  const earliest = dayOf(year, month, 15);
  return earliest === undefined ? undefined : { day: earliest + ((FRIDAY - weekdayOf(earliest) + 7) % 7) };
}

/** The usual expiry of a contract month such as JUN24, June 2024 or 202406. "Jun 24" may be a day, unless `label` says not. */
export function monthlyExpiryOf(cell: string, label = ""): Moment | undefined {
  const text = folded(/month|delivery/i.test(label) ? cell.replace(" ", "-") : cell);
  const parts = MONTH_ALONE.map((pattern) => pattern.exec(text)?.groups).find(Boolean);
  return parts && thirdFriday(Number(parts.year ?? parts.short), monthOf(parts.month));
}

export function warnOfThirdFriday(reading: Reading): void {
  warn(reading, "assumed-expiry", "The file gives only the month of an expiry, whose third Friday is taken.");
}

/** Some sources mark a close, a settlement, a bid or an ask with a letter. */
export function unmarked(price: string): string {
  return price.replace(/^c(?=\d)|(?<=\d) ?[abs*]$/i, "");
}
