import { StrikewaveError } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";
import { type Moment, yearsBetween } from "./calendar.js";
import type { DateReader } from "./dates.js";

/** Today, and a date as it was written. `path` names the field in any error. */
export function spanUntil(
  written: unknown,
  path: string,
  today: Moment | undefined,
  dates: DateReader,
): [start: Moment, end: Moment] {
  const moment = typeof written === "string" || typeof written === "number" ? dates.read(String(written)) : undefined;
  if (!moment)
    throw new StrikewaveError("invalid", `${path} must be a date, such as 2027-03-19; got ${describe(written)}.`);
  if (!today) throw new StrikewaveError("invalid", `${path} needs today's date to count from. Give it with --date.`);
  return [today, moment];
}

/** Gives a time to each of a market's dividends that has a date. Anything else is left for the market's own check. */
export function withDividendTimes(
  dividends: unknown,
  today: Moment | undefined,
  dates: DateReader,
  yearsOf: typeof yearsBetween = yearsBetween,
): unknown {
  if (!Array.isArray(dividends)) return dividends;
  return dividends.map((dividend: unknown, index) => {
    if (!isObject(dividend) || !("date" in dividend)) return dividend;
    const [{ date, ...rest }, path] = [dividend, `market.dividends[${index}]`];
    if ("time" in rest) throw new StrikewaveError("invalid", `${path} must have a time or a date, and not both.`);
    return { ...rest, time: yearsOf(...spanUntil(date, `${path}.date`, today, dates)) };
  });
}
