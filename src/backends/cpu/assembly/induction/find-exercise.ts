// The twin of shaders/induction/find-exercise.wgsl.

import {
  CUT_NODES,
  CUT_STEPS,
  Cut,
  DOWNWARD_SEARCH,
  Induction,
  InductionStep,
  Region,
  RIPPLE_NODES,
  SMOOTHING_REACH,
  UPWARD_SEARCH,
} from "../generated/kernels";
import { borrow, realAt, recordAt, setReal } from "../memory";
import { dampedPayoff, dampingWeight, placeOf } from "./induction";

const BEFORE: i32 = CUT_NODES / 2 - 1;

function gainAt(payoffs: usize, values: usize, node: i32): f64 {
  return realAt(payoffs, node) - realAt(values, node);
}

const SMOOTHING: usize = memory.data<f64>([1, 4, 10, 20, 31, 40, 44, 40, 31, 20, 10, 4, 1]);

function isSure(payoffs: usize, values: usize, nodes: i32, node: i32, wanted: bool): bool {
  if (gainAt(payoffs, values, node) > 0 !== wanted) return false;
  for (let centre = node; centre > node - RIPPLE_NODES; centre--) {
    let sum: f64 = 0;
    for (let tap = 0; tap <= 2 * SMOOTHING_REACH; tap++) {
      sum += realAt(SMOOTHING, tap) * gainAt(payoffs, values, (centre + SMOOTHING_REACH - tap) & (nodes - 1));
    }
    if (sum > 0 !== wanted) return false;
  }
  return true;
}

/** The highest node, from `top` down, at which exercise surely gains or surely does not. −1 for none. */
function searchDown(payoffs: usize, values: usize, nodes: i32, top: i32, wanted: bool): i32 {
  for (let node = top; node >= SMOOTHING_REACH + RIPPLE_NODES; node--) {
    if (isSure(payoffs, values, nodes, node, wanted)) return node;
  }
  return -1;
}

/** The last node that gains, under the lowest at which exercise surely does not. −1 for none. */
function searchUp(payoffs: usize, values: usize, nodes: i32, top: i32): i32 {
  let node = min(SMOOTHING_REACH + RIPPLE_NODES, top);
  while (node < top && !isSure(payoffs, values, nodes, node, false)) node++;
  while (node >= 0 && !(gainAt(payoffs, values, node) > 0)) node--;
  return node;
}

/** Writes the root of the polynomial through these values, which fall through 0 in their middle cell. */
function solve(divided: usize, cut: Cut): void {
  const drop = realAt(divided, BEFORE) - realAt(divided, BEFORE + 1);
  let offset = min(max(realAt(divided, BEFORE) / max(drop, 1e-300), 0), 1);
  for (let order = 1; order < CUT_NODES; order++) {
    for (let i = CUT_NODES - 1; i >= order; i--) {
      setReal(divided, i, (realAt(divided, i) - realAt(divided, i - 1)) / order);
    }
  }

  let low: f64 = 0;
  let high: f64 = 1;
  let slope: f64 = 0;
  for (let turn = 0; turn < CUT_STEPS; turn++) {
    let value: f64 = 0;
    slope = 0;
    for (let i = CUT_NODES - 1; i >= 0; i--) {
      const distance = offset - (i - BEFORE);
      slope = slope * distance + value;
      value = value * distance + realAt(divided, i);
    }
    if (value > 0) low = offset;
    else high = offset;
    const newton = offset - value / min(slope, -1e-300);
    offset = newton >= low - 1e-6 && newton <= high + 1e-6 ? newton : 0.5 * (low + high);
  }
  cut.offset = offset;
  cut.slope = abs(slope);
}

/** A node of −1 stands for the lower edge of the window. */
function cutAfter(
  node: i32,
  sign: f64,
  induction: Induction,
  nodes: i32,
  payoffs: usize,
  values: usize,
  cut: Cut,
): f64 {
  cut.dates += 1;
  cut.node = max(node, 0);
  cut.offset = 0;
  cut.slope = 0;
  if (node >= 0) {
    const gains = borrow(CUT_NODES * 8);
    for (let i = 0; i < CUT_NODES; i++)
      setReal(gains, i, sign * gainAt(payoffs, values, (node - BEFORE + i) & (nodes - 1)));
    solve(gains, cut);
  }
  cut.place = placeOf(induction, nodes, cut.node + cut.offset);
  cut.payoff = dampedPayoff(induction, cut.place);
  cut.weight = dampingWeight;
  return cut.place;
}

export function findExercise(
  items: i32,
  nodes: i32,
  _terms: i32,
  _rule: i32,
  inductions: usize,
  steps: usize,
  allPayoffs: usize,
  allValues: usize,
  cuts: usize,
  regions: usize,
): void {
  for (let item = 0; item < items; item++) {
    const induction = recordAt<Induction>(inductions, item);
    const payoffs = allPayoffs + usize(item * nodes) * 8;
    const values = allValues + usize(item * nodes) * 8;
    const date = i32(induction.firstStep + recordAt<Cut>(cuts, 2 * item).dates);

    const step = recordAt<InductionStep>(steps, date);
    const top = i32(induction.topNode);
    let upper = step.search === DOWNWARD_SEARCH ? searchDown(payoffs, values, nodes, top, true) : -1;
    if (step.search === UPWARD_SEARCH) upper = searchUp(payoffs, values, nodes, top);
    let lower = step.isBounded === 1 ? searchDown(payoffs, values, nodes, upper, false) : -1;
    while (upper >= 0 && upper < top && gainAt(payoffs, values, upper + 1) > 0) upper++;
    while (lower >= 0 && lower < top && !(gainAt(payoffs, values, lower + 1) > 0)) lower++;

    const region = recordAt<Region>(regions, date);
    region.lower = cutAfter(lower, -1, induction, nodes, payoffs, values, recordAt<Cut>(cuts, 2 * item));
    region.upper = cutAfter(upper, 1, induction, nodes, payoffs, values, recordAt<Cut>(cuts, 2 * item + 1));
  }
}
