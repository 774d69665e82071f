// The twin of shaders/induction/induction.wgsl and real-series.wgsl.

import { expLessOne, exponential, mulAdd, splat } from "../arithmetic/elementary";
import { conjugate, pairAt, product, realOf, scaled, setPair, timesI, turn } from "../arithmetic/pairs";
import { Cut, Induction, InductionTerm } from "../generated/kernels";
import { recordAt } from "../memory";

// Where each complex number lies in an InductionTerm.
export const EXPONENT: usize = offsetof<InductionTerm>("exponentRe");
export const FACTOR: usize = offsetof<InductionTerm>("factorRe");
export const GROWTH: usize = offsetof<InductionTerm>("growthRe");
export const VALUE: usize = offsetof<InductionTerm>("valueRe");
export const CARRIED: usize = offsetof<InductionTerm>("carriedRe");

export function termAt(terms: usize, index: i32): usize {
  return changetype<usize>(recordAt<InductionTerm>(terms, index));
}

export function frequencyStep(induction: Induction): f64 {
  return (2 * Math.PI) / induction.period;
}

export function stepExponent(term: usize, iu: v128, length: f64, carry: f64, interest: f64): v128 {
  return f64x2.sub(mulAdd(v128.load(term + EXPONENT), splat(length), scaled(carry, iu)), f64x2(interest, 0));
}

export function placeOf(induction: Induction, nodes: i32, node: f64): f64 {
  return induction.lower + node * (induction.period / nodes);
}

/** The damping at the place last given to `dampedPayoff`. */
export let dampingWeight: f64 = 0;

export function dampedPayoff(induction: Induction, x: f64): f64 {
  dampingWeight = realOf(exponential(f64x2(induction.damping * x, x)));
  return -dampingWeight * f64x2.extract_lane(expLessOne, 1);
}

/** Fills a table with exp(−i u y) for the first `count` frequencies, where y is `node` + `offset` cells. */
export function fillPhases(table: usize, count: i32, nodes: i32, roots: usize, node: i32, offset: f64): void {
  setPair(table, 0, f64x2(1, 0));
  // By doubling, which costs each entry one product and only a few roundoffs.
  for (let filled = 1; filled < count; filled *= 2) {
    const whole = pairAt(roots, (filled * node) & (nodes - 1));
    const jump = conjugate(product(whole, turn((2 * Math.PI * filled * offset) / nodes)));
    for (let k = 0; k < filled; k++) setPair(table, filled + k, product(pairAt(table, k), jump));
  }
}

export function fillCutPhases(table: usize, count: i32, nodes: i32, roots: usize, cut: Cut): void {
  if (cut.node + cut.offset !== 0) fillPhases(table, count, nodes, roots, i32(cut.node), cut.offset);
  else for (let k = 0; k < count; k++) setPair(table, k, f64x2(1, 0));
}

/** Turns, in place, the `half` coefficients of a real function into the numbers whose FFT is its nodes in pairs. */
export function pack(series: usize, half: i32, roots: usize): void {
  const mean = pairAt(series, 0);
  setPair(series, 0, f64x2.add(mean, timesI(mean)));
  for (let k = 1; k <= half >> 1; k++) {
    const own = pairAt(series, k);
    const other = conjugate(pairAt(series, half - k));
    const even = f64x2.add(own, other);
    const odd = timesI(product(f64x2.sub(own, other), pairAt(roots, k)));
    setPair(series, k, f64x2.add(even, odd));
    setPair(series, half - k, conjugate(f64x2.sub(even, odd)));
  }
}

/** Turns, in place, the FFT of a real function's nodes into its coefficients. */
export function unpack(series: usize, half: i32, roots: usize): void {
  const share = splat(0.25 / half);
  for (let k = 0; k <= half >> 1; k++) {
    const mirror = (half - k) & (half - 1);
    const own = conjugate(pairAt(series, k));
    const other = pairAt(series, mirror);
    const even = f64x2.add(own, other);
    const odd = timesI(product(f64x2.sub(own, other), conjugate(pairAt(roots, k))));
    setPair(series, mirror, f64x2.mul(share, conjugate(f64x2.sub(even, odd))));
    setPair(series, k, f64x2.mul(share, f64x2.add(even, odd)));
  }
}
