// The twin of shaders/induction/induction.wgsl and real-series.wgsl.

import { expLessOne, exponential, mulAdd, splat } from "../arithmetic/elementary";
import {
  byConstant,
  conjugate,
  pairAt,
  product,
  realOf,
  scaled,
  setPair,
  timesI,
  turn,
  twiddled,
} from "../arithmetic/pairs";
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

/** exp(−i u y) at the kth frequency, where y is `node` + `offset` cells. */
export function phaseAt(k: i32, nodes: i32, roots: usize, node: i32, offset: f64): v128 {
  return conjugate(product(pairAt(roots, (k * node) & (nodes - 1)), turn((2 * Math.PI * k * offset) / nodes)));
}

/** Fills a table with those of the first `count` frequencies. */
export function fillPhases(table: usize, count: i32, nodes: i32, roots: usize, node: i32, offset: f64): void {
  setPair(table, 0, f64x2(1, 0));
  // By doubling, which costs each entry one product and only a few roundoffs.
  for (let filled = 1; filled < count; filled *= 2) {
    const jump = phaseAt(filled, nodes, roots, node, offset);
    const bytes = usize(filled) << 4;
    for (let from = table; from < table + bytes; from += 16)
      v128.store(from + bytes, byConstant(v128.load(from), jump));
  }
}

const ONE: usize = memory.data<f64>([1, 0]);

/** Most regions start at the window's edge, where every phase is 1. */
export function isAtEdge(cut: Cut): bool {
  return cut.node + cut.offset === 0;
}

/** Returns the table, which at the edge is one entry for all. */
export function cutPhases(table: usize, count: i32, nodes: i32, roots: usize, cut: Cut): usize {
  if (isAtEdge(cut)) return ONE;
  fillPhases(table, count, nodes, roots, i32(cut.node), cut.offset);
  return table;
}

/** Turns, in place, the `half` coefficients of a real function into the numbers whose FFT is its nodes in pairs. */
export function pack(series: usize, half: i32, roots: usize): void {
  const mean = pairAt(series, 0);
  setPair(series, 0, f64x2.add(mean, timesI(mean)));
  for (
    let at = series + 16, mirror = series + usize(half - 1) * 16, root = roots + 16;
    at <= mirror;
    at += 16, mirror -= 16, root += 16
  ) {
    const own = v128.load(at);
    const other = conjugate(v128.load(mirror));
    const even = f64x2.add(own, other);
    const odd = timesI(twiddled(f64x2.sub(own, other), root));
    v128.store(at, f64x2.add(even, odd));
    v128.store(mirror, conjugate(f64x2.sub(even, odd)));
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
