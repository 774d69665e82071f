// What the kernels read: short tables, one entry for each node or frequency of one axis.

import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import type { Lattice, Layer, Pass } from "./lattice.js";
import { upperTail } from "./normal-tail.js";
import type { ExerciseDate } from "./problem.js";

const { BASKET_ASSETS, LINE_MOMENTS } = KERNEL_INTEGERS;

/**
 * The band is cut off smoothly over about this many radians about Nyquist's frequency. A sharp cut would ring across
 * the window. A wider one would fall short of 1 at frequency 0, and so spread a little of a line's peak along all of it.
 */
const BAND_EDGE = 0.37;
/** The normal density is nothing in 64 bits beyond this many standard deviations. */
const FURTHEST_WEIGHT = 9;

/** Its copies a whole turn apart add up to 1, so a step of no length changes nothing. */
function bandAt(angle: number): number {
  return upperTail((Math.abs(angle) - Math.PI) / BAND_EDGE) - upperTail((Math.abs(angle) + Math.PI) / BAND_EDGE);
}

function reversed(index: number, size: number): number {
  let result = 0;
  for (let bit = 1; bit < size; bit *= 2) result = 2 * result + (index & bit ? 1 : 0);
  return result;
}

/**
 * The characteristic function of a step whose variance is this many squared cells of the earlier layer, as in Lord et al.'s (27).
 * A constant passes exactly, in any precision.
 */
export function multipliersOf({ size, stretch, offset }: Pass, variance: number): Float64Array {
  const multipliers = new Float64Array(2 * size);
  multipliers[0] = stretch / size;
  for (let index = 1; index < size; index++) {
    const frequency = reversed(index, size);
    for (const alias of [frequency, frequency - size]) {
      const angle = (2 * Math.PI * alias) / size;
      const modulus = multipliers[0] * bandAt(stretch * angle) * Math.exp((-variance * angle * angle) / 2);
      multipliers[2 * index] += modulus * Math.cos(angle * offset);
      multipliers[2 * index + 1] -= modulus * Math.sin(angle * offset);
    }
  }
  return multipliers;
}

/** The kernels' four axes, of which the leading ones have one node where the lattice has fewer. */
export function countsOf({ spans }: Layer): number[] {
  return [...new Array<number>(BASKET_ASSETS - spans.length).fill(1), ...spans.map(({ count }) => count)];
}

/** The factors of each asset's worth. A sum is made up with assets worth nothing, and a min or a max with copies. */
export function growthsOf({ problem, loadings }: Lattice, layer: Layer, { time, amounts }: ExerciseDate): Float64Array {
  const { spacing, spans } = layer;
  const run = countsOf(layer).reduce((sum, count) => sum + count, 0);
  const growths = new Float64Array(BASKET_ASSETS * run);
  for (const [asset, loading] of loadings.entries()) {
    let at = asset * run + BASKET_ASSETS - spans.length;
    growths.fill(1, asset * run, at);
    for (const [axis, { start, count }] of spans.entries()) {
      const [amount, slope] = [axis === 0 ? amounts[asset] : 1, loading[axis]];
      const first = start - (slope * time) / 2;
      for (let node = 0; node < count; node++) growths[at++] = amount * Math.exp(slope * (first + node * spacing));
    }
  }
  if (problem.payoff !== "sum") {
    for (let asset = loadings.length; asset < BASKET_ASSETS; asset++) growths.copyWithin(asset * run, 0, run);
  }
  return growths;
}

/**
 * The density of reaching each node of the first layer's axis, and its two derivatives in the starting point, for a
 * move of one standard deviation. The end nodes take the weight of all beyond them.
 */
export function weightsOf({ layers: [{ stage, spacing, spans }] }: Lattice, axis: number): Float64Array {
  const { count } = spans[axis];
  const [start, step] = [spans[axis].start, spacing].map((length) => length / Math.sqrt(stage.time));
  const weights = new Float64Array(LINE_MOMENTS * count);
  const totals = [0, 0, 0];
  const end = Math.max((FURTHEST_WEIGHT - start) / step, count);
  for (let node = Math.min(Math.floor((-FURTHEST_WEIGHT - start) / step), 0); node < end; node++) {
    const z = start + node * step;
    const density = Math.exp((-z * z) / 2);
    for (const [order, hermite] of [1, z, z * z - 1].entries()) {
      weights[order * count + Math.min(Math.max(node, 0), count - 1)] += hermite * density;
      totals[order] += hermite * density;
    }
  }
  // However coarse the layer, a constant keeps its value and has no derivatives.
  return weights.map((weight, at) => {
    const order = Math.floor(at / count);
    return (weight - (order > 0 ? (totals[order] * weights[at % count]) / totals[0] : 0)) / totals[0];
  });
}
