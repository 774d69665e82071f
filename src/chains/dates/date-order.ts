import { DAYS_IN_YEAR, isoDate, weekdayOf } from "../../tables/calendar.js";
import { type DateOrder, DateReader } from "../../tables/dates.js";
import { fileFault } from "../../tables/row.js";
import { defined } from "../../tables/values.js";
import { StrikewaveError } from "../../validation/errors.js";
import { describe } from "../../validation/fields.js";
import type { Chain } from "../chain.js";
import type { Slice } from "../entry.js";

/** A file, read with one order of day and month. */
export interface Attempt {
  chain: Chain;
  slices: Slice[];
  /** The file's. */
  name: string;
  /** How many days before the quote date the first expiry is. */
  daysExpired: number;
}

const ORDER_NAMES = { dmy: "day first", mdy: "month first" };
/** Sources count days to expiry from the last trading day, or in hours. */
const DAYS_OF_SLACK = 4;
const FEWEST_EXPIRIES = 3;
/** A download may list last week's options, but no older ones. */
const MOST_DAYS_EXPIRED = 7;

/** Tests that the right order passes, the surest first. One decides where exactly one order passes it. */
const TESTS: readonly [evidence: string, passes: (attempt: Attempt) => boolean][] = [
  [
    "its symbols",
    ({ slices }) =>
      slices.every(
        ({ entries: [{ expiry, symbolExpiry }] }) =>
          !symbolExpiry || Math.abs((expiry?.day ?? 0) - symbolExpiry.day) <= 1,
      ),
  ],
  [
    "its times to expiry",
    ({ slices }) =>
      slices.every(
        ({ maturity, entries: [{ tenor }] }) =>
          !tenor || Math.abs(tenor.years - maturity) * DAYS_IN_YEAR <= DAYS_OF_SLACK,
      ),
  ],
  [
    "the date in its name",
    ({ chain, name }) =>
      new DateReader()
        .findAll(name)
        .some(
          ({ day, before }) => isoDate(day) === chain.quoteDate && /^(19|2[01])\d\d/.test(name.slice(before.length)),
        ),
  ],
  ["which of its options are live", ({ daysExpired }) => daysExpired <= MOST_DAYS_EXPIRED],
  [
    "its expiries' day of the week",
    ({ slices }) => {
      const days = new Set(defined(slices.map(({ entries }) => entries[0].expiry?.day)));
      return days.size >= FEWEST_EXPIRIES && new Set([...days].map(weekdayOf)).size === 1;
    },
  ],
];

function datesOf({ chain, slices }: Attempt): string {
  return `${chain.quoteDate} ${slices.map(({ expiry }) => expiry)}`;
}

function dividendTimesOf({ chain: { dividends = [] } }: Attempt): string {
  return dividends.map(({ time }) => time).join();
}

function needsNoDate({ slices }: Attempt): boolean {
  return slices.every(({ entries }) => entries.every(({ expiry, date, stamp }) => !(expiry ?? date ?? stamp)));
}

function undated({ warnings = [], ...chain }: Chain): Chain {
  const kept = warnings.filter(({ code }) => code !== "inferred-date");
  return { ...chain, quoteDate: null, ...(kept.length > 0 && { warnings: kept }) };
}

function tried(read: (dates: DateReader) => Attempt, dates: DateReader): Attempt | StrikewaveError {
  try {
    return read(dates);
  } catch (error) {
    if (error instanceof StrikewaveError) return error;
    throw error;
  }
}

function chainOf(outcome: Attempt | StrikewaveError): Chain {
  if (outcome instanceof StrikewaveError) throw outcome;
  return outcome.chain;
}

function chosen({ chain }: Attempt, order: DateOrder, evidence: string): Chain {
  const message = `The file's dates are read ${ORDER_NAMES[order]}, going by ${evidence}. --date-order sets it.`;
  return { ...chain, warnings: [...(chain.warnings ?? []), { code: "inferred-date-order", message }] };
}

/** Reads a file with the order of day and month that its own evidence bears out. */
export function withDateOrder(given: DateOrder | undefined, read: (dates: DateReader) => Attempt): Chain {
  const dates = new DateReader(given);
  const first = tried(read, dates);
  const { doubtful, proven } = dates;
  if (given || doubtful === undefined || (proven.has("mdy") && !proven.has("dmy"))) return chainOf(first);
  const second = tried(read, new DateReader("dmy"));
  if (proven.has("dmy") && !proven.has("mdy")) return chainOf(second);

  if (first instanceof StrikewaveError) {
    return second instanceof StrikewaveError ? chainOf(first) : chosen(second, "dmy", "the other order's failure");
  }
  if (second instanceof StrikewaveError) return chosen(first, "mdy", "the other order's failure");
  if (datesOf(first) === datesOf(second)) return first.chain;
  for (const [evidence, passes] of TESTS) {
    if (passes(first) !== passes(second))
      return passes(first) ? chosen(first, "mdy", evidence) : chosen(second, "dmy", evidence);
  }
  if (dates.inAmericanZone && !proven.has("dmy")) return chosen(first, "mdy", "its time zone");
  // Tenors need no quote date, so a doubtful one is left out, unless dividends are counted from it.
  if ([first, second].every(needsNoDate) && dividendTimesOf(first) === dividendTimesOf(second))
    return undated(first.chain);
  throw fileFault(`the date ${describe(doubtful)} may have its day or its month first. Give --date-order dmy or mdy.`);
}
