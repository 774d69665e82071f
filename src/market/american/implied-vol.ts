// Inverts the American put's price.

import { accrued } from "../curve.js";
import { type TotalVol, totalVolOfTimeValue } from "../total-vol.js";
import type { Estimate } from "./estimate.js";
import { EuropeanPut } from "./european.js";
import { type PutMarket, pricePut, putBounds, termsOf } from "./price.js";
import { byRoot, type FoundVol, VolSearch } from "./vol-search.js";

/** A search for a finer tolerance starts from one for this, whose prices cost far less. */
const ROUGH_TOLERANCE = 1e-5;
const [FINEST_TOLERANCE, REFINEMENT] = [1e-13, 1e-3];
/** The price's error must be a small share of what the vol adds to it. */
const SHARE_OF_TIME_VALUE = 1e-3;
/** σ√T, beyond which the price is its ceiling to nearly every digit. */
const LARGEST_DEVIATION = 1e4;

function searchFor(market: PutMarket, logSpot: number, price: number, floor: number): VolSearch {
  const { maturity, rate, dividendYield } = market;
  // The European's vol is a little too high, and its vega about right.
  const [interest, income] = [accrued(rate, maturity), accrued(dividendYield, maturity)];
  const logForward = logSpot + interest - income;
  const european = price * Math.exp(interest) - Math.max(-Math.expm1(logForward), 0);
  const total: TotalVol = { deviation: NaN, elasticity: NaN };
  totalVolOfTimeValue(-logForward, Math.log(european) - logForward / 2, total);
  const vol = (total.deviation > 0 ? total.deviation : 1) / Math.sqrt(maturity);
  const curvature: Estimate = { value: NaN, error: NaN };
  new EuropeanPut(termsOf(market, vol)).read(logSpot, 2, curvature);
  const timeValue = price - floor;
  const task = {
    priceAt: (trial: number, tolerance: number) => pricePut(termsOf(market, trial), logSpot, tolerance),
    floor,
    timeValue,
    largestVol: LARGEST_DEVIATION / Math.sqrt(maturity),
    straightening: byRoot(timeValue),
  };
  return new VolSearch(task, vol, curvature.value * vol * maturity);
}

/**
 * The vol at which the put of strike 1 is worth `price`, with prices to `tolerance`. Undefined where there is none, or
 * where the price is too near a bound for the pricer to tell vols apart.
 */
export function americanPutVol(
  market: PutMarket,
  logSpot: number,
  price: number,
  tolerance: number,
): FoundVol | undefined {
  const { floor, ceiling } = putBounds(market, logSpot);
  if (!(price > floor && price < ceiling && market.maturity > 0)) return undefined;
  // Out of the money, the pricer's error shrinks with the price.
  const room = Math.min(floor > 0 ? price - floor : 1, ceiling - price);
  const rough = Math.max(Math.min(ROUGH_TOLERANCE, SHARE_OF_TIME_VALUE * room), FINEST_TOLERANCE);
  const search = searchFor(market, logSpot, price, floor);
  let fine = Math.max(Math.min(rough, tolerance), FINEST_TOLERANCE);
  if (fine < rough / 30 && !search.close(rough)) return undefined;
  for (; ; fine = Math.max(REFINEMENT * fine, FINEST_TOLERANCE)) {
    const trial = search.close(fine);
    const found = trial && search.finish(trial, fine);
    // Finer prices may yet tell the vols apart, unless these were already as fine as the pricer can make them.
    if (found || !trial || trial.error > fine || fine === FINEST_TOLERANCE) return found;
  }
}
