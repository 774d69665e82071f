// The twin of shaders/induction/cut-series.wgsl.

import { pairAt, product, scaled, setPair, timesI } from "../arithmetic/pairs";
import { COS_RULE, Cut, MOVING_GRID_RULE } from "../generated/kernels";
import { borrow, recordAt } from "../memory";
import { CARRIED, fillCutPhases, fillPhases, pack, termAt } from "./induction";

function indicatorSeries(series: usize, nodes: i32, isCos: bool, roots: usize, lower: Cut, upper: Cut): void {
  const half = nodes >> 1;
  const lowerPhases = borrow(usize(half) * 16);
  fillCutPhases(lowerPhases, half, nodes, roots, lower);
  fillCutPhases(series, half, nodes, roots, upper);
  const share = (upper.node - lower.node + (upper.offset - lower.offset)) / nodes;
  setPair(series, 0, f64x2(isCos ? 0.5 - share : share, 0));
  const perTurn = (isCos ? -0.5 : 0.5) / Math.PI;
  // COS's window adds 2 at odd frequencies.
  const odd = f64x2(isCos ? 2 : 0, 0);
  let window = odd;
  for (let k = 1; k < half; k++, window = v128.xor(window, odd)) {
    const ends = f64x2.add(f64x2.sub(pairAt(series, k), pairAt(lowerPhases, k)), window);
    setPair(series, k, scaled(perTurn / k, timesI(ends)));
  }
}

function movedSeries(series: usize, nodes: i32, roots: usize, terms: usize, upper: Cut): void {
  const half = nodes >> 1;
  fillPhases(series, half, nodes, roots, 0, -upper.offset);
  for (let k = 0; k < half; k++) setPair(series, k, product(pairAt(series, k), v128.load(termAt(terms, k) + CARRIED)));
}

export function cutSeries(
  items: i32,
  nodes: i32,
  count: i32,
  rule: i32,
  cuts: usize,
  roots: usize,
  terms: usize,
  packed: usize,
): void {
  for (let run = 0; run < items / (nodes >> 2); run++) {
    const series = packed + usize(run * nodes) * 8;
    const upper = recordAt<Cut>(cuts, 2 * run + 1);
    if (rule === MOVING_GRID_RULE) movedSeries(series, nodes, roots, termAt(terms, run * count), upper);
    else indicatorSeries(series, nodes, rule === COS_RULE, roots, recordAt<Cut>(cuts, 2 * run), upper);
    pack(series, nodes >> 1, roots);
  }
}
