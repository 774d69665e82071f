// The early-exercise premium of a quote: what Black–Scholes adds to the European of the same vol, at the flat rate and
// yield that give its expiry's forward and discount.

import { impliedVol } from "../../contracts/implied-vol.js";
import { payoffOf } from "../../contracts/payoff.js";
import type { Estimate } from "../../market/american/estimate.js";
import { EuropeanPut } from "../../market/american/european.js";
import { americanPutVol } from "../../market/american/implied-vol.js";
import { isEverExercised, pricePut, putBounds, termsOf, type UnitPut, unitPutOf } from "../../market/american/price.js";
import { ratesOf } from "../../market/market.js";
import { StrikewaveError } from "../../validation/errors.js";
import type { ChainQuote } from "../chain.js";

export type QuoteTerms = Pick<ChainQuote, "right" | "strike" | "maturity" | "forward" | "discount">;

/** As a share of the strike. True errors are about a hundredth of this, which is far below any tick. */
const TOLERANCE = 1e-5;
/** A price within this share of the strike above its payoff is its payoff, but for rounding. */
const AT_PAYOFF = 1e-9;
/** σ√T, below which the premium is that at no volatility, and far cheaper to find so. */
const LEAST_DEVIATION = 1e-4;

function unitPutFor(quote: QuoteTerms, spot: number): UnitPut {
  const { right, strike, maturity } = quote;
  return unitPutOf({ right, spot, strike, maturity, ...ratesOf(spot, quote) });
}

function europeanValue({ market, logSpot, scale }: UnitPut, vol: number): number {
  const european: Estimate = { value: NaN, error: NaN };
  new EuropeanPut(termsOf(market, vol)).read(logSpot, 0, european);
  return scale * european.value;
}

/** Black's price on the forward. */
export function europeanAt(quote: QuoteTerms, spot: number, vol: number): number {
  if (vol * Math.sqrt(quote.maturity) >= LEAST_DEVIATION) return europeanValue(unitPutFor(quote, spot), vol);
  return quote.discount * payoffOf("european", quote.right === "call", quote.forward, quote.strike);
}

export function premiumAtVol(quote: QuoteTerms, spot: number, vol: number): number {
  const put = unitPutFor(quote, spot);
  if (!isEverExercised(put.market)) return 0;
  if (vol * Math.sqrt(quote.maturity) < LEAST_DEVIATION) {
    return Math.max(put.scale * putBounds(put.market, put.logSpot).floor - europeanAt(quote, spot, vol), 0);
  }
  const { value } = pricePut(termsOf(put.market, vol), put.logSpot, TOLERANCE);
  return Math.max(put.scale * value - europeanValue(put, vol), 0);
}

/** Undefined where no vol gives the price. */
export function europeanVolAt(
  { right, strike, maturity, forward, discount }: QuoteTerms,
  price: number,
): number | undefined {
  try {
    return impliedVol({ price, right, strike, maturity, forward, discount });
  } catch (error) {
    if (error instanceof StrikewaveError) return undefined;
    throw error;
  }
}

/** Such a price says only that the vol is low enough to exercise now. */
export function isAtOrBelowPayoff({ right, strike }: QuoteTerms, spot: number, price: number): boolean {
  const payoff = payoffOf("american", right === "call", spot, strike);
  return payoff > 0 && price <= payoff + AT_PAYOFF * strike;
}

/** Undefined where no one vol gives the price. */
export function americanVolAt(quote: QuoteTerms, spot: number, price: number): number | undefined {
  if (isAtOrBelowPayoff(quote, spot, price)) return undefined;
  const { market, logSpot, scale } = unitPutFor(quote, spot);
  return americanPutVol(market, logSpot, price / scale, TOLERANCE)?.vol;
}

/** Undefined where the price implies no vol. */
export function premiumIn(quote: QuoteTerms, spot: number, price: number): number | undefined {
  const put = unitPutFor(quote, spot);
  if (!isEverExercised(put.market)) return 0;
  const vol = americanVolAt(quote, spot, price);
  return vol === undefined ? undefined : Math.max(price - europeanValue(put, vol), 0);
}
