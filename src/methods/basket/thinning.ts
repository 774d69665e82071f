// Dates that an induction can do without. Whoever would exercise on one can wait for the next that is kept.

import { type BasketProblem, type ExerciseDate, isConvex, maturityOf } from "./problem.js";

/** Beyond this many, dates are kept only as far apart as this many would be. */
const MOST_DATES = 2048;
/** The mean size of a standard normal variable, which also bounds a lognormal's move for each unit of deviation. */
const MEAN_MOVE = Math.sqrt(2 / Math.PI);

/** A bound on what waiting costs: the carry that goes against the holder and, where Jensen's inequality is no help, the assets' moves. */
function costOfWaiting(problem: BasketProblem, early: ExerciseDate, late: ExerciseDate): number {
  const sign = problem.isCall ? 1 : -1;
  const move = isConvex(problem) ? 0 : MEAN_MOVE * Math.sqrt(late.time - early.time);
  return early.amounts.reduce(
    (sum, amount, asset) =>
      sum + Math.max(sign * (amount - late.amounts[asset]), 0) + move * problem.sigma[asset] * late.amounts[asset],
    Math.max(sign * (late.strike - early.strike), 0),
  );
}

/** The thinned problem is worth less by at most `loss`. A right that is never used early leaves a European, with no loss. */
export function thinned(problem: BasketProblem): { problem: BasketProblem; loss: number } {
  const { dates } = problem;
  const leastGap = dates.length > MOST_DATES ? maturityOf(problem) / MOST_DATES : 0;
  const kept = dates.slice(-1);
  let loss = 0;
  for (const date of dates.slice(0, -1).reverse()) {
    const next = kept[kept.length - 1];
    const cost = costOfWaiting(problem, date, next);
    if (cost === 0 || next.time - date.time < leastGap) loss = Math.max(loss, cost);
    else kept.push(date);
  }
  return { problem: { ...problem, dates: kept.reverse() }, loss };
}
