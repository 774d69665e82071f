// The implied vol of a quote whose price has no closed form, or the reason that it has none.

import type { FoundVol } from "../market/american/vol-search.js";
import { StrikewaveError } from "../validation/errors.js";
import { BOUND_ROUNDING, belowFloor, reachesCeiling } from "./quote-bounds.js";

/** In the price's units. */
export interface PriceRange {
  right: "call" | "put";
  /** What the holder receives on exercise, as it is today. */
  scale: number;
  /** The values with no volatility, and with infinite volatility. */
  floor: number;
  ceiling: number;
  /** If it may be exercised now. */
  payoff?: number;
  /** Whether the value may fall below the floor before it rises with the vol. */
  mayDip?: boolean;
}

/** Times 1 + vol: what the output `impliedVol` promises at the default tolerance of such a trade. */
const LARGEST_VOL_ERROR = 1e-3;
/** Further than this share of the scale from both bounds, a failure is the pricer's. */
const NEAR_BOUND = 1e-3;

function undetermined(price: number, fault: string, reason: string): StrikewaveError {
  return new StrikewaveError("invalid", `quote.price ${price} ${fault}, so it implies no one volatility: ${reason}.`);
}

export function searchedVol(price: number, range: PriceRange, search: () => FoundVol | undefined): number {
  const { right, scale, floor, ceiling, payoff, mayDip = false } = range;
  const rounding = floor > 0 ? BOUND_ROUNDING * ceiling : 0;
  const isFloorPayoff = payoff !== undefined && payoff > 0 && floor <= payoff + rounding;
  if (price < floor - rounding) {
    if (isFloorPayoff) throw belowFloor(price, right, payoff, "its payoff if exercised now");
    throw belowFloor(price, right, floor, "its value with no volatility", mayDip && price > 0);
  }
  if (price >= ceiling) {
    const received = right === "put" ? "the strike" : "the asset";
    const meaning =
      payoff === undefined
        ? "its value with infinite volatility"
        : `the value of ${received} at the best time to receive it`;
    throw reachesCeiling(price, right, ceiling, meaning);
  }
  if (price <= floor + rounding) {
    if (!isFloorPayoff) return 0;
    throw undetermined(price, `equals the ${right}'s payoff`, "every one low enough to exercise now gives that price");
  }
  const found = search();
  if (found && found.error <= LARGEST_VOL_ERROR * (1 + found.vol)) return found.vol;
  if (Math.min(price - floor, ceiling - price) > NEAR_BOUND * scale) {
    const accuracy = `${LARGEST_VOL_ERROR} × (1 + vol)`;
    throw new StrikewaveError(
      "limit",
      `quote.price ${price} implies a volatility, but in this market it could not be found within ${accuracy}.`,
    );
  }
  const bound = price - floor < ceiling - price ? `lower bound ${floor}` : `upper bound ${ceiling}`;
  throw undetermined(price, `is too near the ${right}'s ${bound}`, "those that fit it cannot be told apart");
}
