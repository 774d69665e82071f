// Finds one piece of the boundary, as the fixed point of (1 + κ) asset = gain + κ cash at its nodes; see pasting.ts.
// κ = 0 is the paper's system A, which is the better conditioned until the drift outweighs the volatility, and κ = ∞
// its system B. The paper iterates node by node. Here Newton's method moves all nodes at once, on the log of the sides'
// ratio.

import type { QuadratureRule } from "../../math/legendre-rule.js";
import type { Boundary, Piece } from "./boundary.js";
import { eliminate } from "./elimination.js";
import { CASH_SLOPE, DEPTH, FIELDS, GAIN_SLOPE, INCOME_SLOPE, layOut, Sides, sidesAt } from "./pasting.js";
import { type Outlook, outlookFrom, TIME } from "./waits.js";

const MOST_STEPS = 16;
/** In reaches, or in the opening piece's logarithm. */
const [LONGEST_STEP, LONGEST_LAST_STEP] = [0.7, 0.1];

// Solves are synchronous, and share these, since allocating them would cost as much as using them.
let records = new Float64Array(0);
/** For each wait that ends in the piece: the reach then, and the basis's cardinals. */
let cardinals = new Float64Array(0);
let system = new Float64Array(0);
const sides = new Sides();

interface Equation {
  outlook: Outlook;
  reach: number;
  /** κ: the drift towards the boundary, over σ². */
  blend: number;
  firstRecord: number;
}

function equationsOf(boundary: Boundary, index: number, piece: Piece, rule: QuadratureRule): Equation[] {
  const { basis, period } = piece;
  const { size } = basis;
  const count = rule.nodes.length;
  const stride = (index + 2) * count * FIELDS;
  if (records.length < size * stride) records = new Float64Array(size * stride);
  if (cardinals.length < size * count * (size + 1)) cardinals = new Float64Array(size * count * (size + 1));
  if (system.length < size * (size + 1)) system = new Float64Array(size * (size + 1));
  return piece.values.map((_, node) => {
    const time = piece.timeAt(basis.nodes[node]);
    const outlook = outlookFrom(boundary.periods, index, time, piece.from);
    const firstRecord = node * stride;
    layOut(boundary, outlook, rule, records, firstRecord);
    for (let k = 0; k < count; k++) {
      const then = records[firstRecord + k * FIELDS + TIME];
      const at = (node * count + k) * (size + 1);
      cardinals[at] = period.reachAt(then);
      basis.cardinalsAt(piece.placeOf(then), cardinals, at + 1);
    }
    const blend = Math.max(period.drift + piece.climbAt(basis.nodes[node]), 0) / (period.sigma * period.sigma);
    return { outlook, reach: period.reachAt(time), blend, firstRecord };
  });
}

/** Writes one node's row of the Jacobian, and after it the log of the ratio. */
function linearise({ period, values, isOpening }: Piece, node: number, equation: Equation, count: number): void {
  const { outlook, blend, firstRecord } = equation;
  const size = values.length;
  for (let k = 0; k < count; k++) {
    const at = (node * count + k) * (size + 1);
    let value = 0;
    for (let j = 0; j < size; j++) value += cardinals[at + 1 + j] * values[j];
    records[firstRecord + k * FIELDS + DEPTH] = isOpening ? cardinals[at] * Math.exp(value) : value;
  }
  const depth = isOpening ? equation.reach * Math.exp(values[node]) : values[node];
  sidesAt(period.logTop - depth, outlook, count, records, firstRecord, sides);
  const left = (1 + blend) * sides.owed;
  const right = (1 + blend) * sides.credit + sides.gain + blend * sides.cash;
  const byIncome = (1 + blend) / (sides.isIncomeOwed ? left : right);
  const row = node * (size + 1);
  for (let j = 0; j < size; j++) system[row + j] = 0;
  for (let k = 0, record = firstRecord; k < count; k++, record += FIELDS) {
    const at = (node * count + k) * (size + 1) + 1;
    const byDepth =
      byIncome * records[record + INCOME_SLOPE] -
      (records[record + GAIN_SLOPE] + blend * records[record + CASH_SLOPE]) / right;
    const byValue = isOpening ? byDepth * records[record + DEPTH] : byDepth;
    for (let j = 0; j < size; j++) system[row + j] += byValue * cardinals[at + j];
  }
  const rightSlope = (1 + blend) * sides.creditSlope + sides.gainSlope + blend * sides.cashSlope;
  system[row + node] -= (isOpening ? depth : 1) * (sides.owedSlope / sides.owed - rightSlope / right);
  system[row + size] = Math.log(left / right);
}

/** Moves the piece, which follows the boundary's others in that period, until a step is under `lastStep`. */
export function collocate(
  boundary: Boundary,
  index: number,
  piece: Piece,
  rule: QuadratureRule,
  lastStep: number,
): boolean {
  const { values } = piece;
  const size = values.length;
  const equations = equationsOf(boundary, index, piece, rule);
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    for (let node = 0; node < size; node++) linearise(piece, node, equations[node], rule.nodes.length);
    eliminate(system, size);
    let longest = 0;
    let costliest = 0;
    for (let node = 0; node < size; node++) {
      const { reach } = equations[node];
      const step = Math.abs(system[node * (size + 1) + size]) / (piece.isOpening ? 1 : reach);
      longest = Math.max(longest, step);
      costliest = Math.max(costliest, (step * reach) / equations[size - 1].reach);
    }
    if (!(longest < Infinity)) return false;
    const damping = Math.min(1, LONGEST_STEP / longest);
    for (let node = 0; node < size; node++) values[node] -= damping * system[node * (size + 1) + size];
    // The earliest nodes matter least, and rounding moves them most.
    if (costliest < lastStep && longest < LONGEST_LAST_STEP) return true;
  }
  return false;
}
