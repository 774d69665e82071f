import type { Rate } from "../market/curve.js";
import type { Market } from "../market/market.js";

/**
 * A contract's dates and market, as those of a put. A call is the put with spot and strike swapped, rate and yield
 * swapped, and the dual exponent ψ(1 − iu); so no method meets a payoff that grows without bound.
 */
export interface DatedTerms {
  isCall: boolean;
  isAmerican: boolean;
  /** Whether it runs on after a default, with the spot at 0. If not, it then pays only what a touch has already earned. */
  outlivesDefault: boolean;
  /** The put's: for a call, `rate` is the market's yield. */
  rate: Rate;
  dividendYield: Rate;
  /** Rising, and ending at the maturity. For an American, the coarsest of the Bermudans that approach it. */
  times: readonly number[];
  /** With one, the times are for watching it, and there is no early exercise. */
  barrier?: Barrier;
}

/** Every barrier, touch and CDS is some of these payments. One that was touched before today has no dates to watch. */
export interface Barrier {
  /** 0 and infinity where there is none. Both grow at the rate `growth`. */
  lower: number;
  upper: number;
  growth: number;
  /** How many of the times watch it: all, or all but the maturity. */
  watched: number;
  wasTouched: boolean;
  /** Paid at maturity, if no date has found it touched and if one has. */
  ifUntouched: Payment;
  ifTouched: Payment;
  /** Paid on the first date that finds it touched. */
  cashAtTouch: number;
  /** Paid by the holder, for each year until then. */
  premium: number;
}

export interface Payment {
  /** 0 or 1 of the call or put. */
  options: number;
  cash: number;
}

export function putMarketOf(
  isCall: boolean,
  { rate, dividendYield = 0 }: Omit<Market, "spot">,
): Pick<DatedTerms, "isCall" | "rate" | "dividendYield"> {
  return isCall ? { isCall, rate: dividendYield, dividendYield: rate } : { isCall, rate, dividendYield };
}

export function maturityOf({ times }: DatedTerms): number {
  return times[times.length - 1];
}
