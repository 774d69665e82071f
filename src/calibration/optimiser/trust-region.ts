// The linear algebra of one Levenberg–Marquardt step, in Moré's (1978) form: a radius decides the damping.

import { EigenvalueDecomposition } from "ml-matrix";
import { dot } from "../../math/statistics.js";
import type { Interval } from "../../models/definition.js";

export type Vector = readonly number[];

/** A sum of squares changes by about 2 g·s + s·Hs over a step s, where g = Jᵀr and H = JᵀJ. */
export interface Quadratic {
  gradient: Vector;
  gram: readonly Vector[];
}

export interface Step {
  /** Where it ends, which is exactly on any bound that it meets. */
  to: Vector;
  length: number;
  damping: number;
  /** The fall in the sum of squares that the quadratic predicts. */
  saving: number;
}

/** Over the largest eigenvalue of JᵀJ. Smaller ones are rounding. */
export const LEAST_EIGENVALUE = 1e-14;
const RADIUS_SLACK = 1.05;
const MOST_NEWTON_STEPS = 30;

export function gramOf(columns: readonly Float64Array[]): Vector[] {
  return columns.map((a) => columns.map((b) => dot(a, b)));
}

/** Of the rows and columns of these indices. Each of `vectors` goes with one of `values`. */
export function eigenOf(gram: readonly Vector[], indices: Vector): { values: Vector; vectors: Vector[] } {
  const part = indices.map((i) => indices.map((j) => gram[i][j]));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(part, { assumeSymmetric: true });
  return { values: realEigenvalues, vectors: eigenvectorMatrix.transpose().to2DArray() };
}

/** Solves (H + damping) s = −g in the free coordinates, with the least damping that keeps s within the radius. */
function dampedMove(
  { gradient, gram }: Quadratic,
  free: Vector,
  radius: number,
  leastDamping: number,
): { move: Vector; damping: number } {
  const { values, vectors } = eigenOf(gram, free);
  const downhill = free.map((i) => -gradient[i]);
  const pulls = vectors.map((vector) => dot(vector, downhill));
  let damping = Math.max(leastDamping, LEAST_EIGENVALUE * Math.max(...values), Number.MIN_VALUE);
  const divided = (parts: Vector): Vector => parts.map((part, k) => part / (Math.max(values[k], 0) + damping));
  let parts = divided(pulls);
  for (let steps = 0; steps < MOST_NEWTON_STEPS && Math.hypot(...parts) > RADIUS_SLACK * radius; steps++) {
    // Newton's method on 1/|s|, which is nearly linear in the damping.
    damping += ((Math.hypot(...parts) / radius - 1) * dot(parts, parts)) / dot(parts, divided(parts));
    parts = divided(pulls);
  }
  const move = gradient.map(() => 0);
  free.forEach((i, place) => {
    move[i] = parts.reduce((sum, part, k) => sum + part * vectors[k][place], 0);
  });
  return { move, damping };
}

/** Goes downhill until a bound is met, holds that coordinate there, and goes on with the others. */
export function boundedStep(
  { gradient, gram }: Quadratic,
  from: Vector,
  bounds: readonly Interval[],
  radius: number,
  leastDamping = 0,
): Step {
  const endOf = (i: number, heading: number): number => bounds[i][heading > 0 ? 1 : 0];
  let free = [...from.keys()].filter((i) => from[i] !== endOf(i, -gradient[i]));
  let [to, step, reach, damping] = [from, from.map(() => 0), radius, leastDamping];
  while (free.length > 0 && reach > 0) {
    const here = gradient.map((slope, i) => slope + dot(gram[i], step));
    const found = dampedMove({ gradient: here, gram }, free, reach, leastDamping);
    const { move } = found;
    const shares = move.map((speed, i) => (speed === 0 ? Infinity : (endOf(i, speed) - to[i]) / speed));
    const share = Math.min(1, ...shares);
    to = to.map((value, i) => (shares[i] <= share ? endOf(i, move[i]) : value + share * move[i]));
    step = to.map((value, i) => value - from[i]);
    free = share < 1 ? free.filter((i) => shares[i] > share) : [];
    reach -= share * Math.hypot(...move);
    damping = found.damping;
  }
  const saving = -step.reduce((sum, part, i) => sum + part * (2 * gradient[i] + dot(gram[i], step)), 0);
  return { to, length: Math.hypot(...step), damping, saving };
}
