import { hasOneBoundary, type PutTerms, periodsOf, rewardsExercise } from "../market/american/period.js";
import { accrued, type Rate } from "../market/curve.js";
import type { Market } from "../market/market.js";
import type { AnyGridContract } from "./contract.js";
import { type DatedTerms, putMarketOf } from "./dated.js";
import { timesOf } from "./dates.js";

/** About how many dates an American's coarsest Bermudan has. */
export const COARSEST_DATES = 4;

/** Extra dates, as shares of a step from its end. */
const GRADES = [1 / 4, 1 / 16, 1 / 64, 1 / 256];

/**
 * Forward rates jump at a curve's pillars, where exercise may gather, so each is a date. Unless there is one boundary
 * throughout, a region may also last only a moment beside a pillar, today or maturity. Even steps would pass over it
 * at every level, and agree on a price without it.
 */
function coarsestTimes(market: Omit<PutTerms, "sigma">): number[] {
  const periods = periodsOf({ ...market, sigma: 1 }).reverse();
  const mayBeBrief = !periods.every(hasOneBoundary);
  const times: number[] = [];
  let start = 0;
  for (const period of periods) {
    const count = Math.max(1, Math.round((COARSEST_DATES * period.length) / market.maturity));
    const near = mayBeBrief && rewardsExercise(period) ? GRADES.map((share) => (share * period.length) / count) : [];
    const own = [...timesOf(count, period.length), ...near, ...near.map((gap) => period.length - gap)];
    times.push(...own.map((time) => start + time));
    start += period.length;
  }
  return timesOf(times, market.maturity);
}

/** A European is the Bermudan of one date. */
export function exerciseTermsOf(contract: AnyGridContract, maturity: number, market: Market): DatedTerms {
  const isAmerican = contract.type === "american";
  const { isCall, rate, dividendYield } = putMarketOf(contract.right === "call", market);
  const isLive = isAmerican && maturity > 0;
  const times = isLive ? coarsestTimes({ maturity, rate, dividendYield }) : timesOf(contract.dates ?? 1, maturity);
  return { isCall, isAmerican, outlivesDefault: contract.onDefault === "payoff", rate, dividendYield, times };
}

/** Today's value of the put's strike and of its asset, at each time that it is sure to be able to exercise. */
const discounts = new WeakMap<DatedTerms, { cash: number[]; asset: number[] }>();

/** The no-arbitrage bounds: the best exercise that is fixed today, and the most that the put's strike is worth. */
export function exerciseBoundsOf(terms: DatedTerms, spot: number, strike: number): { floor: number; ceiling: number } {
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
