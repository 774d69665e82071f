import { americanPutVol } from "../market/american/implied-vol.js";
import { type AmericanOption, putBounds, unitPutOf } from "../market/american/price.js";
import { payoffOf } from "./payoff.js";
import { searchedVol } from "./searched-vol.js";

const PRICE_TOLERANCE = 1e-10;

export function americanVol(option: AmericanOption, price: number): number {
  const { right, spot, strike } = option;
  const { market, logSpot, scale } = unitPutOf(option);
  const { floor, ceiling } = putBounds(market, logSpot);
  const payoff = payoffOf("american", right === "call", spot, strike);
  const range = { right, scale, floor: scale * floor, ceiling: scale * ceiling, payoff };
  return searchedVol(price, range, () => americanPutVol(market, logSpot, price / scale, PRICE_TOLERANCE));
}
