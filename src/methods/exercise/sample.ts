import type { DatedTerms } from "../../contracts/dated.js";
import type { ReadInduction, Reading } from "./readings.js";
import type { Schedule } from "./schedule.js";
import type { Study } from "./study.js";
import type { Window } from "./window.js";

export interface Signal {
  values: Float64Array;
  /** Where a difference of values passes through 0, that of these does not. */
  quadratures: Float64Array;
}

export type SignalName = "measured" | "undifferenced";

/** A study's measures on one grid and one set of dates. Each array runs through the points for each measure in turn. */
export class Sample {
  readonly measured: Signal;
  /** The same for one put of each stencil, times the stencil's elasticity. */
  readonly undifferenced: Signal;
  /** The stencils' checks. */
  readonly checks: Float64Array;
  /** Fill the arrays when they are run. */
  readonly inductions: ReadInduction[] = [];

  constructor(
    study: Study,
    window: Window,
    points: Float64Array,
    terms: number,
    scheduleOf: (terms: DatedTerms) => Schedule,
  ) {
    const { members, goal } = study;
    const size = goal.measures.length * points.length;
    const signal = (): Signal => ({ values: new Float64Array(size), quadratures: new Float64Array(size) });
    [this.measured, this.undifferenced, this.checks] = [signal(), signal(), new Float64Array(size)];
    for (const [variant, put] of members[0].stencil.puts.entries()) {
      const induction: ReadInduction = { put, strike: study.strike, steps: [], window, terms, readings: [] };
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
            this.measured.values[first + point] += weight * value;
            this.measured.quadratures[first + point] += weight * quadrature;
            this.checks[first + point] += check * value;
            this.undifferenced.values[first + point] = stencil.elasticity * value;
            this.undifferenced.quadratures[first + point] = stencil.elasticity * quadrature;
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

export function blendedAt(blend: Blend, at: number): number {
  let sum = 0;
  for (const [weight, { measured }] of blend) sum += weight * measured.values[at];
  return sum;
}

export function checkAt(blend: Blend, at: number): number {
  let sum = 0;
  for (const [weight, { checks }] of blend) sum += weight * checks[at];
  return Math.abs(sum);
}

/** The envelope of the difference between two blends with the same weights. */
export function gapBetween(a: Blend, b: Blend, at: number, name: SignalName): number {
  let along = 0;
  let across = 0;
  for (let part = 0; part < a.length; part++) {
    const weight = a[part][0];
    const fine = a[part][1][name];
    const coarse = b[part][1][name];
    along += weight * (fine.values[at] - coarse.values[at]);
    across += weight * (fine.quadratures[at] - coarse.quadratures[at]);
  }
  return Math.sqrt(along * along + across * across);
}
