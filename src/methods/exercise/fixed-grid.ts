// Grids that the caller fixes, as the papers' tables do. Their error is measured against the refined values.

import { maturityOf } from "../../contracts/dated.js";
import { timesOf } from "../../contracts/dates.js";
import { cumulantsOf } from "../induction/cumulants.js";
import type { InductionGoal } from "../induction/goal.js";
import type { Task } from "../method.js";
import type { Plan } from "./plan.js";
import { readInductions } from "./readings.js";
import type { Refinement } from "./refinement.js";
import { type Blend, blendedAt, Sample } from "./sample.js";
import { scheduleAt, scheduleOf } from "./schedule.js";
import { isConv, nodesOf, type Scheme, workOf } from "./sweep.js";
import type { Window } from "./window.js";

/** What is left out comes from the tolerance. */
export interface FixedGrid {
  /** Terms, or for CONV nodes. */
  N?: number;
  /** The window reaches this many times √(c₂ + √c₄) to either side of the mean: Fang and Oosterlee's (74). */
  L?: number;
  /** Or it is this wide, in log-price, about the spot. */
  width?: number;
  damping?: number;
  /** For an American: the dates of the finest Bermudan, and how many whole powers of the spacing to extrapolate away. */
  dates?: number;
  extrapolations?: number;
}

async function windowOf(plan: Plan, { L, width, damping }: FixedGrid): Promise<Window> {
  const { least, most, ...planned } = plan.window;
  const { mean, spread } =
    L === undefined ? { mean: 0, spread: 0 } : await cumulantsOf(plan.study.put, plan.tails, plan.study.goal.planner);
  const whole = L === undefined ? width : most - least + 2 * L * spread;
  if (whole === undefined) return { ...planned, damping: damping ?? planned.damping };
  const period = plan.shape === "mirrored" ? 2 * whole : whole;
  return { lower: (least + most - whole) / 2 + mean, period, damping: damping ?? planned.damping };
}

/** Repeated Richardson extrapolation, from the finest level down. Three give Fang and Oosterlee's (76). */
function richardsonWeights(extrapolations: number): number[] {
  let weights = [1];
  for (let power = 1; power <= extrapolations; power++) {
    const coarser = [0, ...weights];
    weights = coarser.map((weight, level) => (2 ** power * (weights[level] ?? 0) - weight) / (2 ** power - 1));
  }
  return weights;
}

async function blendOf({ plan, resolution }: Refinement, fixed: FixedGrid, scheme: Scheme): Promise<Blend> {
  const { study, points } = plan;
  const { terms, level } = resolution;
  const { N, dates, extrapolations = 1 } = fixed;
  const window = await windowOf(plan, fixed);
  const kept = N === undefined ? terms : isConv(scheme) ? N / 2 : N;
  const weights = richardsonWeights(study.put.terms.isAmerican ? extrapolations : 0);
  return weights.map((weight, fewer) => {
    const sample = new Sample(study, window, points, kept, (own) => {
      if (!own.isAmerican) return scheduleOf(own, 0);
      if (dates === undefined) return scheduleOf(own, Math.max(level, extrapolations) - fewer);
      return scheduleAt(timesOf(dates / 2 ** fewer, maturityOf(own)), own);
    });
    return [weight, sample];
  });
}

/** Puts the fixed grid's values in place of the refined ones. */
export async function priceOnFixedGrids(
  refinements: readonly Refinement[],
  fixed: FixedGrid,
  scheme: Scheme,
  { backend, afterJob }: Task<InductionGoal>,
): Promise<void> {
  const asPrinted = fixed.N === undefined ? scheme : { ...scheme, correctsKinks: false, tapers: false };
  for (const refinement of refinements) {
    const blend = await blendOf(refinement, fixed, scheme);
    const inductions = blend.flatMap(([, sample]) => sample.inductions);
    const { values, errors, plan } = refinement;
    const work = inductions.reduce((sum, { terms, steps }) => sum + workOf(nodesOf(scheme, terms), steps.length), 0);
    if (!plan.study.budget.begin("induction", work, backend)) {
      // The refined values are not the ones that were asked for.
      errors.fill(Infinity);
      continue;
    }
    await readInductions(inductions, asPrinted, backend, () => afterJob([]));
    for (let at = 0; at < values.length; at++) {
      const value = blendedAt(blend, at);
      errors[at] += Math.abs(value - values[at]);
      values[at] = value;
    }
  }
}
