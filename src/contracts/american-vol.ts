// An American quote's implied vol, or the reason that it has none.

import { americanPutVol } from "../market/american/implied-vol.js";
import { type AmericanOption, putBounds, unitPutOf } from "../market/american/price.js";
import { StrikewaveError } from "../validation/errors.js";
import { payoffOf } from "./payoff.js";
import { BOUND_ROUNDING, belowFloor, reachesCeiling } from "./quote-bounds.js";

const PRICE_TOLERANCE = 1e-10;
/** Times 1 + vol: what the output `impliedVol` promises at an American's default tolerance. */
const LARGEST_VOL_ERROR = 1e-3;
/** Further than this share of the scale from both bounds, a failure is the pricer's. */
const NEAR_BOUND = 1e-3;

function undetermined(price: number, fault: string, reason: string): StrikewaveError {
  return new StrikewaveError("invalid", `quote.price ${price} ${fault}, so it implies no one volatility: ${reason}.`);
}

export function americanVol(option: AmericanOption, price: number): number {
  const { right, spot, strike } = option;
  const { market, logSpot, scale } = unitPutOf(option);
  const bounds = putBounds(market, logSpot);
  const [floor, ceiling] = [scale * bounds.floor, scale * bounds.ceiling];
  const payoff = payoffOf("american", right === "call", spot, strike);
  const rounding = floor > 0 ? BOUND_ROUNDING * ceiling : 0;
  const isFloorPayoff = payoff > 0 && floor <= payoff + rounding;
  if (price < floor - rounding) {
    const meaning = isFloorPayoff ? "its payoff if exercised now" : "its value with no volatility";
    throw belowFloor(price, right, isFloorPayoff ? payoff : floor, meaning);
  }
  if (price >= ceiling) {
    const received = right === "put" ? "the strike" : "the asset";
    throw reachesCeiling(price, right, ceiling, `the value of ${received} at the best time to receive it`);
  }
  if (price <= floor + rounding) {
    if (!isFloorPayoff) return 0;
    throw undetermined(price, `equals the ${right}'s payoff`, "every one low enough to exercise now gives that price");
  }
  const found = americanPutVol(market, logSpot, price / scale, PRICE_TOLERANCE);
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
