// A basket with one of its inputs moved, for the Greeks that are differences of prices.

import type { BasketMarket } from "../../market/basket-market.js";
import { forwardRate } from "../../market/curve.js";
import { type BasketProblem, type ExerciseDate, maturityOf, widestDeviationOf } from "../../methods/basket/problem.js";

export interface Bump {
  /** About the change over which the price bends. A step is a share of it. */
  size: number;
  /** The same for the price's tails, which a near first date does not sharpen. */
  tailSize: number;
  movedBy(change: number): BasketProblem;
}

/** With no volatility a price is piecewise linear, and any small step will do. A large one must leave a spot positive. */
const [LEAST_DEVIATION, LARGEST_DEVIATION] = [1e-3, 0.5];
/** A change in rate × time that moves the boundary of exercise a long way. */
const LARGEST_INTEREST = 0.05;
/** About the reach of a window, in standard deviations. */
const TAIL_STEEPNESS = 4;

function withDates(problem: BasketProblem, move: (date: ExerciseDate) => Partial<ExerciseDate>): BasketProblem {
  return { ...problem, dates: problem.dates.map((date) => ({ ...date, ...move(date) })) };
}

function deviationAt(problem: BasketProblem, time: number): number {
  return Math.min(Math.max(widestDeviationOf(problem, time), LEAST_DEVIATION), LARGEST_DEVIATION);
}

/** The change is a share of the spot. */
export function spotBump(problem: BasketProblem, asset: number): Bump {
  return {
    size: deviationAt(problem, problem.dates[0].time),
    tailSize: deviationAt(problem, maturityOf(problem)) / TAIL_STEEPNESS,
    movedBy: (change) =>
      withDates(problem, ({ amounts }) => ({ amounts: amounts.with(asset, amounts[asset] * (1 + change)) })),
  };
}

export function rateBump(problem: BasketProblem): Bump {
  const maturity = maturityOf(problem);
  const size = Math.min(deviationAt(problem, maturity), LARGEST_INTEREST) / maturity;
  return {
    size,
    tailSize: size,
    movedBy: (change) => withDates(problem, ({ time, strike }) => ({ strike: strike * Math.exp(-change * time) })),
  };
}

/** Moves every volatility alike. There is none if an asset in the basket has a volatility of 0, which cannot fall. */
export function volatilityBump(problem: BasketProblem): Bump | undefined {
  const { sigma, dates } = problem;
  const least = Math.min(...sigma.filter((_, asset) => dates[0].amounts[asset] !== 0));
  const size = Math.min(least / 2, LARGEST_DEVIATION / Math.sqrt(maturityOf(problem)));
  if (!(size > 0)) return undefined;
  return { size, tailSize: size, movedBy: (change) => ({ ...problem, sigma: sigma.map((own) => own + change) }) };
}

/** Time passes. Each date keeps the forward rates that it had, so that no pillar of a curve bends the difference. */
export function timeBump(problem: BasketProblem, { rate, dividendYield }: Required<BasketMarket>): Bump {
  return {
    size: problem.dates[0].time / 2,
    tailSize: maturityOf(problem) / TAIL_STEEPNESS,
    movedBy: (change) =>
      withDates(problem, ({ time, strike, amounts }) => ({
        time: time - change,
        strike: strike * Math.exp(change * forwardRate(rate, time)),
        amounts: amounts.map((amount, asset) => amount * Math.exp(change * forwardRate(dividendYield[asset], time))),
      })),
  };
}
