// The twins of shaders/basket/basket-payoff.wgsl, exercise-basket.wgsl and weigh-lines.wgsl. They go a line at a time.

import { mulAdd, splat } from "../arithmetic/elementary";
import { BasketDate, MIN_PAYOFF, SUM_PAYOFF } from "../generated/kernels";
import { borrow, realAt, recordAt, setReal } from "../memory";

function growthOfLine(growths: usize, line: i32, nodes0: i32, nodes1: i32, nodes2: i32): v128 {
  const plane = line / nodes2;
  const ofPlane = realAt(growths, plane / nodes1) * realAt(growths, nodes0 + (plane % nodes1));
  return splat(ofPlane * realAt(growths, nodes0 + nodes1 + (line % nodes2)));
}

function combined(payoff: i32, a: v128, b: v128): v128 {
  if (payoff === SUM_PAYOFF) return f64x2.add(a, b);
  return payoff === MIN_PAYOFF ? f64x2.pmin(a, b) : f64x2.pmax(a, b);
}

/** Writes the better of a line's payoffs and what `held` has, if it is not 0. `into` may be the same place. */
function exerciseLine(
  line: i32,
  nodes0: i32,
  nodes1: i32,
  nodes2: i32,
  nodes3: i32,
  payoff: i32,
  growths: usize,
  date: BasketDate,
  held: usize,
  into: usize,
): void {
  const run = usize(nodes0 + nodes1 + nodes2 + nodes3) << 3;
  const first = growthOfLine(growths, line, nodes0, nodes1, nodes2);
  const second = growthOfLine(growths + run, line, nodes0, nodes1, nodes2);
  const third = growthOfLine(growths + 2 * run, line, nodes0, nodes1, nodes2);
  const fourth = growthOfLine(growths + 3 * run, line, nodes0, nodes1, nodes2);
  const strike = splat(date.strike);
  const sign = splat(date.sign);
  const cap = splat(date.cap);
  const bytes = usize(nodes3) << 3;
  for (let at: usize = 0, entry = growths + run - bytes; at < bytes; at += 16, entry += 16) {
    const low = combined(payoff, f64x2.mul(first, v128.load(entry)), f64x2.mul(second, v128.load(entry + run)));
    const ofThird = f64x2.mul(third, v128.load(entry + 2 * run));
    const high = combined(payoff, ofThird, f64x2.mul(fourth, v128.load(entry + 3 * run)));
    let value = f64x2.pmin(f64x2.pmax(f64x2.mul(f64x2.sub(combined(payoff, low, high), strike), sign), splat(0)), cap);
    if (held) value = f64x2.pmax(value, v128.load(held + at));
    if (at + 8 < bytes) v128.store(into + at, value);
    else v128.store64_lane(into + at, value, 0);
  }
}

export function exerciseBasket(
  items: i32,
  nodes0: i32,
  nodes1: i32,
  nodes2: i32,
  nodes3: i32,
  payoff: i32,
  holds: i32,
  growths: usize,
  date: usize,
  values: usize,
): void {
  const terms = recordAt<BasketDate>(date, 0);
  for (let line = 0, at = values; line < items / nodes3; line++, at += usize(nodes3) << 3) {
    exerciseLine(line, nodes0, nodes1, nodes2, nodes3, payoff, growths, terms, holds ? at : 0, at);
  }
}

function weighed(values: usize, weights: usize, bytes: usize): f64 {
  let sum = splat(0);
  let at: usize = 0;
  for (; at + 8 < bytes; at += 16) sum = mulAdd(v128.load(weights + at), v128.load(values + at), sum);
  const last = at < bytes ? load<f64>(weights + at) * load<f64>(values + at) : 0;
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1) + last;
}

export function weighLines(
  items: i32,
  nodes0: i32,
  nodes1: i32,
  nodes2: i32,
  nodes3: i32,
  payoff: i32,
  holds: i32,
  pays: i32,
  growths: usize,
  date: usize,
  weights: usize,
  values: usize,
  sums: usize,
): void {
  const bytes = usize(nodes3) << 3;
  const spare = borrow(bytes);
  const terms = recordAt<BasketDate>(date, 0);
  for (let line = 0; line < items; line++) {
    const held = holds ? values + usize(line) * bytes : 0;
    if (pays) exerciseLine(line, nodes0, nodes1, nodes2, nodes3, payoff, growths, terms, held, spare);
    const source = pays ? spare : held;
    setReal(sums, line, weighed(source, weights, bytes));
    setReal(sums, items + line, weighed(source, weights + bytes, bytes));
    setReal(sums, 2 * items + line, weighed(source, weights + 2 * bytes, bytes));
  }
}
