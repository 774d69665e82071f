// First guesses at a piece of the boundary.

import { type Boundary, Piece } from "./boundary.js";
import type { Period } from "./period.js";

/** Newton's method finds this few nodes from a rough guess, and they start the rest. */
export const SEED_SIZE = 3;
/** In reaches: how a boundary leaves r/q, and the fastest that one falls after a change of rates. */
const PARABOLIC_DEPTH = 0.64;

/**
 * ln(depth / reach), by its limit at expiry: the strike is √ln(σ² / (8π τ gain²)) deviations away, unless r/q is
 * further.
 */
function atOpening(period: Period): (time: number) => number {
  return (time) => {
    const reach = period.reachAt(time);
    const odds = period.sigma ** 2 / (8 * Math.PI * time * period.gainAt(2 * reach) ** 2);
    const deviations = Math.sqrt(Math.log(1.5 + odds));
    return Math.log(Math.max(deviations + period.logTop / reach, PARABOLIC_DEPTH));
  };
}

/**
 * Where exercise earns more than in the later period, the boundary climbs until the time value left there is used up.
 */
function afterChange({ periods, pieces }: Boundary, index: number): (time: number) => number {
  const [period, later] = [periods[index], periods[index - 1]];
  const laterDepth = pieces[index - 1][pieces[index - 1].length - 1].depthAt(later.length);
  const depth = Math.max(period.logTop - later.logTop + laterDepth, 0);
  const climb = PARABOLIC_DEPTH * (Math.sqrt(period.gainAt(depth) / later.gainAt(laterDepth)) - 1);
  return (time) => Math.max(depth - climb * period.reachAt(time), PARABOLIC_DEPTH * period.reachAt(time));
}

/** Carries on along the end of the last piece. */
function afterPiece(last: Piece): (time: number) => number {
  const { period, to } = last;
  const before = last.timeAt(0.9);
  const depth = last.depthAt(to);
  const slope = (depth - last.depthAt(before)) / (period.reachAt(to) - period.reachAt(before));
  return (time) => {
    const reach = period.reachAt(time);
    return Math.max(depth + slope * (reach - period.reachAt(to)), Math.min(depth, PARABOLIC_DEPTH * reach));
  };
}

export function seedOf(boundary: Boundary, index: number, from: number, to: number): Piece {
  const last = boundary.pieces[index].at(-1);
  const piece = new Piece(boundary.periods[index], index === 0 && !last, from, to, SEED_SIZE);
  const valueAt = last ? afterPiece(last) : index === 0 ? atOpening(piece.period) : afterChange(boundary, index);
  for (const node of piece.basis.nodes) piece.values.push(valueAt(piece.timeAt(node)));
  return piece;
}
