// Black–Scholes Americans from their exercise boundary (src/market/american), on the host in 64 bits.

import { maturityOf } from "../../contracts/dated.js";
import { ALLOWANCES } from "../../market/american/estimate.js";
import { type Estimate, hasFixedPoint, type PutTerms, solvePut } from "../../market/american/put.js";
import { type InductionGoal, type Put, putOf } from "../induction/goal.js";
import type { Slice } from "../slice.js";
import { BOUNDARY_LEVEL, type PutBoundary } from "./boundary.js";
import { timesAtLevel } from "./schedule.js";
import { type Study, studiesOf } from "./study.js";

export const FIXED_POINT = "fixed-point";

/** The rest of the tolerance is for a stencil's own error. */
const SHARE = 0.8;
const FINEST_TOLERANCE = 1e-13;

function putTermsOf({ model, terms }: Put): PutTerms {
  return {
    sigma: model.values.sigma,
    maturity: maturityOf(terms),
    rate: terms.rate,
    dividendYield: terms.dividendYield,
  };
}

export function suitsFixedPoint(put: Put): boolean {
  const { isAmerican, drops } = put.terms;
  return isAmerican && !drops && put.model.type.definition.type === "black-scholes" && hasFixedPoint(putTermsOf(put));
}

/** An American's study has one set of terms, so one solution for each put of its stencil serves every point. */
function solveStudy(study: Study, outcome: number): void {
  const { points, goal, leverage, members } = study;
  const { puts, weights, checks } = members[0].stencil;
  const wanted = goal.measures.map((measure) => study.toleranceOf(measure) / ALLOWANCES[measure.order]);
  const tolerance = Math.max((SHARE * Math.min(...wanted)) / leverage, FINEST_TOLERANCE);
  const [values, errors, checked] = [0, 1, 2].map(() => new Float64Array(goal.measures.length * points.length));
  const [read, level]: Estimate[] = [
    { value: 0, error: 0 },
    { value: 0, error: 0 },
  ];
  for (const [variant, put] of puts.entries()) {
    const solved = solvePut(putTermsOf(put), tolerance);
    if (!solved) return;
    let at = 0;
    for (const { order } of goal.measures) {
      for (let point = 0; point < points.length; point++, at++) {
        solved.read(points[point], order, read);
        if (order === 1 && put.terms.isCall) {
          // A call is spot × put(ln(strike / spot)).
          solved.read(points[point], 0, level);
          read.value = level.value - read.value;
          read.error += level.error;
        }
        values[at] += weights[variant] * read.value;
        errors[at] += Math.abs(weights[variant]) * read.error;
        checked[at] += checks[variant] * read.value;
      }
    }
  }
  for (let at = 0; at < errors.length; at++) errors[at] += Math.abs(checked[at]);
  study.deliver(values, errors, outcome);
}

/** Solves the slices that suit it, and leaves the rest. */
export async function solveByFixedPoint(
  slices: readonly Slice[],
  goal: InductionGoal,
  outcome: number,
  afterJob: (finished: readonly Slice[]) => Promise<void>,
): Promise<void> {
  for (const study of studiesOf(
    slices.filter((slice) => suitsFixedPoint(putOf(slice))),
    goal,
  )) {
    solveStudy(study, outcome);
    await afterJob(study.members.map(({ slice }) => slice));
  }
}

export function boundaryByFixedPoint(put: Put, tolerance: number): PutBoundary | undefined {
  const solved = suitsFixedPoint(put)
    ? solvePut(putTermsOf(put), Math.max(tolerance / 100, FINEST_TOLERANCE))
    : undefined;
  if (!solved) return undefined;
  const times = [0, ...timesAtLevel(put.terms, BOUNDARY_LEVEL)];
  return { times, lower: times.map(() => NaN), upper: times.map((time) => solved.regionAt(time)?.upper ?? NaN) };
}
