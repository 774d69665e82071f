import { hasOneBoundary, type PutTerms, periodsOf, rewardsExercise } from "../market/american/period.js";
import { accrued, type Rate } from "../market/curve.js";
import { type Dividend, dropsUpTo, SAME_TIME } from "../market/dividends.js";
import type { Market } from "../market/market.js";
import type { AnyGridContract } from "./contract.js";
import { type DatedTerms, dropsOn, escrowsOf, putMarketOf } from "./dated.js";
import { timesOf } from "./dates.js";

/** About how many dates an American's coarsest Bermudan has. */
export const COARSEST_DATES = 4;

/** Extra dates, as shares of a step from its end. */
export const GRADES: readonly number[] = [1 / 4, 1 / 16, 1 / 64, 1 / 256];

/**
 * Exercise may gather at a curve's pillars, where forward rates jump, and at drops, so each is a date. Unless there is
 * one boundary throughout, a region may also last only a moment beside one of those, today or maturity. Even steps would
 * pass over it at every level, and agree on a price without it.
 */
function coarsestTimes(market: Omit<PutTerms, "sigma">, drops: readonly Dividend[]): number[] {
  const periods = periodsOf({ ...market, sigma: 1 }).reverse();
  const mayBeBrief = !periods.every(hasOneBoundary);
  const times: number[] = [];
  let start = 0;
  for (const period of periods) {
    const slack = SAME_TIME * (start + period.length);
    const cuts = drops.map(({ time }) => time - start).filter((cut) => cut > 0 && cut < period.length - slack);
    for (const [piece, end] of [...cuts, period.length].entries()) {
      const [from, length] = [start + (cuts[piece - 1] ?? 0), end - (cuts[piece - 1] ?? 0)];
      const count = Math.max(1, Math.round((COARSEST_DATES * length) / market.maturity));
      const near = mayBeBrief && rewardsExercise(period) ? GRADES.map((share) => (share * length) / count) : [];
      const own = [...timesOf(count, length), ...near, ...near.map((gap) => length - gap)];
      times.push(...own.map((time) => from + time));
    }
    start += period.length;
  }
  return timesOf(times, market.maturity);
}

/** A European is the Bermudan of one date. */
export function exerciseTermsOf(contract: AnyGridContract, maturity: number, market: Market): DatedTerms {
  const isAmerican = contract.type === "american";
  const { isCall, rate, dividendYield } = putMarketOf(contract.right === "call", market);
  const isLive = isAmerican && maturity > 0;
  const times = isLive
    ? coarsestTimes({ maturity, rate, dividendYield }, dropsUpTo(market.dividends, maturity))
    : timesOf(contract.dates ?? 1, maturity);
  const outlivesDefault = contract.onDefault === "payoff";
  return { isCall, isAmerican, outlivesDefault, rate, dividendYield, times, ...dropsOn(times, market) };
}

/** Today's value of the put's strike and of its asset, at each time that it is sure to be able to exercise. */
const discounts = new WeakMap<DatedTerms, { cash: number[]; asset: number[]; escrows: number[] }>();

/** The no-arbitrage bounds: the best exercise that is fixed today, and the most that the put's strike is worth. */
export function exerciseBoundsOf(terms: DatedTerms, spot: number, strike: number): { floor: number; ceiling: number } {
  let factors = discounts.get(terms);
  if (!factors) {
    const times = terms.isAmerican ? [0, ...terms.times] : terms.times;
    const discounted = (rate: Rate): number[] => times.map((time) => Math.exp(-accrued(rate, time)));
    // A spot that cannot pay a dividend pays less, so a put is sure of none.
    const escrows = terms.isCall ? escrowsOf(terms, times) : times.map(() => 0);
    factors = { cash: discounted(terms.rate), asset: discounted(terms.dividendYield), escrows };
    discounts.set(terms, factors);
  }
  const { cash, asset, escrows } = factors;
  const received = terms.isCall ? spot : strike;
  const paid = terms.isCall ? strike : spot;
  let floor = 0;
  let ceiling = 0;
  for (let date = 0; date < cash.length; date++) {
    floor = Math.max(floor, (received - escrows[date]) * cash[date] - paid * asset[date]);
    ceiling = Math.max(ceiling, received * cash[date]);
  }
  return { floor, ceiling };
}
