import type { ExerciseTerms } from "../../contracts/exercise.js";
import type { ReadInduction, Reading } from "./readings.js";
import type { Schedule } from "./schedule.js";
import type { Study } from "./study.js";
import type { Window } from "./window.js";

/** A study's measures on one grid and one set of dates. Each array runs through the points for each measure in turn. */
export class Sample {
  readonly values: Float64Array;
  /** Where a difference of values passes through 0, that of these does not. */
  readonly quadratures: Float64Array;
  /** The stencils' checks. */
  readonly checks: Float64Array;
  /** Fill the arrays when they are run. */
  readonly inductions: ReadInduction[] = [];

  constructor(
    study: Study,
    window: Window,
    points: Float64Array,
    terms: number,
    scheduleOf: (terms: ExerciseTerms) => Schedule,
  ) {
    const { members, goal } = study;
    const size = goal.measures.length * points.length;
    [this.values, this.quadratures, this.checks] = [0, 1, 2].map(() => new Float64Array(size));
    for (const [variant, put] of members[0].stencil.puts.entries()) {
      const induction: ReadInduction = { put, steps: [], window, terms, readings: [] };
      for (const { slice, stencil, firstPoint } of members) {
        const { steps } = scheduleOf(stencil.puts[variant].terms);
        if (steps.length > induction.steps.length) induction.steps = steps;
        const shared = {
          dates: steps.length,
          lastStep: steps[steps.length - 1],
          points: points.subarray(firstPoint, firstPoint + slice.strikeCount),
        };
        const [weight, check] = [stencil.weights[variant], stencil.checks[variant]];
        for (const [index, { order }] of goal.measures.entries()) {
          const first = index * points.length + firstPoint;
          const take: Reading["take"] = (point, value, quadrature) => {
            this.values[first + point] += weight * value;
            this.quadratures[first + point] += weight * quadrature;
            this.checks[first + point] += check * value;
          };
          induction.readings.push({ ...shared, order, take });
        }
      }
      this.inductions.push(induction);
    }
  }
}

/** A weighted sum of samples. */
export type Blend = readonly (readonly [weight: number, sample: Sample])[];

export function blendedAt(blend: Blend, at: number, part: "values" | "quadratures" | "checks" = "values"): number {
  let sum = 0;
  for (const [weight, sample] of blend) sum += weight * sample[part][at];
  return sum;
}

/** The envelope of the difference between two blends. */
export function gapBetween(a: Blend, b: Blend, at: number): number {
  const along = blendedAt(a, at) - blendedAt(b, at);
  const across = blendedAt(a, at, "quadratures") - blendedAt(b, at, "quadratures");
  return Math.sqrt(along * along + across * across);
}
