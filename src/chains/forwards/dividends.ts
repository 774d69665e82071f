// The cash dividends that a chain's market lists.

import { ratesBeside } from "../../market/cash/yields.js";
import { accrued } from "../../market/curve.js";
import { type Dividend, dropsUpTo, parseDividends, totalOf } from "../../market/dividends.js";
import { isoDate, type Moment } from "../../tables/calendar.js";
import { withDividendTimes } from "../../tables/dated-dividends.js";
import { type DateOrder, DateReader } from "../../tables/dates.js";
import { rounded } from "../../tables/values.js";
import { StrikewaveError } from "../../validation/errors.js";
import { describe, isObject } from "../../validation/fields.js";
import { type Reading, type Slice, warn } from "../entry.js";
import { type Carry, isUsable } from "./forward-curve.js";

/** `date` is the ex-dividend date, from which the spot is lower. */
export interface DatedDividend {
  date: string;
  amount: number;
}

/** The dividends as they were listed, and the way to read their dates. */
export interface ListedDividends {
  written: unknown;
  dates: DateReader;
}

const ANY_DAY: Moment = { day: 0 };
/** How much of the spot the dividends may exceed a forward's by, unremarked: in all, and for each year. */
const [LEEWAY, LEEWAY_A_YEAR] = [0.005, 0.02];

/** Checks all that needs no quote date. The chain's own order of day and month says nothing of this list's. */
export function checkDividends(written: unknown, order: DateOrder | undefined): ListedDividends {
  const dates = new DateReader(order);
  parseDividends(withDividendTimes(written, ANY_DAY, dates), []);
  if (order || dates.doubtful === undefined) return { written, dates };
  if (dates.proven.size === 1) return { written, dates: new DateReader([...dates.proven][0]) };
  const fault = `market.dividends has the date ${describe(dates.doubtful)}, which may have its day or its month first.`;
  throw new StrikewaveError("invalid", `${fault} Write it as YYYY-MM-DD, or give --date-order dmy or mdy.`);
}

/** Those still to come, in order. */
export function timeDividends(
  { written, dates }: ListedDividends,
  quoted: Moment | undefined,
  slices: readonly Slice[],
  reading: Reading,
): Dividend[] {
  const timed = parseDividends(withDividendTimes(written, quoted, dates), reading.warnings).map((dividend, index) => {
    const item: unknown = Array.isArray(written) && written[index];
    const exDate = isObject(item) && "date" in item ? dates.read(String(item.date)) : undefined;
    // A maturity may count hours where the dividend counts days, but an expiry on the ex-date sees the drop.
    const sameDay = slices.find(
      ({ expiry, entries }) =>
        exDate && expiry === isoDate(exDate.day) && !(exDate.instant && entries[0].expiry?.instant),
    );
    return { ...dividend, time: Math.min(dividend.time, sameDay?.maturity ?? Infinity) };
  });
  return timed.filter(({ time, amount }) => time > 0 && amount > 0).sort((a, b) => a.time - b.time);
}

/** Amounts in cents, or a year's for a quarter's, leave a yield far below 0. */
export function warnOfExcess(
  slices: readonly Slice[],
  carries: readonly Carry[],
  spot: number,
  reading: Reading,
): void {
  for (const [index, { maturity, expiry }] of slices.entries()) {
    const drops = dropsUpTo(reading.dividends, maturity);
    if (drops.length === 0 || !isUsable(carries[index])) continue;
    const { dividendYield } = ratesBeside(spot, { ...carries[index], maturity }, drops);
    const given = accrued(reading.options.dividendYield ?? 0, maturity);
    if (Math.min(given, 0) - dividendYield * maturity <= LEEWAY + LEEWAY_A_YEAR * maturity) continue;
    const fault = `The dividends up to ${expiry} come to ${rounded(totalOf(drops))}, more than its forward shows.`;
    const advice = "Check the spot, their dates, and that their amounts are in the strike's currency.";
    warn(reading, "dividend-mismatch", `${fault} ${advice}`);
    return;
  }
}
