import { type BasketPayoff, basketOf } from "../../contracts/basket.js";
import type { Factors } from "./factors.js";

/** A date of exercise. Its amounts are discounted to today, and are fractions of the contract's scale. */
export interface ExerciseDate {
  time: number;
  strike: number;
  /** For each asset, weight × prepaid forward. */
  amounts: readonly number[];
}

/** One basket option. At a date, an asset is worth its amount × exp(σ W − σ² t / 2), and nothing is left to discount. */
export interface BasketProblem {
  payoff: BasketPayoff;
  isCall: boolean;
  sigma: readonly number[];
  factors: Factors;
  /** In rising order. A European has one. */
  dates: readonly ExerciseDate[];
}

export type Sizes = Omit<ExerciseDate, "time">;

export function axesOf({ factors }: BasketProblem): number {
  return factors.shares[0].length;
}

export function maturityOf({ dates }: BasketProblem): number {
  return dates[dates.length - 1].time;
}

/** The largest that the strike and each asset's amount are on any date, in size. */
export function sizesOf({ dates }: BasketProblem): Sizes {
  const largest = (of: (date: ExerciseDate) => number): number =>
    dates.reduce((most, date) => Math.max(most, Math.abs(of(date))), 0);
  return {
    strike: largest(({ strike }) => strike),
    amounts: dates[0].amounts.map((_, asset) => largest(({ amounts }) => amounts[asset])),
  };
}

/** For each asset, the most that a small relative move in it costs. In a min it counts only while it is the least. */
export function exposuresOf({ payoff }: BasketProblem, { amounts }: Sizes): readonly number[] {
  return payoff === "min" ? amounts.map(() => Math.min(...amounts)) : amounts;
}

/** The assets that the payoff grows with. It is at most their sizes added up, and for a put the strike as well. */
export function risingAssetsOf(problem: BasketProblem): number[] {
  const { payoff, isCall, sigma, dates } = problem;
  const rising = [...sigma.keys()].filter((asset) => dates[0].amounts[asset] * (isCall ? 1 : -1) > 0);
  if (payoff !== "min" || !isCall) return rising;
  const { amounts } = sizesOf(problem);
  const tailOf = (asset: number): number => amounts[asset] * Math.exp(sigma[asset] ** 2 * maturityOf(problem));
  return rising.sort((a, b) => tailOf(a) - tailOf(b)).slice(0, 1);
}

/** What a date pays with every asset at its forward. */
function payoffAtForwards({ payoff, isCall }: BasketProblem, { strike, amounts }: ExerciseDate): number {
  return Math.max((basketOf(payoff, amounts) - strike) * (isCall ? 1 : -1), 0);
}

/** A call on the least and a put on the greatest are not: they have a ridge where two assets meet. */
export function isConvex({ payoff, isCall }: BasketProblem): boolean {
  return payoff === "sum" || (payoff === "max") === isCall;
}

/** The no-arbitrage bounds. The floor is Jensen's, and so needs a convex payoff. */
export function boundsOf(problem: BasketProblem): { floor: number; ceiling: number } {
  const { payoff, isCall, dates } = problem;
  const floor = isConvex(problem)
    ? dates.reduce((most, date) => Math.max(most, payoffAtForwards(problem, date)), 0)
    : 0;
  const { strike, amounts } = sizesOf(problem);
  if (payoff === "min" && isCall) return { floor, ceiling: Math.min(...amounts) };
  return { floor, ceiling: risingAssetsOf(problem).reduce((sum, asset) => sum + amounts[asset], isCall ? 0 : strike) };
}

/** The volatility of an asset that moves the payoff, and otherwise 0. */
export function liveVolatilityOf({ sigma, dates }: BasketProblem, asset: number): number {
  return dates[0].amounts[asset] === 0 ? 0 : sigma[asset];
}

/** The largest standard deviation that such an asset's logarithm has at a time. */
export function widestDeviationOf(problem: BasketProblem, time: number): number {
  return Math.max(...problem.sigma.map((_, asset) => liveVolatilityOf(problem, asset))) * Math.sqrt(time);
}
