// What a book is worth under each scenario.

import { describe, isObject } from "../../validation/fields.js";
import type { AnyScenarioGrid } from "./scenario-grid.js";

export interface BookTotal {
  /** Of quantity × price, over the trades that have both. Null if none has. */
  total: number | null;
  /** From the unshifted book, over the trades that also have a price there. */
  change: number | null;
  /** These cover the errors of the sums, but not what is missing from them. */
  errorEstimate: number;
  changeErrorEstimate: number;
  /** Every trade is in both sums, at prices within the tolerance. */
  complete: boolean;
  /** The number of trades that a sum leaves out. */
  missing: number;
  /** The number that are in both, at a price that is not converged. */
  flagged: number;
}

/** 1 where it is left out, and NaN where it is no number. */
export function quantityOf(trade: unknown): number {
  const quantity = isObject(trade) ? trade.quantity : undefined;
  if (quantity === undefined) return 1;
  return typeof quantity === "number" && Number.isFinite(quantity) ? quantity : NaN;
}

/** Why a trade is in no total, if its quantity is the cause. */
export function quantityFault(trade: unknown): string | undefined {
  if (!isObject(trade) || !Number.isNaN(quantityOf(trade))) return undefined;
  return `quantity must be a finite number; got ${describe(trade.quantity)}. The trade is left out of the totals.`;
}

/** The total of a book that was priced in two parts. */
export function addTotals(a: BookTotal, b: BookTotal): BookTotal {
  const sum = (x: number | null, y: number | null): number | null => (x === null ? y : x + (y ?? 0));
  return {
    total: sum(a.total, b.total),
    change: sum(a.change, b.change),
    errorEstimate: a.errorEstimate + b.errorEstimate,
    changeErrorEstimate: a.changeErrorEstimate + b.changeErrorEstimate,
    complete: a.complete && b.complete,
    missing: a.missing + b.missing,
    flagged: a.flagged + b.flagged,
  };
}

/** `base` is the index of a scenario that shifts nothing. */
export function totalUnder(
  { shape: [, count], price, relativeError, scale, outcome, outcomes }: AnyScenarioGrid,
  quantities: readonly number[],
  scenario: number,
  base: number,
): BookTotal {
  const errorAt = (cell: number): number => relativeError[cell] * scale[cell];
  let [total, change, errorEstimate, changeErrorEstimate] = [0, 0, 0, 0];
  let [valued, compared, flagged] = [0, 0, 0];
  for (const [trade, quantity] of quantities.entries()) {
    const [cell, unshifted] = [trade * count + scenario, trade * count + base];
    if (Number.isNaN(quantity * price[cell])) continue;
    valued++;
    total += quantity * price[cell];
    errorEstimate += Math.abs(quantity) * errorAt(cell);
    if (Number.isNaN(price[unshifted])) continue;
    compared++;
    change += quantity * (price[cell] - price[unshifted]);
    if (cell !== unshifted) changeErrorEstimate += Math.abs(quantity) * (errorAt(cell) + errorAt(unshifted));
    if (!outcomes[outcome[cell]].converged || !outcomes[outcome[unshifted]].converged) flagged++;
  }
  const missing = quantities.length - compared;
  return {
    total: valued > 0 || missing === 0 ? total : null,
    change: compared > 0 || missing === 0 ? change : null,
    errorEstimate,
    changeErrorEstimate,
    complete: missing + flagged === 0,
    missing,
    flagged,
  };
}
