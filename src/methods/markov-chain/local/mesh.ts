// Nodes that are even in a stretched coordinate, which gathers them at the spot and at each barrier.

import { KERNEL_INTEGERS } from "../../../backends/kernels/catalogue.js";
import { maturityOf } from "../../../contracts/dated.js";
import { accrued } from "../../../market/curve.js";
import { bisect } from "../../../math/bisect.js";
import type { Mesh, Purpose } from "../chain.js";
import { growthOf } from "../forward.js";
import { exercisesOften, finestSpreadOf } from "../schedule.js";
import { layerOf } from "../unseen.js";
import type { Dynamics } from "./dynamics.js";

const { EDGE_REACH, MATRIX_TILE } = KERNEL_INTEGERS;

/** Adds nodes within `narrow` of a place, and ever fewer out to `wide`. */
interface Focus {
  place: number;
  narrow: number;
  wide: number;
}

interface Stretch {
  /** About how far from the spot the nodes stay even. */
  width: number;
  foci: Focus[];
  least: number;
  most: number;
}

export interface LocalMesh extends Mesh {
  /** The position of any node, with those that the stencils see beyond the ends. */
  positionOf(node: number): number;
}

/** The nodes are even over so many spreads: those of the whole life at the spot, and those of the shortest step at a barrier. */
const [SPOT_SPREADS, BARRIER_SPREADS] = [2, 3];
/** Of the width. Frequent exercise leaves a kink, which costs a price most where it lies beside the spot. */
const EXERCISE_SHARE = 1 / 12;
/** That focus is no wider than so many of an American's boundary layers. */
const FOCUS_LAYERS = 4;
const [LEAST_WIDTH, MOST_WIDTH] = [1e-5, 1];
/** Nothing lies further from the spot than this, as a logarithm. */
const FURTHEST = 300;
/** Its sinh passes the furthest node over the least width. */
const WIDEST_ANGLE = 24;

/** The distance that the log-return moves about once in this time, from a place. */
function spreadOver(time: number, y: number, dynamics: Dynamics, carry: number): number {
  const { variance, drift, activityAt } = dynamics.lawAt(y);
  let spread = MOST_WIDTH;
  const movesOf = (distance: number): number =>
    time * (variance / distance ** 2 + activityAt(distance) + (carry + Math.abs(drift)) / distance / 2);
  while (spread > LEAST_WIDTH && movesOf(spread) < 1) spread /= Math.SQRT2;
  return spread;
}

/** Without jumps, a short life ends long before the asset is a negligible part of any strike. */
function diffusionReach(dynamics: Dynamics, maturity: number, carry: number, depth: number, from: number): number {
  for (let reach = from; !dynamics.jumps && reach < depth; reach *= Math.SQRT2) {
    const ends = [dynamics.at(-reach), dynamics.at(reach)];
    const [variance, premium] = [
      Math.max(...ends.map((end) => end.variance)),
      Math.max(...ends.map((end) => Math.abs(end.premium))),
    ];
    if (carry + maturity * (variance / 2 + premium) + Math.sqrt(2 * depth * variance * maturity) < reach) return reach;
  }
  return Infinity;
}

export function planStretch({ path, logStrikes, isBackward, depth }: Purpose, dynamics: Dynamics): Stretch {
  const { times, rate, dividendYield } = path.terms;
  const maturity = maturityOf(path.terms);
  const growth = growthOf(path, false);
  const carry = times.reduce(
    (most, time) => Math.max(most, Math.abs(accrued(rate, time) - accrued(dividendYield, time) + growth * time)),
    0,
  );
  const width = SPOT_SPREADS * spreadOver(maturity, 0, dynamics, carry / maturity);

  const barriers = [path.lower + (growth * maturity) / 2, path.upper].filter(Number.isFinite);
  // Below this the asset is worth too little to matter, and it has too small a chance of passing its inverse.
  const floor = Math.min(0, ...logStrikes, ...barriers) - Math.abs(growth * maturity) - depth - carry;
  const bottom = dynamics.defaultsAtZero ? Math.min(floor, -dynamics.depthOfCap) : floor;
  const reach = diffusionReach(dynamics, maturity, carry, depth, 8 * width);
  const [least, most] = [Math.max(bottom, -reach, -FURTHEST), Math.min(depth + carry, reach, FURTHEST)];

  const foci = barriers
    .filter((place) => place > least && place < most)
    .map((place) => {
      const spread = finestSpreadOf(path, (time) => spreadOver(time, place, dynamics, carry / maturity));
      const narrow = BARRIER_SPREADS * spread + Math.abs(growth * maturity) / 2;
      return { place, narrow, wide: Math.max(narrow, Math.hypot(width, place)) };
    });
  if (isBackward && exercisesOften(path.terms)) {
    const layer = path.terms.isAmerican ? layerOf(dynamics.lawAt(0), path.terms) : Infinity;
    // A layer thinner than the chance that may be lost holds no value that matters.
    const narrow =
      layer > Math.exp(-depth) ? Math.min(EXERCISE_SHARE * width, FOCUS_LAYERS * layer) : EXERCISE_SHARE * width;
    foci.push({ place: 0, narrow, wide: width });
  }
  return { width, foci, least, most };
}

export function stretched({ width, foci }: Stretch, y: number): number {
  let s = Math.asinh(y / width);
  for (const { place, narrow, wide } of foci) s += Math.asinh((y - place) / narrow) - Math.asinh((y - place) / wide);
  return s;
}

/** With the state of default. */
export function nodesOf(stretch: Stretch, step: number): number {
  const cells = (stretched(stretch, stretch.most) - stretched(stretch, stretch.least)) / step;
  return MATRIX_TILE * Math.ceil((cells + 4) / MATRIX_TILE);
}

/** The spot is a node. Node 0 is default. */
export function meshOf(stretch: Stretch, step: number): LocalMesh {
  const origin = stretched(stretch, 0);
  const spotNode = 1 + Math.ceil((origin - stretched(stretch, stretch.least)) / step);
  const nodes = nodesOf(stretch, step);
  const smoothPlaceOf = (y: number): number => spotNode + (stretched(stretch, y) - origin) / step;
  const all = Float64Array.from({ length: nodes + 2 * EDGE_REACH }, (_, index) => {
    const isShort = (angle: number): boolean => smoothPlaceOf(stretch.width * Math.sinh(angle)) < index - EDGE_REACH;
    return stretch.width * Math.sinh(bisect(isShort, -WIDEST_ANGLE, WIDEST_ANGLE));
  });
  const positions = all.slice(EDGE_REACH, -EDGE_REACH);
  positions[0] = -Infinity;
  return {
    positions,
    positionOf: (node) => all[node + EDGE_REACH],
    placeOf: (y) => (y <= positions[1] ? -Infinity : y >= positions[nodes - 1] ? Infinity : smoothPlaceOf(y)),
  };
}
