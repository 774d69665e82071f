// The first two derivatives of a basket's price in one input, over the contract's scale, with their errors.

import { dot } from "../../math/statistics.js";
import type { BasketProblem } from "../../methods/basket/problem.js";
import { type Bench, type Estimate, nodesAt, Refinement, type Sample } from "../../methods/basket/refinement.js";
import type { Bump } from "./bumps.js";

export interface Slope extends Estimate {
  /** The parts of the error that no finer lattice would lessen, and that only more digits would. */
  fixed: number;
  rounding: number;
}

/** Lattices, and how to read from them a first and a second derivative. */
export interface SlopeSource {
  refinement: Refinement;
  read(): [first: Slope, second: Slope];
}

/** A derivative of the density is as smooth as the density. A difference samples a kink's derivatives, which are rougher. */
const [READ_ORDER, DIFFERENCE_ORDER] = [2, 1];
/** A step is this many of a bump's sizes, over the nodes on an axis. So its own error shrinks with the lattice's, and is seen with it. */
const STEP_NODES = 5;

function slopeOf({ value, error }: Estimate, fixed: number, rounding: number): Slope {
  return { value, error: error + fixed + rounding, fixed: fixed + rounding, rounding };
}

/** In a share of one spot, from the price's own lattices. There is none unless the asset can move while the others stay. */
export function spotSource(
  refinement: Refinement,
  { factors, sigma }: BasketProblem,
  asset: number,
): SlopeSource | undefined {
  const move = factors.isolating[asset]?.map((part) => part / sigma[asset]);
  if (!move) return undefined;
  const directionIn = ({ lattice }: Sample): number[] => lattice.orientation.axes.map((axis) => dot(axis, move));
  const slopeIn = ([sample]: Sample[]): number => dot(sample.reading.gradient, directionIn(sample));
  const bendIn = ([sample]: Sample[]): number => {
    const direction = directionIn(sample);
    return (
      dot(
        sample.reading.hessian.map((row) => dot(row, direction)),
        direction,
      ) - slopeIn([sample])
    );
  };
  const read = (): [Slope, Slope] => {
    const [{ lattice, rounding, omitted }] = refinement.levels[refinement.levels.length - 1];
    const length = Math.hypot(...move);
    const sharpness = length / Math.sqrt(lattice.layers[0].stage.time);
    const [, ofSlope, ofBend] = lattice.window.errors;
    const fixed = length * ofSlope + sharpness * omitted;
    return [
      slopeOf(refinement.estimateOf(slopeIn, READ_ORDER), fixed, sharpness * rounding),
      slopeOf(
        refinement.estimateOf(bendIn, READ_ORDER),
        fixed + length ** 2 * ofBend + sharpness ** 2 * omitted,
        sharpness * (1 + sharpness) * rounding,
      ),
    ];
  };
  return { refinement, read };
}

/** From central differences on lattices of their own. */
export function bumpSource(
  problem: BasketProblem,
  { size, tailSize, movedBy }: Bump,
  bench: Bench,
  work: number,
): SlopeSource {
  const stepFor = (nodes: number): number => (size * STEP_NODES) / nodes;
  const stepAt = (level: number): number => stepFor(nodesAt(problem, level));
  const refinement = new Refinement(problem, bench, work, (nodes) =>
    [-1, 0, 1].map((sign) => movedBy(sign * stepFor(nodes))),
  );
  const combined = (weights: number[], power: number): Estimate =>
    refinement.estimateOf(
      (samples, level) =>
        dot(
          weights,
          samples.map(({ reading }) => reading.value),
        ) /
        stepAt(level) ** power,
      DIFFERENCE_ORDER,
    );
  const read = (): [Slope, Slope] => {
    const level = refinement.levels.length - 1;
    const [step, [, { lattice, rounding, omitted }]] = [stepAt(level), refinement.levels[level]];
    const fixedAt = (order: number): number => lattice.window.errors[0] / tailSize ** order + omitted / size ** order;
    const [first, second] = [combined([-1 / 2, 0, 1 / 2], 1), combined([1, -2, 1], 2)];
    // A kink within a step leaves the first difference steady but wrong. It shows as a second that does not settle.
    const atKink = (step * second.error) / 2;
    return [
      slopeOf({ ...first, error: first.error + atKink }, fixedAt(1), rounding / step),
      slopeOf(second, fixedAt(2), (4 * rounding) / step ** 2),
    ];
  };
  return { refinement, read };
}
