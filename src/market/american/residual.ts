// Any boundary gives a value W, the European plus the premium's integral, which solves the pricing equation above that
// boundary. By the maximum principle, W is no further from the value of exercising there than it ever is from the
// payoff on the boundary. Exercising at the best boundary instead adds slope² / (2 × curvature), both of W less the
// payoff. So the error is measured, whatever became of the iteration.

import type { QuadratureRule } from "../../math/legendre-rule.js";
import type { Boundary, Piece } from "./boundary.js";
import { DEPTH, FIELDS, layOut, Sides, sidesAt } from "./pasting.js";
import type { Period } from "./period.js";
import { outlookFrom, TIME } from "./waits.js";

/** Covers the peaks between the times that are looked at. */
const SAFETY = 3;
/** In reaches. No true boundary is nearer its top. */
const LEAST_DEPTH = 0.3;

/** Of the value on the boundary, and of its slope in ln S. */
export interface Miss {
  value: number;
  slope: number;
}

let records = new Float64Array(0);
const sides = new Sides();

/** S² × gamma just above the boundary. */
export function curvatureAt(period: Period, time: number, depth: number): number {
  return (2 * period.gainAt(Math.max(depth, LEAST_DEPTH * period.reachAt(time)))) / (period.sigma * period.sigma);
}

export function missAt(boundary: Boundary, index: number, piece: Piece, time: number, rule: QuadratureRule): Miss {
  const { period } = piece;
  const length = (index + 2) * rule.nodes.length * FIELDS;
  if (records.length < length) records = new Float64Array(length);
  const outlook = outlookFrom(boundary.periods, index, time, piece.from);
  const depth = piece.depthAt(time);
  layOut(boundary, outlook, rule, records, 0);
  for (let at = 0; at < rule.nodes.length * FIELDS; at += FIELDS)
    records[at + DEPTH] = piece.depthAt(records[at + TIME]);
  sidesAt(period.logTop - depth, outlook, rule.nodes.length, records, 0, sides);
  const asset = sides.owed - sides.credit;
  const slope = Math.abs(asset - sides.gain);
  const forgone = (slope * slope) / (2 * curvatureAt(period, time, depth));
  const value = Math.abs(asset - sides.cash) + forgone + Number.EPSILON * sides.owed;
  return { value: SAFETY * value, slope: SAFETY * slope };
}

/** The worst miss along the piece that comes next. The rules must be finer than the one that it was solved with. */
export function residualOf(
  boundary: Boundary,
  index: number,
  piece: Piece,
  rule: QuadratureRule,
  endRule: QuadratureRule,
): Miss {
  const { nodes } = piece.basis;
  const worst = missAt(boundary, index, piece, piece.to, endRule);
  for (let node = 0; node < nodes.length; node++) {
    const before = node > 0 ? nodes[node - 1] : piece.isOpening ? 0.6 * nodes[0] : 0;
    const miss = missAt(boundary, index, piece, piece.timeAt((before + nodes[node]) / 2), rule);
    worst.value = Math.max(worst.value, miss.value);
    worst.slope = Math.max(worst.slope, miss.slope);
  }
  return worst;
}
