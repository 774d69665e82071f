import { groupBy } from "../../math/statistics.js";
import { isoDate, type Moment, yearsBetween } from "../../tables/calendar.js";
import { DateReader } from "../../tables/dates.js";
import { listed } from "../../tables/names.js";
import { fileFault } from "../../tables/row.js";
import { defined } from "../../tables/values.js";
import { StrikewaveError } from "../../validation/errors.js";
import { describe } from "../../validation/fields.js";
import { tenorOf } from "../cells/tenors.js";
import { countDropped, twoSidedMid } from "../chain.js";
import { type Entry, type Reading, type Slice, warn } from "../entry.js";
import { pickQuoteDate } from "./quote-date.js";
import { type StatedDate, statedDates } from "./stated-dates.js";

type Term = Pick<Entry, "expiry" | "tenor">;

const LONGEST_MATURITY = 100;
const SAME_YEARS = 1e-6;

function givenDate(option: "date" | "expiry", { options }: Reading): Moment | undefined {
  const text = options[option]?.trim();
  if (text === undefined) return undefined;
  const dates = new DateReader(options.dateOrder);
  const date = dates.read(text);
  if (date && (options.dateOrder || !dates.doubtful)) return date;
  throw new StrikewaveError("invalid", `--${option} must be a date such as 2024-06-21; got ${describe(text)}.`);
}

function givenTerm(reading: Reading): Term | undefined {
  const text = reading.options.expiry?.trim();
  if (text === undefined) return undefined;
  const tenor = /^\d{1,3}(\.\d+)?$/.test(text) ? { years: Number(text), written: text } : tenorOf(text);
  return tenor ? { tenor } : { expiry: givenDate("expiry", reading) };
}

function nameOf({ expiry, tenor }: Term): string {
  return expiry ? isoDate(expiry.day) : (tenor?.written ?? "");
}

function pickExpiry(entries: Entry[], wanted: Term, reading: Reading): Entry[] {
  const matches = ({ expiry, tenor }: Entry): boolean =>
    wanted.tenor
      ? tenor?.written === wanted.tenor.written || Math.abs((tenor?.years ?? NaN) - wanted.tenor.years) < SAME_YEARS
      : expiry?.day === wanted.expiry?.day;
  const kept = entries.filter(matches);
  if (kept.length > 0) {
    countDropped(reading.dropped, "other expiry", entries.length - kept.length);
    return wanted.expiry?.instant ? kept.map((entry) => ({ ...entry, ...wanted, hourAssumed: false })) : kept;
  }
  const names = [...new Set(entries.map(nameOf))].filter(Boolean).sort();
  if (names.length > 1) throw fileFault(`it has no expiry ${nameOf(wanted)}, only ${listed(names)}. Check --expiry.`);
  if (names.length > 0) {
    warn(reading, "overridden", `The expiry is taken as ${nameOf(wanted)}, though the file says ${names[0]}.`);
  }
  return entries.map((entry) => ({ ...entry, expiry: wanted.expiry, tenor: wanted.tenor }));
}

/** With no other expiry, a column of dates that all follow the quote date holds the expiries. */
function datesAsExpiries(entries: readonly Entry[], quoted: number | undefined, reading: Reading): void {
  if (!entries.every(({ date }) => date && date.day > (quoted ?? Infinity))) {
    const several = quoted === undefined && new Set(entries.map(({ date }) => date?.day)).size > 1;
    const other = several ? " If its dates are the expiries, give the quotes' with --date instead." : "";
    throw fileFault(`it gives no expiry. Give one with --expiry.${other}`);
  }
  warn(reading, "inferred-expiry", "The file's dates all follow the quote date, and are read as expiries.");
  for (const entry of entries) Object.assign(entry, { expiry: entry.date, date: undefined });
}

