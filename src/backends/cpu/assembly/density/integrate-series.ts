// The twin of shaders/density/integrate-series.wgsl. In the sum, the two lanes are the cash and the asset.

import { expLessOne, exponential, mulAdd, splat } from "../arithmetic/elementary";
import { pairAt, product, realOf, scaled, setPair, turn } from "../arithmetic/pairs";
import { Span } from "../generated/kernels";
import { borrow, realAt, recordAt, setReal } from "../memory";

/** Fills a table with exp(iθy) at each frequency θ, by doubling. */
function fillWaves(table: usize, count: i32, nodes: i32, node: f64, offset: f64): void {
  setPair(table, 0, f64x2(1, 0));
  for (let filled = 1; filled < count; filled *= 2) {
    const jump = turn((2 * Math.PI * (f64((filled * i32(node)) & (nodes - 1)) + filled * offset)) / nodes);
    for (let k = 0; k < min(filled, count - filled); k++) setPair(table, filled + k, product(pairAt(table, k), jump));
  }
}

export function integrateSeries(
  items: i32,
  nodes: i32,
  terms: i32,
  density: usize,
  spans: usize,
  results: usize,
): void {
  const upperWaves = borrow(usize(terms) << 5);
  const lowerWaves = upperWaves + (usize(terms) << 4);
  for (let item = 0; item < items; item++) {
    const span = recordAt<Span>(spans, item);
    const series = density + (usize(i32(span.run) * nodes) << 2);
    const width = span.toNode - span.fromNode + (span.toOffset - span.fromOffset);
    const rates = f64x2(span.cashRate, span.assetRate);
    fillWaves(upperWaves, terms, nodes, span.toNode, span.toOffset);
    fillWaves(lowerWaves, terms, nodes, span.fromNode, span.fromOffset);
    const falls = f64x2.neg(exponential(scaled(-width, rates)));
    const means = v128.bitselect(splat(width), f64x2.div(f64x2.neg(expLessOne), rates), f64x2.eq(rates, splat(0)));
    let sum = splat(0);
    for (let k = terms - 1; k > 0; k--) {
      const upper = product(pairAt(series, k), pairAt(upperWaves, k));
      const lower = product(pairAt(series, k), pairAt(lowerWaves, k));
      const along = mulAdd(falls, splat(realOf(lower)), splat(realOf(upper)));
      const across = mulAdd(falls, v128.shuffle<f64>(lower, lower, 1, 1), v128.shuffle<f64>(upper, upper, 1, 1));
      const frequency = splat((2 * Math.PI * k) / nodes);
      const norm = mulAdd(rates, rates, f64x2.mul(frequency, frequency));
      sum = f64x2.add(sum, f64x2.div(mulAdd(along, rates, f64x2.mul(across, frequency)), norm));
    }
    const total = mulAdd(splat(realAt(series, 0)), means, scaled(2, sum));
    setReal(results, i32(span.result), span.cash * realOf(total) - span.asset * f64x2.extract_lane(total, 1));
    span.result += 1;
  }
}
