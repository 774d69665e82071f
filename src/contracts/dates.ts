import * as z from "zod";
import { SAME_TIME } from "../market/dividends.js";
import { StrikewaveError } from "../validation/errors.js";
import {
  ANY_NUMBER,
  describe,
  isObject,
  listOf,
  mustBe,
  numberIn,
  POSITIVE,
  parse,
  record,
} from "../validation/fields.js";

/** A count of equal steps, a list of times, a count for each year, or a spacing counted back from maturity. */
export type Dates = number | readonly number[] | { perYear: number } | { every: number };

export const MOST_DATES = 100_000;

const FORMS = "a whole number of at least 1, a list of times, { perYear } or { every }";
export const countSchema = z
  .number(mustBe(FORMS))
  .refine((count) => Number.isInteger(count) && count >= 1, mustBe(FORMS))
  .meta({ type: "integer", minimum: 1 });
export const timesSchema = listOf(numberIn(ANY_NUMBER));
export const spacingSchema = record({ perYear: numberIn(POSITIVE).optional(), every: numberIn(POSITIVE).optional() });

export function parseDates(input: unknown): Dates {
  const path = "contract.dates";
  if (Array.isArray(input) || ArrayBuffer.isView(input)) {
    checkCount((input as ArrayLike<unknown>).length);
    return parse(timesSchema, input, path);
  }
  if (!isObject(input)) return parse(countSchema, input, path);
  const { perYear, every } = parse(spacingSchema, input, path);
  if (perYear !== undefined && every === undefined) return { perYear };
  if (every !== undefined && perYear === undefined) return { every };
  throw new StrikewaveError("invalid", `${path} must have either perYear or every, and not both.`);
}

const isList = (dates: Dates): dates is readonly number[] => Array.isArray(dates);
const isAfter = (time: number, maturity: number): boolean => time > maturity * (1 + SAME_TIME);

export function countOf(dates: Dates, maturity: number): number {
  if (typeof dates === "number") return dates;
  if (isList(dates)) return dates.length;
  const count = "every" in dates ? Math.ceil((maturity * (1 - SAME_TIME)) / dates.every) : dates.perYear * maturity;
  return Math.max(1, Math.round(count));
}

/** The dates that a contract of this maturity has, out of those that a grid gives for all of its maturities. */
export function datesUpTo(dates: Dates, maturity: number): Dates {
  return isList(dates) ? dates.filter((time) => !isAfter(time, maturity)) : dates;
}

export function checkDates(dates: Dates, maturity: number): void {
  const late = isList(dates) ? dates.findIndex((time) => isAfter(time, maturity)) : -1;
  if (late >= 0) {
    const found = describe((dates as readonly number[])[late]);
    throw new StrikewaveError(
      "invalid",
      `contract.dates[${late}] must be at most the maturity, ${maturity}; got ${found}.`,
    );
  }
  checkCount(countOf(dates, maturity));
}

function checkCount(count: number): void {
  if (count > MOST_DATES) {
    throw new StrikewaveError("limit", `contract.dates may give at most ${MOST_DATES} dates; got ${count}.`);
  }
}

/** The times after today, in rising order. The last is the maturity. */
export function timesOf(dates: Dates, maturity: number): number[] {
  if (isList(dates)) {
    const inside = dates.filter((time) => time > 0 && time < maturity * (1 - SAME_TIME)).sort((a, b) => a - b);
    const isNew = (time: number, at: number): boolean => at === 0 || inside[at - 1] < time * (1 - SAME_TIME);
    return [...inside.filter(isNew), maturity];
  }
  const length = countOf(dates, maturity);
  const spacing = typeof dates === "object" && "every" in dates ? dates.every : maturity / length;
  return Array.from({ length }, (_, index) => maturity - (length - 1 - index) * spacing);
}

/** A list need not. */
export function includesMaturity(dates: Dates, maturity: number): boolean {
  return !isList(dates) || dates.some((time) => time >= maturity * (1 - SAME_TIME) && !isAfter(time, maturity));
}
