// The twin of shaders/induction/cut-series.wgsl.

import { splat } from "../arithmetic/elementary";
import { byConstant, conjugate, pairAt, product, scaled, setPair, timesI, twiddled } from "../arithmetic/pairs";
import { COS_RULE, Cut, MOVING_GRID_RULE } from "../generated/kernels";
import { borrow, recordAt } from "../memory";
import { CARRIED, cutPhases, fillPhases, isAtEdge, pack, phaseAt, termAt } from "./induction";

/** Each coefficient over i. The phase at the mirror of k is that at `half` over that at k, so one table serves both. */
function fillEnds(series: usize, nodes: i32, isCos: bool, roots: usize, lower: Cut, upper: Cut): void {
  const half = nodes >> 1;
  const quarter = nodes >> 2;
  const tables = borrow(usize(half) * 16);
  let lowerAt = cutPhases(tables, quarter, nodes, roots, lower);
  let upperAt = cutPhases(tables + usize(quarter) * 16, quarter, nodes, roots, upper);
  const lowerStride: usize = isAtEdge(lower) ? 0 : 16;
  const upperStride: usize = isAtEdge(upper) ? 0 : 16;
  const lowerLast = conjugate(phaseAt(half, nodes, roots, i32(lower.node), lower.offset));
  const upperLast = conjugate(phaseAt(half, nodes, roots, i32(upper.node), upper.offset));
  const perTurn = (isCos ? -0.5 : 0.5) / Math.PI;
  // COS's window adds 2 at odd frequencies.
  const odd = f64x2(isCos ? 2 : 0, 0);
  let window = odd;
  let counts = f64x2(1, 1 - half);
  for (let to = series + 16, mirror = series + usize(half - 1) * 16; to < mirror; to += 16, mirror -= 16) {
    lowerAt += lowerStride;
    upperAt += upperStride;
    const weights = f64x2.div(splat(perTurn), counts);
    const lowerPhase = v128.load(lowerAt);
    const upperPhase = v128.load(upperAt);
    v128.store(
      to,
      f64x2.mul(v128.shuffle<f64>(weights, weights, 0, 0), f64x2.add(f64x2.sub(upperPhase, lowerPhase), window)),
    );
    const ends = f64x2.sub(byConstant(upperPhase, upperLast), f64x2.sub(byConstant(lowerPhase, lowerLast), window));
    v128.store(mirror, f64x2.mul(v128.shuffle<f64>(weights, weights, 1, 1), ends));
    window = v128.xor(window, odd);
    counts = f64x2.add(counts, splat(1));
  }
}

function packEnds(series: usize, half: i32, roots: usize): void {
  for (
    let at = series + 16, mirror = series + usize(half - 1) * 16, root = roots + 16;
    at < mirror;
    at += 16, mirror -= 16, root += 16
  ) {
    const own = v128.load(at);
    const other = v128.load(mirror);
    const even = timesI(f64x2.add(own, other));
    const odd = twiddled(f64x2.sub(other, own), root);
    v128.store(at, f64x2.add(even, odd));
    v128.store(mirror, conjugate(f64x2.sub(even, odd)));
  }
}

function indicatorSeries(series: usize, nodes: i32, isCos: bool, roots: usize, lower: Cut, upper: Cut): void {
  fillEnds(series, nodes, isCos, roots, lower, upper);
  packEnds(series, nodes >> 1, roots);
  // These two are their own mirrors.
  const share = (upper.node - lower.node + (upper.offset - lower.offset)) / nodes;
  setPair(series, 0, splat(isCos ? 0.5 - share : share));
  const quarter = nodes >> 2;
  const ends = f64x2.sub(
    phaseAt(quarter, nodes, roots, i32(upper.node), upper.offset),
    phaseAt(quarter, nodes, roots, i32(lower.node), lower.offset),
  );
  setPair(series, quarter, conjugate(scaled((isCos ? -1 : 1) / (Math.PI * quarter), timesI(ends))));
}

function movedSeries(series: usize, nodes: i32, roots: usize, terms: usize, upper: Cut): void {
  const half = nodes >> 1;
  fillPhases(series, half, nodes, roots, 0, -upper.offset);
  for (let k = 0; k < half; k++) setPair(series, k, product(pairAt(series, k), v128.load(termAt(terms, k) + CARRIED)));
  pack(series, half, roots);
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
  }
}
