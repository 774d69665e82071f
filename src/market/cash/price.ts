// Refines the lattice until its price settles.

import type { Estimate } from "../american/estimate.js";
import { cashBounds } from "./bounds.js";
import { gridsOf } from "./grids.js";
import { type LatticePrice, priceOnGrids } from "./lattice.js";
import type { Schedule } from "./option.js";

/** In nodes × steps, of one level: about a tenth of a second. Crossing a drop costs a node as much as some steps. */
const [MOST_WORK, STEPS_A_DROP] = [6e7, 40];
/** The share of the accuracy that the paths beyond the grids may cost. */
const TAIL_SHARE = 0.03;
const LEAST_REACH = 4;
/** How many times smaller than the last a change may be and be believed: with exercise between drops, and without. */
const [FASTEST_ROUGH, FASTEST_SMOOTH] = [5, 16];
/** The error, in such changes. */
const MARGIN = 2;

/** Undefined where that level would take too long. */
export function priceAtLevel(schedule: Schedule, vol: number, reach: number, level: number): LatticePrice | undefined {
  const grids = gridsOf(schedule, vol, reach, level);
  const work = grids.reduce((sum, { size, steps }) => sum + size * (steps + STEPS_A_DROP), 0);
  return work <= MOST_WORK ? priceOnGrids(schedule, grids) : undefined;
}

/** From the last three levels. With no exercise between drops the error is of the fourth order, and is taken out. */
function settled([first, second, third]: readonly LatticePrice[]): Estimate {
  const [earlier, later] = [second.value - first.value, third.value - second.value];
  const change = Math.max(Math.abs(later), Math.abs(earlier) / (third.isExercised ? FASTEST_ROUGH : FASTEST_SMOOTH));
  return { value: third.value + (third.isExercised ? 0 : later / 15), error: MARGIN * change + third.edgeError };
}

/** In deviations: how far the grids must go for the paths beyond them to cost under `negligible`. */
export function reachFor(ceiling: number, negligible: number): number {
  return Math.sqrt(Math.max(2 * (Math.log(ceiling) - Math.log(negligible)), LEAST_REACH ** 2));
}

/**
 * The price in spots, for a vol above 0, to `accuracy` if that takes no more than a moment. `isEnough` may stop it
 * sooner. The error is an estimate from the last two changes, and is infinite if three levels cost too much.
 */
export function priceWithDrops(
  schedule: Schedule,
  vol: number,
  accuracy: number,
  isEnough?: (price: Estimate) => boolean,
): Estimate {
  const { ceiling } = cashBounds(schedule);
  const tails = TAIL_SHARE * accuracy;
  const reach = reachFor(ceiling, tails);
  const levels: LatticePrice[] = [];
  let price: Estimate = { value: NaN, error: Infinity };
  for (let level = 0; !(price.error <= accuracy || isEnough?.(price)); level++) {
    const finest = priceAtLevel(schedule, vol, reach, level);
    if (!finest) break;
    levels.push(finest);
    if (levels.length < 3) continue;
    const { value, error } = settled(levels.slice(-3));
    const rounding = (finest.steps + STEPS_A_DROP * schedule.stretches.length) * Number.EPSILON * Math.abs(value);
    price = { value, error: error + tails + rounding };
    if (error < rounding) break;
  }
  return price;
}
