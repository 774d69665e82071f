// Tables of text, which the terminal and the page both show, and the cells that several of them have.

import type { FittedExpiry } from "../calibration/chain/fit.js";
import { byCount, type Dropped } from "../chains/chain.js";
import { DAYS_IN_YEAR } from "../tables/calendar.js";
import { rounded } from "../tables/values.js";

export interface Section {
  title: string;
  /** None for a list of names and values. */
  headings?: string[];
  /** The indices of the columns that are not numbers. */
  textColumns: number[];
  /** At least one. */
  rows: string[][];
}

type Expiry = Pick<FittedExpiry, "expiry" | "root" | "maturity" | "forward" | "discount">;

export function volPoints(vol: number): string {
  return vol === 0 || Math.abs(vol) >= 1e-5 ? (100 * vol).toFixed(3) : (100 * vol).toExponential(1);
}

export function expiryName({ expiry, root, maturity }: Pick<Expiry, "expiry" | "root" | "maturity">): string {
  return [expiry ?? `${rounded(maturity, 4)} years`, root].filter(Boolean).join(" ");
}

export function daysOf({ maturity }: Pick<Expiry, "maturity">): string {
  return String(Number((DAYS_IN_YEAR * maturity).toFixed(1)));
}

export const EXPIRY_HEADINGS = ["expiry", "days", "forward", "discount"];
export const expiryCells = (each: Expiry): string[] => [
  expiryName(each),
  daysOf(each),
  each.forward.toPrecision(6),
  each.discount.toFixed(5),
];

/** Without the facts that are not known. */
export function facts(title: string, known: Record<string, string | null | undefined>): Section {
  return {
    title,
    textColumns: [0, 1],
    rows: Object.entries(known).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  };
}

export function droppedSection(dropped: Dropped): Section[] {
  const rows = byCount(dropped).map(([reason, count]) => [String(count), reason]);
  return rows.length > 0 ? [{ title: "Options left out", textColumns: [1], rows }] : [];
}
