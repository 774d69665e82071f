import { DAYS_IN_YEAR } from "../../tables/calendar.js";
import { listed } from "../../tables/names.js";
import { isNumeric } from "../../tables/numbers.js";
import { fileFault } from "../../tables/row.js";
import { extent } from "../../tables/values.js";
import { type TableReading, type Tenor, warn } from "../entry.js";
import type { ChainOptions } from "../options.js";

type TimeUnit = NonNullable<ChainOptions["timeUnit"]>;

export const PER_YEAR = { days: DAYS_IN_YEAR, months: 12, years: 1 };
const UNIT = "d|days?|w|wks?|weeks?|m|mo|mos|mths?|months?|mois|monate?|mes|meses|y|yrs?|years?|ans?|jahre?";
const WITH_UNIT = new RegExp(String.raw`^(\d{1,5}(?:[.,]\d{1,18})?)[ -]?(${UNIT})$`, "i");
/** A larger number is a date. */
const MOST_DAYS = 20_000;
/** Whole numbers up to the first are years, and lists that reach the second are days. Between them lie months. */
const [MOST_WHOLE_YEARS, FEWEST_DAYS] = [5, 28];
const MOST_YEARS = 50;

/** Reads 14D, 1W, 3M, 1.5Y, 1Y6M, "6 months" or ON, for overnight. */
export function tenorOf(written: string): Tenor | undefined {
  if (/^o\/?n$/i.test(written)) return { years: 1 / DAYS_IN_YEAR, written };
  const [, wholeYears, months] = /^(\d\d?)y ?(\d\d?)m$/i.exec(written) ?? [];
  if (months) return { years: Number(wholeYears) + Number(months) / 12, written };
  const [, digits, unit] = WITH_UNIT.exec(written) ?? [];
  if (!digits) return undefined;
  const count = Number(digits.replace(",", "."));
  const years = { d: count / DAYS_IN_YEAR, w: (7 * count) / DAYS_IN_YEAR, m: count / 12 }[unit[0].toLowerCase()];
  return { years: years ?? count, written };
}

export function isTenor(cell: string): boolean {
  return tenorOf(cell) !== undefined || (isNumeric(cell) && !cell.endsWith("%") && !(parseFloat(cell) > MOST_DAYS));
}

export function namedUnit(label: string): TimeUnit | undefined {
  if (/days|dte|dtm|[(_]d\b/i.test(label)) return "days";
  if (/year|yrs?\b|yte|[(_]y\b/i.test(label)) return "years";
  return /months/i.test(label) ? "months" : undefined;
}

export function looksLikeMonths(values: readonly number[]): boolean {
  return values.every(Number.isInteger) && values.includes(6) && values.includes(12) && extent(values)[1] % 6 === 0;
}

function unitBySize(values: readonly number[], reading: TableReading): TimeUnit {
  const [, longest] = extent(values);
  const whole = values.every(Number.isInteger);
  if (!whole && longest < FEWEST_DAYS) return "years";
  if (looksLikeMonths(values) || (longest > MOST_WHOLE_YEARS && longest < FEWEST_DAYS)) {
    const times = listed(values.map(String));
    throw fileFault(`the times to expiry ${times} have no unit. Give --time-unit days, months or years.`);
  }
  const unit = longest <= (whole ? MOST_WHOLE_YEARS : MOST_YEARS) ? "years" : "days";
  warn(reading, "assumed-unit", `The times to expiry have no unit, and are read as ${unit}. --time-unit sets it.`);
  return unit;
}

/** Reads these cells. Bare numbers take their unit from the option, the label or their size. */
export function readTenors(cells: Iterable<string>, label: string, reading: TableReading): Map<string, Tenor> {
  const tenors = new Map<string, Tenor>();
  const bare = new Map<string, number>();
  for (const cell of new Set(cells)) {
    const tenor = tenorOf(cell);
    if (tenor) tenors.set(cell, tenor);
    else if (Math.abs(reading.number(cell)) <= MOST_DAYS) bare.set(cell, reading.number(cell));
  }
  if (bare.size === 0) return tenors;
  const unit = reading.options.timeUnit ?? namedUnit(label) ?? unitBySize([...bare.values()], reading);
  for (const [cell, value] of bare) tenors.set(cell, { years: value / PER_YEAR[unit], written: String(value) });
  return tenors;
}

/** Beside dates, times with no clear unit are left out: they are no reason to stop. */
export function readClearTenors(cells: readonly string[], label: string, reading: TableReading): Map<string, Tenor> {
  const hasUnit = namedUnit(label) || cells.some((cell) => /\.\d*[1-9]/.test(cell));
  return readTenors(hasUnit ? cells : [...new Set(cells)].filter(tenorOf), label, reading);
}
