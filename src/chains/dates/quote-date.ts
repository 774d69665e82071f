import { groupBy, median } from "../../math/statistics.js";
import { DAYS_IN_YEAR, HOUR, isoDate, type Moment } from "../../tables/calendar.js";
import { listed } from "../../tables/names.js";
import { fileFault } from "../../tables/row.js";
import { defined, extent } from "../../tables/values.js";
import { countDropped } from "../chain.js";
import { contractOf, type Entry, type Reading, warn } from "../entry.js";
import type { StatedDate } from "./stated-dates.js";

interface Dated {
  entries: Entry[];
  quoted?: Moment;
}

type DateField = "date" | "stamp" | "traded";

/** Timestamps this close are one download's, even across midnight. */
const LONGEST_DOWNLOAD = 2 * HOUR;
/** The share of contracts that must come on several days for the days to be several chains. */
const REPEATED_SHARE = 0.1;
/** A stamp in another time zone may be a day before the last trade. */
const ZONE_DAYS = 1;
const DAYS_IN_WEEK = 7;
/** What sources divide the days to expiry by. */
const YEAR_LENGTHS = [DAYS_IN_YEAR, 360, 252];

function daysOf(entries: readonly Entry[], field: DateField): number[] {
  return [...new Set(defined(entries.map((entry) => entry[field]?.day)))].sort((a, b) => a - b);
}

/** Whether a column dates the quotes, and not each contract's last trade or change. */
function datesQuotes(entries: readonly Entry[], field: DateField): boolean {
  const days = daysOf(entries, field);
  if (days.length === 0) return false;
  if (days.length === 1) return field !== "traded";
  // A column of last trades may be named as if of quote dates, but has times, or blanks for the untraded.
  const plain = entries.filter(({ date }) => date && !date.instant).length > (1 - REPEATED_SHARE) * entries.length;
  if (field === "date" && plain) return true;
  const [first, last] = extent(defined(entries.map((entry) => entry[field]?.instant)));
  if (last >= first && last - first < LONGEST_DOWNLOAD) return false;
  const contracts = [...groupBy(entries, contractOf).values()];
  const repeated = contracts.filter((group) => group.length > 1 && daysOf(group, field).length > 1);
  return repeated.length > REPEATED_SHARE * contracts.length;
}

/** The day, with the latest time that the rows give on it. */
function momentOn(day: number, entries: readonly Entry[]): Moment {
  for (const field of ["date", "stamp", "traded"] as const) {
    const instants = defined(entries.map((entry) => (entry[field]?.day === day ? entry[field].instant : undefined)));
    if (instants.length > 0) return { day, instant: extent(instants)[1] };
  }
  return { day };
}

function pickDay(entries: Entry[], field: DateField, given: Moment | undefined, reading: Reading): Dated {
  const days = daysOf(entries, field);
  const day = given?.day ?? days[0];
  if (days.length === 1) {
    if (day !== days[0]) {
      warn(
        reading,
        "overridden",
        `The quote date is taken as ${isoDate(day)}, though the file says ${isoDate(days[0])}.`,
      );
    }
    return { entries, quoted: given?.instant ? given : momentOn(day, entries) };
  }
  const range = `${days.length} quote dates, from ${isoDate(days[0])} to ${isoDate(days[days.length - 1])}`;
  if (!given) throw fileFault(`it has ${range}. Pick one with --date.`);
  if (!days.includes(day)) throw fileFault(`${isoDate(day)} is not among its ${range}. Check --date.`);
  const kept = entries.filter((entry) => entry[field]?.day === day);
  const undated = entries.filter((entry) => !entry[field]).length;
  countDropped(reading.dropped, "unreadable quote date", undated);
  countDropped(reading.dropped, "other quote date", entries.length - kept.length - undated);
  return { entries: kept, quoted: given.instant ? given : momentOn(day, kept) };
}

/** The day from which every row's time to expiry counts, if there is one. */
function dayByTenors(entries: readonly Entry[]): number | undefined {
  const all = defined(entries.map(({ expiry, tenor }) => expiry && tenor && { ...expiry, ...tenor }));
  // A tenor such as 3M is no count of days.
  const terms = all.filter(({ written }) => /(\d|d|days?)$/i.test(written));
  const [first, last] = extent(terms.map(({ day }) => day));
  // Within one week, a count of trading days looks like one of all days.
  for (const yearLength of last - first < DAYS_IN_WEEK ? [DAYS_IN_YEAR] : YEAR_LENGTHS) {
    const days = terms.map(({ day, years }) => day - years * yearLength);
    const day = Math.round(median(days));
    if (days.filter((other) => Math.abs(other - day) < 0.6).length > 0.9 * days.length) return day;
  }
  return undefined;
}

function inferDay(entries: readonly Entry[], stated: readonly StatedDate[]): [day: number, source: string] | undefined {
  const expiries = [...new Set(defined(entries.map(({ expiry }) => expiry?.day)))].sort((a, b) => a - b);
  const stamped = daysOf(entries, "stamp").at(-1);
  const traded = daysOf(entries, "traded").at(-1) ?? daysOf(entries, "date").at(-1);
  const mayBe = ({ day, label }: StatedDate): boolean =>
    label !== "expiry" &&
    day < (expiries.at(-1) ?? Infinity) &&
    day >= (traded ?? -Infinity) - ZONE_DAYS &&
    (label === "quote" || !expiries.includes(day) || day === traded);
  const from = (place: StatedDate["place"]): [number, string] | undefined => {
    const possible = stated.filter((date) => date.place === place && mayBe(date));
    const labelled = possible.filter(({ label }) => label === "quote");
    const days = [...new Set((labelled.length > 0 ? labelled : possible).map(({ day }) => day))];
    if (days.length > 1)
      throw fileFault(`its ${place} has the dates ${listed(days.map(isoDate))}. Give the quotes' with --date.`);
    return days.length > 0 ? [days[0], `the file's ${place}`] : undefined;
  };
  if (stamped !== undefined) return [stamped, "the latest timestamp"];
  const [titled, counted] = [from("title or footer"), dayByTenors(entries)];
  if (titled || counted !== undefined) return titled ?? [counted ?? NaN, "the times to expiry"];
  return from("name") ?? (traded === undefined ? undefined : [traded, "the latest trade"]);
}

/** Finds the quote date, where anything gives one, and keeps that date's options. */
export function pickQuoteDate(
  entries: Entry[],
  given: Moment | undefined,
  stated: readonly StatedDate[],
  reading: Reading,
): Dated {
  const field = (["date", "stamp", "traded"] as const).find((field) => datesQuotes(entries, field));
  if (field) return pickDay(entries, field, given, reading);
  if (given) return { entries, quoted: given.instant ? given : momentOn(given.day, entries) };
  const inferred = inferDay(entries, stated);
  if (!inferred) return { entries };
  const [day, source] = inferred;
  warn(reading, "inferred-date", `The quote date ${isoDate(day)} comes from ${source}. --date sets it.`);
  return { entries, quoted: momentOn(day, entries) };
}
