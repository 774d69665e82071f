// The twin of shaders/density/integrate-cells.wgsl. The two lanes are the cash and the asset.

import { expLessOne, exponential, mulAdd, splat } from "../arithmetic/elementary";
import { pairAt, realOf, scaled, setPair } from "../arithmetic/pairs";
import { MOMENT_DEGREES, Span } from "../generated/kernels";
import { borrow, realAt, recordAt, setReal } from "../memory";

const TABLE_BYTES: usize = 16 * (MOMENT_DEGREES + 2);

/** Takes the two tables after `moments` for its own. */
function fillMoments(moments: usize, rates: v128, end: f64): void {
  const shares = moments + TABLE_BYTES;
  const legendre = shares + TABLE_BYTES;
  setPair(legendre, 0, f64x2(-1, 1));
  for (let l = 0; l < MOMENT_DEGREES; l++) {
    const raised = f64(2 * l + 1) * (2 * end - 1) * realAt(legendre, l + 1);
    setReal(legendre, l + 2, (raised - l * realAt(legendre, l)) / (l + 1));
  }
  const c = scaled(0.5, rates);
  const weight = scaled(0.5, exponential(scaled(end, rates)));
  let constant = splat(0);
  let share = splat(0);
  for (let l = MOMENT_DEGREES - 1; l >= 0; l--) {
    const inverse = f64x2.div(splat(1), mulAdd(c, share, splat(2 * l + 1)));
    const known = scaled(realAt(legendre, l + 2) - realAt(legendre, l), weight);
    constant = f64x2.mul(f64x2.sub(known, f64x2.mul(c, constant)), inverse);
    share = f64x2.mul(c, inverse);
    setPair(moments, l, constant);
    setPair(shares, l, share);
  }
  setPair(moments, 0, f64x2.div(constant, f64x2.add(splat(1), share)));
  for (let l = 1; l < MOMENT_DEGREES; l++) {
    setPair(moments, l, mulAdd(pairAt(shares, l), pairAt(moments, l - 1), pairAt(moments, l)));
  }
}

function overCell(cell: usize, size: i32, channels: i32, moments: usize): v128 {
  let sum = splat(0);
  for (let l = 0; l < channels; l++) {
    sum = mulAdd(splat(realAt(cell, (l & ~1) * size + (l & 1))), pairAt(moments, l), sum);
  }
  return sum;
}

export function integrateCells(
  items: i32,
  size: i32,
  channels: i32,
  density: usize,
  spans: usize,
  results: usize,
): void {
  const whole = borrow(6 * TABLE_BYTES);
  const partial = whole + 3 * TABLE_BYTES;
  // The whole cells before `reached`, weighted as from there. A run's strikes mostly rise, and so go on from it.
  let sum = splat(0);
  let reached = 0;
  for (let item = 0; item < items; item++) {
    const span = recordAt<Span>(spans, item);
    const before = recordAt<Span>(spans, max(item - 1, 0));
    const rates = f64x2(span.cashRate, span.assetRate);
    const cells = density + (usize(i32(span.run) * ((channels + 1) >> 1) * size) << 4);
    const last = i32(span.toNode);
    const isSameRun = item > 0 && before.run === span.run;
    if (!isSameRun) fillMoments(whole, rates, 1);
    if (!isSameRun || before.fromNode !== span.fromNode || last < reached) {
      sum = splat(0);
      reached = i32(span.fromNode);
    }
    exponential(f64x2.neg(rates));
    const fall = expLessOne;
    for (; reached < last; reached++) {
      sum = f64x2.add(sum, overCell(cells + (usize(reached) << 4), size, channels, whole));
      sum = mulAdd(sum, fall, sum);
    }
    let total = sum;
    if (span.toOffset > 0) {
      fillMoments(partial, rates, span.toOffset);
      total = f64x2.add(total, overCell(cells + (usize(last) << 4), size, channels, partial));
      total = f64x2.mul(total, exponential(scaled(-span.toOffset, rates)));
    }
    setReal(results, i32(span.result), span.cash * realOf(total) - span.asset * f64x2.extract_lane(total, 1));
    span.result += 1;
  }
}
