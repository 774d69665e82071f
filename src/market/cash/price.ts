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
/** With exercise between drops, and without. A change is not believed to fall more than `fastest` times a level. */
const ROUGH = { fewestLevels: 4, fastest: 6 };
const SMOOTH = { fewestLevels: 3, fastest: 12 };
/** The error is this many times the largest of the last few changes. */
const [MARGIN, CHANGES] = [2, 3];

/** Undefined where that level would take too long. */
export function priceAtLevel(schedule: Schedule, vol: number, reach: number, level: number): LatticePrice | undefined {
  const grids = gridsOf(schedule, vol, reach, level);
  const work = grids.reduce((sum, { size, steps }) => sum + size * (steps + STEPS_A_DROP), 0);
  return work <= MOST_WORK ? priceOnGrids(schedule, grids) : undefined;
}

/**
 * Errors of two orders may cancel between two levels, so earlier changes count too. With no exercise between drops the
 * error is of the fourth order, and is taken out. Undefined with too few levels.
 */
function settled(levels: readonly LatticePrice[]): Estimate | undefined {
  const { value, isExercised, edgeError } = levels[levels.length - 1];
  const { fewestLevels, fastest } = isExercised ? ROUGH : SMOOTH;
  if (levels.length < fewestLevels) return undefined;
  const values = levels.map((level) => level.value).reverse();
  const changes = values.slice(1, CHANGES + 1).map((coarser, age) => Math.abs(values[age] - coarser) / fastest ** age);
  return {
    value: value + (isExercised ? 0 : (value - values[1]) / 15),
    error: MARGIN * Math.max(...changes) + edgeError,
  };
}

/** In deviations: how far the grids must go for the paths beyond them to cost under `negligible`. */
export function reachFor(ceiling: number, negligible: number): number {
  return Math.sqrt(Math.max(2 * (Math.log(ceiling) - Math.log(negligible)), LEAST_REACH ** 2));
}

/**
 * The price in spots, for a vol above 0, to `accuracy` if that takes no more than a moment. `isEnough` may stop it
 * sooner. The error is an estimate from the changes between levels, and is infinite if too few are affordable.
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
    const estimate = settled(levels);
    if (!estimate) continue;
    const { value, error } = estimate;
    const rounding = (finest.steps + STEPS_A_DROP * schedule.stretches.length) * Number.EPSILON * Math.abs(value);
    price = { value, error: error + tails + rounding };
    if (error < rounding) break;
  }
  return price;
}
