// How a lattice lies. Sampling a kink errs by its transform at the lattice's dual points, and that transform is
// concentrated along the kink's normal. So the error is small if no dual point lies near any normal.

import { Matrix, QrDecomposition } from "ml-matrix";
import { dot } from "../../math/statistics.js";
import { axesOf, type BasketProblem } from "./problem.js";

export interface Orientation {
  /** The lattice's axes, as unit vectors among the independent motions. */
  axes: readonly (readonly number[])[];
  /** On each axis, where a node lies as a share of the spacing at maturity. */
  shifts: readonly number[];
  /** How far the nodes move from one date to the next, likewise. The errors of neighbouring dates then tend to cancel. */
  strides: readonly number[];
}

const CANDIDATES = 24;
const LEAST_STRIDE = 0.2;
/** Dual points are looked for this many cells along a normal. */
const DEPTH = 16;
/** A kink is taken to be flat over about this share of the window. */
const FLAT_SHARE = 1 / 25;

/** A number in [0, 1) that depends on nothing but its index, so that every call gives the same bits. */
function scattered(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

const drawn = new Map<number, Orientation[]>();

/** Each level of refinement has its own, so that the errors of two levels are unrelated. */
function candidatesFor(count: number, level: number): Orientation[] {
  const key = 8 * level + count;
  let index = key * 2 ** 12;
  const vector = (): number[] => Array.from({ length: count }, () => scattered(index++));
  const draw = (): Orientation => {
    const entries = new Matrix(Array.from({ length: count }, vector)).sub(1 / 2);
    return {
      axes: new QrDecomposition(entries).orthogonalMatrix.to2DArray(),
      shifts: vector(),
      strides: vector().map((share) => LEAST_STRIDE + (1 - 2 * LEAST_STRIDE) * share),
    };
  };
  const candidates = drawn.get(key) ?? Array.from({ length: CANDIDATES }, draw);
  drawn.set(key, candidates);
  return candidates;
}

/** Of the payoff's kinks: at the strike, and where two assets change places. A sum's is curved, and is taken at its middle. */
function normalsOf({ payoff, sigma, factors, dates }: BasketProblem): number[][] {
  const loadings = factors.shares.map((shares, asset) => shares.map((share) => share * sigma[asset]));
  const { amounts } = dates[dates.length - 1];
  const normals =
    payoff === "sum"
      ? [
          loadings[0].map((_, motion) =>
            dot(
              amounts,
              loadings.map((loading) => loading[motion]),
            ),
          ),
        ]
      : loadings.flatMap((own, asset) => [
          own,
          ...loadings.slice(0, asset).map((other) => own.map((x, k) => x - other[k])),
        ]);
  return normals.filter((normal) => dot(normal, normal) > 0);
}

/** About the error that a flat kink with this normal leaves, in any fixed unit. */
function aliasingOf(normal: readonly number[], nodes: number): number {
  const length = dot(normal, normal);
  const longest = Math.max(...normal.map(Math.abs));
  const sharpness = (2 * Math.PI * FLAT_SHARE * nodes) ** 2;
  let sum = 0;
  for (let cells = 1; cells <= DEPTH; cells++) {
    let [along, whole] = [0, 0];
    for (const part of normal) {
      const nearest = Math.round((cells * part) / longest);
      along += nearest * part;
      whole += nearest * nearest;
    }
    sum += 1 / (whole * (1 + sharpness * (whole - (along * along) / length)) ** 2);
  }
  return sum * Math.sqrt(length);
}

/** The best of the level's candidates, for a lattice of this many nodes an axis. */
export function orientationFor(problem: BasketProblem, level: number, nodes: number): Orientation {
  const normals = normalsOf(problem);
  const candidates = candidatesFor(axesOf(problem), level);
  const errors = candidates.map(({ axes }) =>
    normals.reduce(
      (sum, normal) =>
        sum +
        aliasingOf(
          axes.map((axis) => dot(axis, normal)),
          nodes,
        ),
      0,
    ),
  );
  return candidates[Math.max(errors.indexOf(Math.min(...errors)), 0)];
}
