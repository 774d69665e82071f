// Time passing, as theta takes it: the maturity, dates and dividends come nearer, and curves keep their tenors.

import { type Dates, timesOf } from "../../contracts/dates.js";
import { type Dividend, SAME_TIME } from "../../market/dividends.js";

interface Timed {
  maturity: number;
  dates?: Dates;
}

const isSameTime = (a: number, b: number): boolean => Math.abs(a - b) <= SAME_TIME * Math.abs(b);

/** What only rounding keeps from today is today, and so is past. */
function aged(time: number, years: number): number {
  return isSameTime(years, time) ? 0 : time - years;
}

/** A count or a spacing would be spread over the shorter life, so it is turned into times first. */
function listedDates(dates: Dates, maturity: number): readonly number[] {
  if (!Array.isArray(dates)) return timesOf(dates, maturity);
  return dates.map((time) => (isSameTime(time, maturity) ? maturity : time));
}

/** One that expires is left at maturity 0. */
export function agedContract<Terms extends Timed>(contract: Terms, years: number): Terms {
  if (years === 0) return contract;
  const { maturity, dates } = contract;
  return {
    ...contract,
    maturity: Math.max(aged(maturity, years), 0),
    ...(dates && { dates: listedDates(dates, maturity).map((time) => aged(time, years)) }),
  };
}

/** Those still to come. One on a contract's date stays on it, however near ageing brings the two to today. */
export function agedDividends(
  dividends: readonly Dividend[],
  { maturity, dates = 1 }: Timed,
  years: number,
): readonly Dividend[] {
  if (years === 0) return dividends;
  const times = timesOf(dates, maturity);
  return dividends
    .map(({ time, amount }) => ({ time: aged(times.find((date) => isSameTime(time, date)) ?? time, years), amount }))
    .filter(({ time }) => time > 0);
}
