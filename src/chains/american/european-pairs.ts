// Turns an American call and put into the pair that says the same of the forward and discount under European parity.
//
// Less their premiums, call − put = G − D K, with G the discounted forward and D the discount. But the premiums move
// with both. To first order about a guess, that is parity again, at another strike and with another spread. So fitting
// a line to such pairs is a step of Newton's method, and the line's errors allow for how little an American price shows
// of the rate.

import type { Pillar } from "../forwards/forward-curve.js";
import type { Pair } from "../forwards/parity.js";
import type { Americans } from "./americans.js";
import { europeanVolAt, isAtOrBelowPayoff, type QuoteTerms } from "./premiums.js";

/** In the rate and in the yield. */
const BUMP = 1e-4;
/**
 * Of a European pair's response to the forward. Below this, one option is all but exercised, and the pair says nothing.
 */
const LEAST_RESPONSE = 0.1;

export class AmericanPair {
  private readonly quoted: Pair;
  /** At the last guess. */
  private vol?: number;

  constructor(quoted: Pair) {
    this.quoted = quoted;
  }

  /** The option out of the money, and the other. */
  private sidesAt(guess: Pillar, spot: number): QuoteTerms[] {
    const { strike } = this.quoted;
    const rights = strike < spot ? (["put", "call"] as const) : (["call", "put"] as const);
    return rights.map((right) => ({ right, strike, ...guess }));
  }

  /** Both premiums are at the vol of the option out of the money, whose own premium hardly moves with that vol. */
  private lessPremiums(
    guess: Pillar,
    americans: Americans,
  ): (Pick<Pair, "call" | "put"> & { vol: number }) | undefined {
    const [{ quoted }, { spot }] = [this, americans];
    const [outside, inside] = this.sidesAt(guess, spot);
    if (isAtOrBelowPayoff(inside, spot, quoted[inside.right])) return undefined;
    this.vol ??= europeanVolAt(outside, quoted[outside.right]);
    if (this.vol === undefined) return undefined;
    const cheap = quoted[outside.right] - americans.excessAt(outside, this.vol);
    const vol = europeanVolAt(outside, cheap);
    if (vol === undefined) return undefined;
    const dear = quoted[inside.right] - americans.excessAt(inside, vol);
    return quoted.strike < spot ? { call: dear, put: cheap, vol } : { call: cheap, put: dear, vol };
  }

  /** Undefined where the quotes say nothing of the forward. */
  asEuropean(guess: Pillar, americans: Americans): Pair | undefined {
    const [outside] = this.sidesAt(guess, americans.spot);
    // A call's premium before a drop may move so much with the vol that one step a round would not find it.
    if (americans.hasDrops(outside)) this.vol = americans.volAt(outside, this.quoted[outside.right], this.vol);
    const { maturity, forward, discount } = guess;
    const factor = Math.exp(-BUMP * maturity);
    const [base, byYield, byRate] = [
      guess,
      { maturity, forward: forward * factor, discount },
      { maturity, forward: forward / factor, discount: discount * factor },
    ].map((carry) => this.lessPremiums(carry, americans));
    if (!base || !byYield || !byRate) return undefined;
    this.vol = base.vol;
    const difference = base.call - base.put;
    const response = 1 - (byYield.call - byYield.put - difference) / (discount * forward * (factor - 1));
    if (!(response > LEAST_RESPONSE)) return undefined;
    const { strike: written, spread } = this.quoted;
    const strike = (written + (byRate.call - byRate.put - difference) / (discount * (factor - 1))) / response;
    const miss = (difference - discount * (forward - written)) / response;
    const gap = discount * (forward - strike) + miss;
    const cheaper = Math.min(base.call, base.put);
    return { strike, call: cheaper + Math.max(gap, 0), put: cheaper + Math.max(-gap, 0), spread: spread / response };
  }
}
