// Inverts the American put's price, by secants inside a bracket. They are taken on the root of the price above its
// floor, which is nearly linear in the vol even where the spot is about to fall into the exercise region.

import { accrued } from "../curve.js";
import { type TotalVol, totalVolOfTimeValue } from "../total-vol.js";
import type { Estimate } from "./estimate.js";
import { EuropeanPut } from "./european.js";
import { type PutMarket, pricePut, putBounds, termsOf } from "./price.js";

export interface AmericanVol {
  vol: number;
  /** d price / d vol there, to a few percent or better. */
  vega: number;
  /** What the pricer's own error may cost the vol. */
  error: number;
}

/** A search for a finer tolerance starts from one for this, whose prices cost far less. */
const ROUGH_TOLERANCE = 1e-5;
const [FINEST_TOLERANCE, REFINEMENT] = [1e-13, 1e-3];
/** The price's error must be a small share of what the vol adds to it. */
const SHARE_OF_TIME_VALUE = 1e-3;
/** A miss of this share of the price's error, or of the tolerance, ends the search. */
const CLOSE_ENOUGH = 0.1;
/** Vega's difference is this many errors, but between these shares of the time value. */
const [ERRORS_APART, NEAREST_SHARE, FURTHEST_SHARE] = [40, 1e-4, 0.1];
const MOST_PRICES = 60;
/** σ√T, beyond which the price is its ceiling to nearly every digit. */
const LARGEST_DEVIATION = 1e4;

interface Trial extends Estimate {
  vol: number;
  /** √(price − floor), less that of the quote. */
  miss: number;
}

class VolSearch {
  private readonly market: PutMarket;
  private readonly logSpot: number;
  private readonly floor: number;
  private readonly timeValue: number;
  /** The next vol to try, and the slope of `miss` there. */
  private vol: number;
  private slope: number;

  constructor(market: PutMarket, logSpot: number, price: number, floor: number) {
    const { maturity, rate, dividendYield } = market;
    this.market = market;
    this.logSpot = logSpot;
    this.floor = floor;
    this.timeValue = price - floor;
    // The European's vol is a little too high, and its vega about right.
    const [interest, income] = [accrued(rate, maturity), accrued(dividendYield, maturity)];
    const logForward = logSpot + interest - income;
    const timeValue = price * Math.exp(interest) - Math.max(-Math.expm1(logForward), 0);
    const total: TotalVol = { deviation: NaN, elasticity: NaN };
    totalVolOfTimeValue(-logForward, Math.log(timeValue) - logForward / 2, total);
    this.vol = (total.deviation > 0 ? total.deviation : 1) / Math.sqrt(maturity);
    const curvature: Estimate = { value: NaN, error: NaN };
    new EuropeanPut(termsOf(market, this.vol)).read(logSpot, 2, curvature);
    this.slope = (curvature.value * this.vol * maturity) / (2 * Math.sqrt(this.timeValue));
  }

  private trialAt(vol: number, tolerance: number): Trial {
    const { value, error } = pricePut(termsOf(this.market, vol), this.logSpot, tolerance);
    return { vol, value, error, miss: Math.sqrt(Math.max(value - this.floor, 0)) - Math.sqrt(this.timeValue) };
  }

  /** The trial that ends the search, which leaves the vol a step further on. */
  close(tolerance: number): Trial | undefined {
    const { floor, timeValue } = this;
    let [low, high] = [0, Infinity];
    let last: Trial | undefined;
    for (let prices = 0; prices < MOST_PRICES; prices++) {
      if (!(this.vol * Math.sqrt(this.market.maturity) < LARGEST_DEVIATION)) return undefined;
      const trial = this.trialAt(this.vol, tolerance);
      if (trial.miss > 0) high = trial.vol;
      else low = trial.vol;
      // A price at the floor shows no slope, and nor do two that are within their errors.
      const isInformative = trial.value - floor > trial.error;
      if (isInformative && last && Math.abs(trial.value - last.value) > trial.error) {
        this.slope = (trial.miss - last.miss) / (trial.vol - last.vol);
      }
      if (isInformative) last = trial;
      const enough = Math.max(trial.error, CLOSE_ENOUGH * Math.min(tolerance, tolerance * 100 * timeValue));
      if (Math.abs(trial.value - floor - timeValue) <= enough || high - low <= 4 * Number.EPSILON * low) return trial;
      const next = trial.vol - trial.miss / this.slope;
      const isSound = isInformative && next > Math.max(low, trial.vol / 4) && next < Math.min(high, 4 * trial.vol);
      this.vol = isSound ? next : high < Infinity ? (low + high) / 2 : 4 * low;
    }
    return undefined;
  }

  /** Takes one more step, with a slope from a price far enough away for the errors not to matter. */
  finish(trial: Trial, tolerance: number): AmericanVol | undefined {
    const { floor, timeValue } = this;
    const root = Math.sqrt(timeValue);
    const share = Math.min(Math.max((ERRORS_APART * trial.error) / timeValue, NEAREST_SHARE), FURTHEST_SHARE);
    const above = this.trialAt(
      trial.vol + Math.min((share * root) / 2 / Math.abs(this.slope), trial.vol / 10),
      tolerance,
    );
    const rise = above.value - trial.value;
    const doubt = trial.error + above.error;
    if (!(rise > 2 * doubt && timeValue > 2 * trial.error)) return undefined;
    const slope = (above.miss - trial.miss) / (above.vol - trial.vol);
    const vega = 2 * root * slope;
    const missed = Math.abs(trial.value - floor - timeValue);
    const error = (2 * (trial.error + missed * (share + doubt / rise))) / vega;
    return { vol: trial.vol - trial.miss / slope, vega, error };
  }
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
): AmericanVol | undefined {
  const { floor, ceiling } = putBounds(market, logSpot);
  if (!(price > floor && price < ceiling && market.maturity > 0)) return undefined;
  // Out of the money, the pricer's error shrinks with the price.
  const room = Math.min(floor > 0 ? price - floor : 1, ceiling - price);
  const rough = Math.max(Math.min(ROUGH_TOLERANCE, SHARE_OF_TIME_VALUE * room), FINEST_TOLERANCE);
  const search = new VolSearch(market, logSpot, price, floor);
  let fine = Math.max(Math.min(rough, tolerance), FINEST_TOLERANCE);
  if (fine < rough / 30 && !search.close(rough)) return undefined;
  for (; ; fine = Math.max(REFINEMENT * fine, FINEST_TOLERANCE)) {
    const trial = search.close(fine);
    const found = trial && search.finish(trial, fine);
    // Finer prices may yet tell the vols apart, unless these were already as fine as the pricer can make them.
    if (found || !trial || trial.error > fine || fine === FINEST_TOLERANCE) return found;
  }
}
