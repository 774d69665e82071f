// Turns the calendar dates of a book's trades into years from today.

import type { Moment } from "../tables/calendar.js";
import { spanUntil, withDividendTimes } from "../tables/dated-dividends.js";
import { type DateOrder, DateReader } from "../tables/dates.js";
import { type PricingError, StrikewaveError, toPricingError } from "../validation/errors.js";
import { describe, isObject, oneOf, parse } from "../validation/fields.js";
import { TradeClock } from "./trade-clock.js";

export interface Book {
  trades: unknown[];
  /** By trade's index. Such a trade keeps its dates, so pricing refuses it too, but cannot say why as well. */
  errors: Record<number, PricingError>;
}

/** A book's trades may come from many sources, so one's date is no evidence of how another's is written. */
class UndoubtedDates extends DateReader {
  private readonly ambiguous = new Set<string>();

  constructor(private readonly given: DateOrder | undefined) {
    super(given);
  }

  override read(cell: string): Moment | undefined {
    this.doubtful = undefined;
    const moment = super.read(cell);
    if (this.doubtful !== undefined && !this.given) this.ambiguous.add(cell);
    if (!this.ambiguous.has(cell)) return moment;
    const advice = "Give --date-order dmy or mdy, or write it as YYYY-MM-DD.";
    throw new StrikewaveError("invalid", `The date ${describe(cell)} may have its day or its month first. ${advice}`);
  }
}

function timedContract(
  contract: Record<string, unknown>,
  today: Moment | undefined,
  dates: DateReader,
  clock: TradeClock,
): object {
  const { expiry, ...timed } = contract;
  if (expiry !== undefined) {
    if ("maturity" in timed) {
      throw new StrikewaveError("invalid", "contract must have a maturity or an expiry, and not both.");
    }
    const [start, end] = spanUntil(expiry, "contract.expiry", today, dates);
    clock.expiry = end;
    const maturity = clock.yearsToDate(start, end);
    if (maturity < 0) {
      throw new StrikewaveError("invalid", `contract.expiry must be on or after --date; got ${describe(expiry)}.`);
    }
    timed.maturity = maturity;
  }
  if (Array.isArray(timed.dates)) {
    timed.dates = timed.dates.map((date: unknown, index) =>
      typeof date === "string" ? clock.yearsToDate(...spanUntil(date, `contract.dates[${index}]`, today, dates)) : date,
    );
  }
  return timed;
}

function timedTrade(trade: unknown, today: Moment | undefined, dates: DateReader): unknown {
  if (!isObject(trade)) return trade;
  const { market, contract } = trade;
  const [timed, clock] = [{ ...trade }, new TradeClock()];
  if (isObject(contract) && ("expiry" in contract || Array.isArray(contract.dates))) {
    timed.contract = timedContract(contract, today, dates, clock);
  }
  if (isObject(market) && market.dividends !== undefined) {
    const dividends = withDividendTimes(market.dividends, today, dates, (start, end) =>
      clock.yearsToDividend(start, end),
    );
    timed.market = { ...market, dividends };
  }
  return timed;
}

/** `date` is today's, as it was typed. A bad date in a trade costs only that trade. */
export function withTimes(trades: readonly unknown[], date: string | undefined, order: unknown): Book {
  const dates = new UndoubtedDates(parse(oneOf(["dmy", "mdy"]).optional(), order, "--date-order"));
  const today = date === undefined ? undefined : dates.read(date);
  if (date !== undefined && !today) {
    throw new StrikewaveError("invalid", `--date must be a date, such as 2027-03-19; got ${describe(date)}.`);
  }
  const errors: Book["errors"] = {};
  const timed = trades.map((trade, index) => {
    try {
      return timedTrade(trade, today, dates);
    } catch (error) {
      errors[index] = toPricingError(error);
      return trade;
    }
  });
  return { trades: timed, errors };
}
