// How far a lattice must reach at each time. Beyond its window a value is continued level, which is as if the motion
// were pushed back inside. That costs the value's slope times the whole push, which is bounded face by face, under the
// measure of cash and of each asset that the payoff grows with.

import { roughTailQuantile } from "../../math/normal.js";
import { dot } from "../../math/statistics.js";
import { upperTail } from "./normal-tail.js";
import {
  axesOf,
  type BasketProblem,
  type ExerciseDate,
  maturityOf,
  risingAssetsOf,
  type Sizes,
  sizesOf,
  widestDeviationOf,
} from "./problem.js";

/** A time at which the value is held on a lattice. One with no date is there to halve the spacing at. */
export interface Stage {
  time: number;
  date?: ExerciseDate;
  /** In standard deviations about the mean, under each of the measures. */
  reach: number;
  /** The payoff is cut off here, which keeps the corners of the window from swamping the FFTs. */
  cap: number;
}

export interface Window {
  stages: Stage[];
  rising: number[];
  sizes: Sizes;
  /** What the window and the cap may cost the price, and its first two derivatives in the starting point. */
  errors: number[];
}

/** The spacing can be halved once a stage, and the window halves when the time is quartered. */
const LARGEST_TIME_RATIO = 4;
/** Fewer would not do for the Greeks. */
export const LEAST_REACH = 3.5;
/** An earlier window is smaller, so it can afford to leave out less: in proportion to this power of its time, and at least this. */
const [TIME_POWER, LEAST_SHARE] = [3, 0.01];
/** The rate at which a motion first leaves a window, over the chance of being outside, for each unit of ln(time). */
const LEAVING_RATE = 12;
/** The slope times the mean overshoot is at most this share of the deviation, with room for a window cut to whole cells. */
const PUSH_SHARE = 0.5;

/** What share of the payoff's bound it costs to leave the window at this time. */
export function costOfLeaving(problem: BasketProblem, time: number): number {
  return Math.min(1, PUSH_SHARE * widestDeviationOf(problem, time));
}

function timesOf({ dates }: BasketProblem): Pick<Stage, "time" | "date">[] {
  return dates.flatMap((date, index) => {
    const between: { time: number }[] = [];
    const before = index > 0 ? dates[index - 1].time : Infinity;
    for (let time = date.time / LARGEST_TIME_RATIO; time > before; time /= LARGEST_TIME_RATIO)
      between.unshift({ time });
    return [...between, { time: date.time, date }];
  });
}

/** The narrowest that costs the price at most about `error`, over the contract's scale. */
export function windowOf(problem: BasketProblem, error: number): Window {
  const { sigma, dates } = problem;
  const times = timesOf(problem);
  const [rising, sizes] = [risingAssetsOf(problem), sizesOf(problem)];
  // In a spread, the assets that lower the payoff add as much slope again. The cap counts as one more face.
  const slopes = dates[0].amounts.some((amount) => amount < 0) ? 2 : 1;
  const atStake =
    (2 * axesOf(problem) + 1) * slopes * rising.reduce((sum, asset) => sum + sizes.amounts[asset], sizes.strike);
  const costs = times.map(({ time }, index) => {
    const fresh = index === 0 ? 1 : Math.min(1, LEAVING_RATE * (1 - times[index - 1].time / time));
    return atStake * fresh * costOfLeaving(problem, time);
  });
  const shares = times.map(({ time }) => Math.max((time / maturityOf(problem)) ** TIME_POWER, LEAST_SHARE));
  const whole = dot(costs, shares);
  const stages = times.map(({ time, date }, index): Stage => {
    const tail = Math.min((error * shares[index]) / whole, 1 / 4);
    const reach = Math.max(roughTailQuantile(Math.log(tail)), LEAST_REACH);
    const cap = rising.reduce((sum, asset) => {
      const deviation = sigma[asset] * Math.sqrt(time);
      return sum + sizes.amounts[asset] * Math.exp(deviation * (reach + deviation / 2));
    }, sizes.strike);
    return { time, date, reach, cap };
  });
  const errors = [0, 1, 2].map((order) =>
    dot(
      costs,
      stages.map(({ time, reach }) => upperTail(reach) * (reach / Math.sqrt(time)) ** order),
    ),
  );
  return { stages, rising, sizes, errors };
}
