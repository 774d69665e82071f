import type { Dividend } from "../market/dividends.js";
import { groupBy } from "../math/statistics.js";
import type { Moment } from "../tables/calendar.js";
import type { DateReader } from "../tables/dates.js";
import type { NumberReader } from "../tables/numbers.js";
import type { Warning } from "../validation/errors.js";
import type { ChainQuote, Dropped } from "./chain.js";
import type { ChainOptions } from "./options.js";

export type Right = ChainQuote["right"];

/** A time to expiry. */
export interface Tenor {
  years: number;
  written: string;
}

/** What a row may say of the market beside its option. */
export const MARKET_FIELDS = ["spot", "underlyingPrice", "forward", "rate", "discount", "dividendYield"] as const;
export type MarketField = (typeof MARKET_FIELDS)[number];

/** One option as the file gives it, in any layout. */
export interface Entry extends Pick<ChainQuote, "root" | "bid" | "ask" | "price" | "impliedVol"> {
  /** Left out for a vol that belongs to neither. */
  right?: Right;
  /** What a column of rights says instead, such as 1 or 2. */
  rightCode?: string;
  strike: number;
  /** What `strike` is a share of, where it is not an amount. */
  relativeTo?: "spot" | "forward";
  expiry?: Moment;
  tenor?: Tenor;
  /** The expiry in the option's symbol. */
  symbolExpiry?: Moment;
  /** Whether the expiry's hour is only the custom for such symbols. */
  hourAssumed?: boolean;
  /** From a column of quote dates, of timestamps, or of last trades. */
  date?: Moment;
  stamp?: Moment;
  traded?: Moment;
  underlying?: string;
  exercise?: ChainOptions["exercise"];
  /** Beside a strike, in one of several conventions. */
  moneyness?: number;
  /** Whether `price` is a last trade's, which may be old. */
  stale?: boolean;
  market: Partial<Record<MarketField, number>>;
}

/** The options of one root and maturity. */
export interface Slice {
  maturity: number;
  expiry: string;
  root?: string;
  entries: Entry[];
}

/** The state of one reading of a file. */
export interface Reading {
  options: ChainOptions;
  dates: DateReader;
  dropped: Dropped;
  warnings: Warning[];
  /** Those listed that are still to come, once the quote date is known. */
  dividends?: Dividend[];
}

/** The same, within one table. */
export interface TableReading extends Reading {
  number: NumberReader;
}

/** What a layout makes of a table. */
export interface Content {
  entries: Entry[];
  /** The cells of titles, footers and other rows that hold no option. */
  notes: string[][];
}

/** The entries of each expiry, before maturities are known. */
export function byExpiry(entries: readonly Entry[]): Entry[][] {
  return [...groupBy(entries, ({ expiry, tenor }) => expiry?.day ?? tenor?.years).values()];
}

/** A key that only rows of the same contract share. */
export function contractOf({ root, expiry, tenor, strike, right }: Entry): string {
  return `${root} ${expiry?.day ?? tenor?.years} ${strike} ${right}`;
}

export function warn({ warnings }: Reading, code: string, message: string): void {
  if (!warnings.some((warning) => warning.message === message)) warnings.push({ code, message });
}
