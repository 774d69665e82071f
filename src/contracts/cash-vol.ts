import { cashBounds } from "../market/cash/bounds.js";
import { cashDividendVol } from "../market/cash/implied-vol.js";
import { type CashOption, scheduleOf } from "../market/cash/option.js";
import { payoffOf } from "./payoff.js";
import { type PriceRange, searchedVol } from "./searched-vol.js";

/** The finest that the lattice reaches in a fraction of a second. */
const [EUROPEAN_TOLERANCE, AMERICAN_TOLERANCE] = [1e-8, 1e-6];

/** For an option with at least one drop. */
export function cashVol(option: CashOption, price: number): number {
  const { isCall, isAmerican, spot, strike } = option;
  const { floor, ceiling } = cashBounds(scheduleOf(option));
  const range: PriceRange = {
    right: isCall ? "call" : "put",
    scale: isCall ? spot : strike,
    floor: spot * floor,
    ceiling: spot * ceiling,
    payoff: isAmerican ? payoffOf("american", isCall, spot, strike) : undefined,
    mayDip: !isCall,
  };
  const tolerance = isAmerican ? AMERICAN_TOLERANCE : EUROPEAN_TOLERANCE;
  return searchedVol(price, range, () => cashDividendVol(option, price, tolerance));
}
