import { median } from "../math/statistics.js";
import { extent } from "../tables/values.js";
import { type Entry, type MarketField, type Reading, type Slice, warn } from "./entry.js";

/** Prices of the underlying that differ by more than this between expiries are forwards. */
export const FORWARD_RANGE = 0.002;
/** On one day, nearly all of a spot's values lie within this factor of their median. */
const [SPOT_RANGE, NEARLY_ALL] = [1.25, 0.75];
/** A larger rate or yield is in percent. */
const LARGEST_DECIMAL = 0.3;

/** The median of what the rows give. An amount of 0 stands for none. */
export function typical(entries: readonly Entry[], field: MarketField): number | undefined {
  const least = field === "rate" || field === "dividendYield" ? -Infinity : 0;
  const values = entries
    .filter(({ market }) => (market[field] ?? NaN) > least)
    .map(({ market }) => market[field] ?? NaN);
  return values.length > 0 ? median(values) : undefined;
}

/** A column with the spot's name is something else if it changes from row to row as option prices do. */
function steadySpot(entries: readonly Entry[]): number | undefined {
  const spot = typical(entries, "spot");
  if (spot === undefined) return undefined;
  const ratios = entries.map(({ market }) => (market.spot ?? 0) / spot).filter((ratio) => ratio > 0);
  const near = ratios.filter((ratio) => ratio < SPOT_RANGE && ratio > 1 / SPOT_RANGE);
  return near.length >= NEARLY_ALL * ratios.length ? spot : undefined;
}

/** Decides whether the underlying's price is the spot or each expiry's forward, and turns rates into decimals. */
export function settleRowMarket(slices: readonly Slice[], stated: Entry["market"], reading: Reading): Entry["market"] {
  const all = slices.flatMap(({ entries }) => entries);
  const prices = slices.flatMap(({ entries }) => typical(entries, "underlyingPrice") ?? []);
  const [least, greatest] = extent(prices);
  const areForwards = greatest / least - 1 > FORWARD_RANGE;
  if (areForwards) for (const { market } of all) market.forward ??= market.underlyingPrice;
  const spot = steadySpot(all) ?? (areForwards ? undefined : typical(all, "underlyingPrice")) ?? stated.spot;
  const settled = { ...stated, spot };
  for (const field of ["rate", "dividendYield"] as const) {
    if (Math.abs(typical(all, field) ?? stated[field] ?? 0) <= LARGEST_DECIMAL) continue;
    warn(reading, "assumed-unit", `The file's ${field === "rate" ? "rate" : "dividend yield"} is read as a percent.`);
    for (const market of new Set([settled, ...all.map((entry) => entry.market)])) {
      if (market[field] !== undefined) market[field] /= 100;
    }
  }
  return settled;
}
