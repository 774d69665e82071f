import { accrued, type Rate } from "../market/curve.js";
import type { Market } from "../market/market.js";
import type { GridContract } from "./contract.js";
import { timesOf } from "./dates.js";

/**
 * The right to exercise, in its market, as that of a put. A call is the put with spot and strike swapped, rate and
 * yield swapped, and the dual exponent ψ(1 − iu); so no method meets a payoff that grows without bound.
 */
export interface ExerciseTerms {
  isCall: boolean;
  isAmerican: boolean;
  /** The put's: for a call, `rate` is the market's yield. */
  rate: Rate;
  dividendYield: Rate;
  /** Rising, and ending at the maturity. For an American, the coarsest of the Bermudans that approach it. */
  times: readonly number[];
}

/** About how many dates an American's coarsest Bermudan has. */
export const COARSEST_DATES = 4;

/** Forward rates jump at a curve's pillars, where exercise may gather. A grid that missed them would not extrapolate. */
function coarsestTimes(rates: Rate[], maturity: number): number[] {
  const pillars = rates.flatMap((rate) => (typeof rate === "number" ? [] : rate.times));
  return timesOf(pillars, maturity).flatMap((end, index, ends) => {
    const length = end - (ends[index - 1] ?? 0);
    const count = Math.max(1, Math.round((COARSEST_DATES * length) / maturity) || 1);
    return timesOf(count, length).map((time) => end - (length - time));
  });
}

/** A European is the Bermudan of one date. */
export function exerciseTermsOf(contract: GridContract, maturity: number, market: Market): ExerciseTerms {
  const [isCall, isAmerican] = [contract.right === "call", contract.type === "american"];
  const rates = [market.rate, market.dividendYield ?? 0];
  const [rate, dividendYield] = isCall ? rates.reverse() : rates;
  const times = isAmerican ? coarsestTimes(rates, maturity) : timesOf(contract.dates ?? 1, maturity);
  return { isCall, isAmerican, rate, dividendYield, times };
}

export function maturityOf({ times }: ExerciseTerms): number {
  return times[times.length - 1];
}

/** Today's value of the put's strike and of its asset, at each time that it is sure to be able to exercise. */
const discounts = new WeakMap<ExerciseTerms, { cash: number[]; asset: number[] }>();

/** The no-arbitrage bounds: the best exercise that is fixed today, and the most that the put's strike is worth. */
export function exerciseBoundsOf(
  terms: ExerciseTerms,
  spot: number,
  strike: number,
): { floor: number; ceiling: number } {
  let factors = discounts.get(terms);
  if (!factors) {
    const times = terms.isAmerican ? [0, ...terms.times] : terms.times;
    const discounted = (rate: Rate): number[] => times.map((time) => Math.exp(-accrued(rate, time)));
    factors = { cash: discounted(terms.rate), asset: discounted(terms.dividendYield) };
    discounts.set(terms, factors);
  }
  const { cash, asset } = factors;
  const received = terms.isCall ? spot : strike;
  const paid = terms.isCall ? strike : spot;
  let floor = 0;
  let ceiling = 0;
  for (let date = 0; date < cash.length; date++) {
    floor = Math.max(floor, received * cash[date] - paid * asset[date]);
    ceiling = Math.max(ceiling, received * cash[date]);
  }
  return { floor, ceiling };
}