/** Gives rows with no expiry the one in the file's titles or name. */
function supplyExpiry(
  entries: Entry[],
  stated: readonly StatedDate[],
  quoted: number | undefined,
  reading: Reading,
): void {
  const lacking = entries.filter(({ expiry, tenor }) => !expiry && !tenor);
  if (lacking.length === 0) return;
  const after = quoted ?? defined(entries.map(({ date, stamp }) => (date ?? stamp)?.day))[0] ?? -Infinity;
  const labelled = stated.filter(({ label }) => label === "expiry");
  const later = stated.filter(({ label, day }) => !label && day > after).sort((a, b) => b.day - a.day);
  const [found] = labelled.length > 0 ? labelled : later;
  if (!found) {
    datesAsExpiries(lacking, quoted, reading);
    return;
  }
  if (quoted === undefined && after < 0 && stated.every(({ day }) => day === found.day) && !entries[0].traded) {
    const both = found.label ? "" : `, and --expiry unless that is ${isoDate(found.day)}`;
    throw fileFault(`it gives no quote date. Give --date${both}.`);
  }
  warn(
    reading,
    "inferred-expiry",
    `The expiry ${isoDate(found.day)} comes from the file's ${found.place}. --expiry sets it.`,
  );
  for (const entry of lacking) entry.expiry = { day: found.day };
}

function maturityOf({ expiry, tenor, hourAssumed }: Entry, quoted: Moment | undefined, reading: Reading): number {
  if (!expiry || !quoted) {
    if (tenor) return tenor.years;
    throw fileFault("it gives no quote date to count its expiries from. Give one with --date.");
  }
  if (hourAssumed && expiry.instant && quoted.instant)
    warn(reading, "assumed-expiry", "Options with such symbols are taken to expire at 08:00 UTC.");
  return yearsBetween(quoted, expiry);
}

/** Of two rows for one contract, keeps the later, or else the first that has a market. */
function withoutDuplicates(entries: readonly Entry[], reading: Reading): Entry[] {
  const timeOf = ({ stamp, date }: Entry): number => date?.instant ?? stamp?.instant ?? 0;
  const kept = new Map<number, Entry>();
  for (const entry of entries) {
    const key = entry.right === "put" ? -entry.strike : entry.strike;
    const other = kept.get(key);
    const lead = other ? timeOf(entry) - timeOf(other) : 1;
    if (lead > 0 || (lead === 0 && other && !twoSidedMid(other) && twoSidedMid(entry))) kept.set(key, entry);
    if (
      lead === 0 &&
      (other?.bid !== entry.bid || other?.price !== entry.price || other?.impliedVol !== entry.impliedVol)
    ) {
      const advice = "If they are different contracts, add a column of roots.";
      warn(reading, "duplicates", `Some contracts come twice with different quotes, and one is kept. ${advice}`);
    }
  }
  countDropped(reading.dropped, "duplicate", entries.length - kept.size);
  return [...kept.values()];
}

/** Settles the quote date and each option's maturity, and gathers the live options by maturity and root. */
export function toSlices(
  all: Entry[],
  notes: readonly string[][],
  reading: Reading,
): { slices: Slice[]; quoted?: Moment } {
  const [date, term] = [givenDate("date", reading), givenTerm(reading)];
  const stated = statedDates(notes, reading);
  if (!term) supplyExpiry(all, stated, date?.day, reading);
  const dated = pickQuoteDate(
    all,
    date,
    stated.filter(({ day }) => day !== term?.expiry?.day || all[0].expiry),
    reading,
  );
  const { quoted } = dated;
  const entries = term ? pickExpiry(dated.entries, term, reading) : dated.entries;
  const slices: Slice[] = [];
  for (const [maturity, group] of groupBy(entries, (entry) => maturityOf(entry, quoted, reading))) {
    if (!(maturity > 0 && maturity <= LONGEST_MATURITY)) {
      countDropped(reading.dropped, maturity > 0 ? "unreadable expiry" : "expired", group.length);
      continue;
    }
    for (const [root, own] of groupBy(group, ({ root }) => root)) {
      slices.push({ maturity, expiry: nameOf(own[0]), root, entries: withoutDuplicates(own, reading) });
    }
  }
  if (slices.length === 0) {
    throw fileFault(
      quoted ? `none of its options is live on ${isoDate(quoted.day)}. Check --date.` : "none of its options is live.",
    );
  }
  const byRoot = ({ root: a = "" }: Slice, { root: b = "" }: Slice): number => Number(a > b) - Number(a < b);
  return { slices: slices.sort((a, b) => a.maturity - b.maturity || byRoot(a, b)), quoted };
}
