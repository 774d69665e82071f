// The twin of shaders/induction/read-induction.wgsl.

import { exponential, splat } from "../arithmetic/elementary";
import { conjugate, pairExp, product, realOf, scaled, setPair } from "../arithmetic/pairs";
import { Induction, LEANING_TERMS, READING_PADDING, Reading } from "../generated/kernels";
import { recordAt } from "../memory";
import { frequencyStep, stepExponent, termAt, VALUE } from "./induction";

function taper(t: f64): f64 {
  return 1 + t * t * t * t * (((20 * t - 70) * t + 84) * t - 35);
}

export function readInduction(
  items: i32,
  _nodes: i32,
  count: i32,
  _rule: i32,
  tapers: i32,
  inductions: usize,
  readings: usize,
  terms: usize,
  series: usize,
): void {
  const leanRatio = realOf(exponential(splat(-2.0 / LEANING_TERMS)));
  memory.fill(series, 0, usize(items) * 16);
  for (let first = 0; first < items; first += READING_PADDING * count) {
    const reading = recordAt<Reading>(readings, first / (READING_PADDING * count));
    const run = i32(reading.induction);
    const induction = recordAt<Induction>(inductions, run);
    const spacing = frequencyStep(induction);
    let lean: f64 = 1;
    for (let k = 0; k < count; k++) {
      const term = termAt(terms, run * count + k);
      const iu = f64x2(-induction.damping, k * spacing);
      const factor = pairExp(stepExponent(term, iu, reading.length, reading.carry, reading.interest));
      const slope = f64x2.add(scaled(reading.quadratic, iu), f64x2(reading.linear, 0));
      const weight = f64x2.add(product(slope, iu), f64x2(reading.constant, 0));
      const value = product(product(v128.load(term + VALUE), factor), weight);
      const share = (2 * taper(f64(max(2 * k - count, 0) * tapers) / count)) / (1 + lean);
      if (k > 0) setPair(series, first + READING_PADDING * count - k, scaled(share * lean, conjugate(value)));
      setPair(series, first + k, scaled(share, value));
      // Short of the subnormal numbers, which are slow.
      lean = lean > 1e-20 ? lean * leanRatio : 0;
    }
  }
}
