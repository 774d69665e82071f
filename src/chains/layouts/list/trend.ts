import { groupBy } from "../../../math/statistics.js";
import { fileFault } from "../../../tables/row.js";
import { describe } from "../../../validation/fields.js";
import { byExpiry, type Entry, type Reading, type Right, warn } from "../../entry.js";

const CLEAR_MAJORITY = 0.8;

/** A call's price falls as the strike rises, and a put's rises. Compares each point with the one before it. */
export function rightByTrend(points: readonly { strike: number; price?: number }[]): Right | undefined {
  // Two roots may take turns, and the steps from one to the other say nothing.
  const priced = points
    .filter(({ strike, price = 0 }) => strike > 0 && price > 0)
    .filter(({ strike }, index, all) => strike !== all[index - 1]?.strike);
  const slopes = priced
    .slice(1)
    .map(({ strike, price = 0 }, index) => (strike - priced[index].strike) * (price - (priced[index].price ?? 0)))
    .filter((slope) => slope !== 0);
  const falling = slopes.filter((slope) => slope < 0).length / slopes.length;
  if (falling >= CLEAR_MAJORITY) return "call";
  return 1 - falling >= CLEAR_MAJORITY ? "put" : undefined;
}

/** Prices with no right are all calls or all puts, if their trend says so. Otherwise only their vols are of use. */
function supplyRight(priced: readonly Entry[], reading: Reading): void {
  const expiries = byExpiry(priced);
  const points = expiries.flat().map(({ strike, bid, ask, price }) => ({ strike, price: ask ?? price ?? bid }));
  const distinct = expiries.every((group) => new Set(group.map(({ strike }) => strike)).size === group.length);
  const right = distinct ? rightByTrend(points) : undefined;
  if (!right && !(distinct && priced.some(({ impliedVol }) => impliedVol))) {
    throw fileFault('nothing says which prices are calls and which are puts. Add a column "type", of C and P.');
  }
  const marked = priced[0].rightCode ? ` marked ${describe(priced[0].rightCode)}` : "";
  const taken = right ? `its prices${marked} move with the strike as ${right}s do` : "only its vols are read";
  warn(reading, "inferred-right", `The file names no right, and ${taken}.`);
  for (const entry of priced) {
    Object.assign(entry, right ? { right } : { bid: undefined, ask: undefined, price: undefined });
  }
}

/** Gives rights to prices that have none, or only a code. */
export function supplyRights(entries: readonly Entry[], reading: Reading): void {
  const priced = entries.filter(({ right, bid, ask, price }) => !right && (bid ?? ask ?? price));
  for (const group of groupBy(priced, ({ rightCode }) => rightCode).values()) supplyRight(group, reading);
}
