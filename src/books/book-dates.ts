// Turns the calendar dates of a book's trades into years from today.

import type { Moment } from "../tables/calendar.js";
import { spanUntil, withDividendTimes } from "../tables/dated-dividends.js";
import { type DateOrder, DateReader } from "../tables/dates.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";
import { TradeClock } from "./trade-clock.js";

/** Refuses a date that may have its day or its month first. */
export class UndoubtedDates extends DateReader {
  private readonly ambiguous = new Set<string>();

  constructor(private readonly given: DateOrder | undefined) {
    super(given);
  }

  override read(cell: string): Moment | undefined {
    this.doubtful = undefined;
    const moment = super.read(cell);
    if (this.doubtful !== undefined && !this.given) this.ambiguous.add(cell);
    if (!this.ambiguous.has(cell)) return moment;
    throw new AmbiguousDate(cell);
  }
}

export class AmbiguousDate extends StrikewaveError {
  constructor(readonly written: string) {
    const advice = "Give --date-order dmy or mdy, or write it as YYYY-MM-DD.";
    super("invalid", `The date ${describe(written)} may have its day or its month first. ${advice}`);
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

export function timedTrade(trade: unknown, today: Moment | undefined, dates: DateReader): unknown {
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

/** `date` is today's, as it was typed. */
export function todayOf(date: string | undefined, order: DateOrder | undefined): Moment | undefined {
  const today = date === undefined ? undefined : new UndoubtedDates(order).read(date);
  if (date === undefined || today) return today;
  throw new StrikewaveError("invalid", `--date must be a date, such as 2027-03-19; got ${describe(date)}.`);
}
