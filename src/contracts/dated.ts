import type { Rate } from "../market/curve.js";
import { type Dividend, dropsUpTo, escrowOf, SAME_TIME } from "../market/dividends.js";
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
  /** The cash dividends up to the maturity, if there are any. One at a date has exactly its time. */
  drops?: readonly Dividend[];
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

/** A market's part in the terms that have these times. */
export function dropsOn(times: readonly number[], { dividends }: Pick<Market, "dividends">): Pick<DatedTerms, "drops"> {
  let date = 0;
  const drops = dropsUpTo(dividends, times[times.length - 1]).map(({ time, amount }) => {
    while (times[date] < time * (1 - SAME_TIME)) date++;
    return { time: times[date] <= time * (1 + SAME_TIME) ? times[date] : time, amount };
  });
  // Two that were apart may have met at a date.
  return drops.length > 0 ? { drops: dropsUpTo(drops, Infinity) } : {};
}

export function firstDatesOf(terms: DatedTerms, count: number): DatedTerms {
  const times = terms.times.slice(0, count);
  const drops = terms.drops?.filter(({ time }) => time <= times[count - 1]);
  return { ...terms, times, drops: drops?.length ? drops : undefined };
}

/** The dates and the times of the drops, in rising order. */
export function momentsOf({ times, drops }: DatedTerms): readonly number[] {
  return drops ? [...new Set([...times, ...drops.map(({ time }) => time)])].sort((a, b) => a - b) : times;
}

/** The part of today's spot that pays the dividends which a date sees. An American call goes just before its date's own. */
export function escrowsOf(terms: DatedTerms, times: readonly number[]): number[] {
  const { drops = [], isAmerican, isCall } = terms;
  const { rate, dividendYield } = putMarketOf(isCall, terms);
  const isSeen = (drop: number, date: number): boolean => drop < date || (drop === date && !(isAmerican && isCall));
  let [next, sum] = [0, 0];
  return times.map((time) => {
    while (next < drops.length && isSeen(drops[next].time, time)) sum += escrowOf(drops[next++], rate, dividendYield);
    return sum;
  });
}

export function maturityOf({ times }: DatedTerms): number {
  return times[times.length - 1];
}
