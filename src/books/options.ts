import * as z from "zod";
import { optionsSchema as chainSchema } from "../chains/options.js";
import type { Moment } from "../tables/calendar.js";
import type { DateOrder } from "../tables/dates.js";
import type { DecimalMark } from "../tables/numbers.js";
import type { Warning } from "../validation/errors.js";
import { isObject, parse, record } from "../validation/fields.js";
import { todayOf } from "./book-dates.js";
import { Defaults } from "./defaults.js";

/** What a book does not say, or says ambiguously. Each is also a flag, in kebab case. */
export interface BookOptions {
  /** The file's name, for messages. The default is a File's own name. */
  name?: string;
  /** Today, as YYYY-MM-DD, for a book that goes by the calendar. */
  date?: string;
  /** Fills in what rows leave out: a model or a fit, or an object with one for each `underlying`. */
  model?: object;
  /** Likewise: any of a market's fields or a fit, or an object with one for each `underlying`. */
  market?: object;
  /** For dates such as 01/02/2027. */
  dateOrder?: DateOrder;
  /** The decimal mark, for numbers such as 1,234. */
  decimal?: DecimalMark;
  /** The name of a workbook's sheet. */
  sheet?: string;
}

/** Checked options, and where to send a warning on the book as a whole. */
export interface BookReading extends Pick<BookOptions, "dateOrder" | "decimal" | "sheet"> {
  today?: Moment;
  models: Defaults;
  markets: Defaults;
  warn(warning: Warning): void;
}

const { name, date, dateOrder, decimal, sheet } = chainSchema.shape;
const stored = z.unknown().optional();
const schema = record({ name, date, model: stored, market: stored, dateOrder, decimal, sheet });

export function readingOf(given: unknown, warn: BookReading["warn"]): BookReading {
  const { date, model, market, ...options } = parse(schema, given, "options");
  const [models, markets] = [new Defaults("model", model), new Defaults("market", market)];
  return { ...options, today: todayOf(date, options.dateOrder), models, markets, warn };
}

/** A trade with what the options fill in. */
export function filledIn(trade: unknown, underlying: unknown, reading: BookReading, warnings: Warning[]): unknown {
  const { models, markets } = reading;
  if (!isObject(trade) || !(models.isGiven || markets.isGiven)) return trade;
  const model = models.fill(trade.model, underlying, warnings);
  return { ...trade, model, market: markets.fill(trade.market, underlying, warnings) };
}

/** Whether a model or a market goes by the underlying. */
export function goesByUnderlying({ models, markets }: BookReading): boolean {
  return models.byUnderlying.size + markets.byUnderlying.size > 0;
}
