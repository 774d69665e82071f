// Values a chain's American quotes by Black–Scholes: with the cash dividends that fall before their expiry and the
// yield that its forward leaves beside them or, where none falls, as premiums.ts does.

import type { CashOption } from "../../market/cash/option.js";
import { type QuickVol, quickPrice, quickVol } from "../../market/cash/quick.js";
import { ratesBeside } from "../../market/cash/yields.js";
import { dropsUpTo } from "../../market/dividends.js";
import { type Asset, type ChainQuote, twoSidedMid } from "../chain.js";
import { americanVolAt, europeanAt, isAtOrBelowPayoff, premiumAtVol, premiumIn, type QuoteTerms } from "./premiums.js";

/** What the quotes of one maturity, forward and discount share. */
interface CashExpiry extends Pick<CashOption, "rate" | "dividendYield" | "drops"> {
  /** The last that was found. Quotes come by strike, so the next search starts there. */
  vol?: number;
}

export class Americans {
  readonly spot: number;
  private readonly dividends: Asset["dividends"];
  private readonly expiries = new Map<string, CashExpiry>();

  constructor({ spot, dividends }: Asset) {
    this.spot = spot;
    this.dividends = dividends;
  }

  private expiryOf(quote: QuoteTerms): CashExpiry | undefined {
    if (!this.dividends?.length) return undefined;
    const key = `${quote.maturity} ${quote.forward} ${quote.discount}`;
    let expiry = this.expiries.get(key);
    if (!expiry) {
      const drops = dropsUpTo(this.dividends, quote.maturity);
      expiry = { ...ratesBeside(this.spot, quote, drops), drops };
      this.expiries.set(key, expiry);
    }
    return expiry.drops.length > 0 ? expiry : undefined;
  }

  private optionOf({ right, strike, maturity }: QuoteTerms, { rate, dividendYield, drops }: CashExpiry): CashOption {
    const { spot } = this;
    return { isCall: right === "call", isAmerican: true, spot, strike, maturity, rate, dividendYield, drops };
  }

  private solve(quote: QuoteTerms, expiry: CashExpiry, price: number, start = expiry.vol): QuickVol | undefined {
    if (isAtOrBelowPayoff(quote, this.spot, price)) return undefined;
    const found = quickVol(this.optionOf(quote, expiry), price, start);
    expiry.vol = found?.vol ?? expiry.vol;
    return found;
  }

  hasDrops(quote: QuoteTerms): boolean {
    return this.expiryOf(quote) !== undefined;
  }

  /** What the American is worth above Black's European on the forward, at the same vol. NaN if it cannot be priced. */
  excessAt(quote: QuoteTerms, vol: number): number {
    const expiry = this.expiryOf(quote);
    if (!expiry) return premiumAtVol(quote, this.spot, vol);
    return quickPrice(this.optionOf(quote, expiry), vol) - europeanAt(quote, this.spot, vol);
  }

  /** Undefined where no one vol gives the price. `start` is a guess. */
  volAt(quote: QuoteTerms, price: number, start?: number): number | undefined {
    const expiry = this.expiryOf(quote);
    return expiry ? this.solve(quote, expiry, price, start)?.vol : americanVolAt(quote, this.spot, price);
  }

  /** Adds the premium in the mid, or else in the price, where that implies a vol. */
  withPremium(quote: ChainQuote): ChainQuote {
    const [price, expiry] = [twoSidedMid(quote) ?? quote.price, this.expiryOf(quote)];
    if (price === undefined) return quote;
    const exercisePremium = expiry ? this.solve(quote, expiry, price)?.premium() : premiumIn(quote, this.spot, price);
    return exercisePremium === undefined ? quote : { ...quote, exercisePremium };
  }
}
