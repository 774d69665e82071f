// What a lattice takes of a back end: its time, its memory and its digits.

import type { Backend, Precision } from "../../backends/backend.js";
import type { AdapterInfo } from "../../backends/gpu/adapter.js";
import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { type Lattice, type Layer, nodesIn, type Pass } from "./lattice.js";
import { exposuresOf, maturityOf } from "./problem.js";

/** A GPU's fill WebGPU's default limit on a binding, 128 MiB. The CPU holds two such buffers and a copy, in 768 MiB. */
const MOST_REALS: Record<Precision, number> = { f32: 2 ** 25, df64: 2 ** 24, f64: 2 ** 25 };
/** Far below lavapipe's limit on an invocation's loops. */
const LONGEST_LINE = 2 ** 14;
/** The logarithm of the largest product of growths, with room below for small amounts. */
const LARGEST_EXPONENT: Record<Precision, number> = { f32: 60, df64: 60, f64: 600 };
/** Planning and launching a pass costs about as much as transforming this many points. */
const PASS_WORK = 2 ** 12;
/** A point costs more in an FFT of more than 2 to this power. */
const USUAL_BITS = 7;

/** How many roundoffs each of these is taken to cost: a payoff, a sum of lines, and a pass on lines of height 1. */
const [PAYOFF_ROUNDING, SUM_ROUNDING, PASS_ROUNDING] = [6, 1, 0.5];
/** A put is flat over most of its height, and a constant passes an FFT exactly. */
const STRIKE_HEIGHT = 0.5;

/** In points transformed. */
export function workOfStep(passes: readonly Pass[]): number {
  return passes.reduce(
    (sum, { lines, size }) => sum + lines * size * Math.max(Math.log2(size) / USUAL_BITS, 1) + PASS_WORK,
    0,
  );
}

export function workOf({ steps, layers }: Lattice): number {
  return steps.reduce((sum, passes) => sum + workOfStep(passes), nodesIn(layers[0].spans));
}

/** The work that one price may take, which keeps it within a minute. Of the software drivers, lavapipe is by far the fastest. */
export function mostWorkOn({ limits, adapter }: Backend & { adapter?: AdapterInfo }): number {
  if (!adapter?.software) return 2 * limits.inductionWork;
  return adapter.name.includes("llvmpipe") ? limits.inductionWork : limits.inductionWork / 4;
}

/** The longest buffer that a step needs. */
export function roomFor(passes: readonly Pass[]): number {
  return Math.max(...passes.map(({ lines, nodes, kept }) => lines * Math.max(nodes, kept)));
}

/** How far each axis of the last layer reaches from today's point. */
function radiiOf({ layers }: Lattice): number[] {
  const { spans, spacing } = layers[layers.length - 1];
  return spans.map(({ start, count }) => Math.max(-start, start + count * spacing));
}

export function outgrowsFft({ steps }: Lattice, { limits }: Backend): boolean {
  return steps.some((passes) => passes.some(({ size }) => size > limits.line));
}

export function fits(lattice: Lattice, backend: Backend): boolean {
  const { precision } = backend;
  const { problem, window, loadings, layers, steps } = lattice;
  const { spans } = layers[0];
  const radii = radiiOf(lattice);
  const exponents = loadings.map((loading, asset) =>
    loading.reduce(
      (sum, slope, axis) => sum + Math.abs(slope) * radii[axis] + (slope * slope * maturityOf(problem)) / 2,
      Math.log(Math.max(window.sizes.amounts[asset], window.sizes.strike, 1)),
    ),
  );
  const { count } = spans[spans.length - 1];
  return (
    exponents.every((exponent) => exponent <= LARGEST_EXPONENT[precision]) &&
    count <= LONGEST_LINE &&
    (KERNEL_INTEGERS.LINE_MOMENTS * nodesIn(spans)) / count <= MOST_REALS[precision] &&
    steps.every((passes) => roomFor(passes) <= MOST_REALS[precision]) &&
    !outgrowsFft(lattice, backend)
  );
}

/** Over the contract's scale. An FFT spreads the rounding of a line's highest values along all of it. */
export function roundingOf(lattice: Lattice, { roundoff }: Backend): number {
  const { window, loadings, layers, steps } = lattice;
  const { strike, amounts } = window.sizes;
  const whole = exposuresOf(lattice.problem, window.sizes).reduce((sum, amount) => sum + amount, strike);
  const heightAt = ({ stage, spacing, spans }: Layer, axis: number): number =>
    window.rising.reduce((sum, asset) => {
      const [slope, { start, count }] = [loadings[asset][axis], spans[axis]];
      const highest = Math.max(slope * start, slope * (start + (count - 1) * spacing));
      return sum + amounts[asset] * Math.exp(highest - (slope * slope * stage.time) / 2);
    }, STRIKE_HEIGHT * strike);
  const heights = steps.reduce(
    (sum, passes, index) => passes.reduce((own, _, axis) => own + heightAt(layers[index + 1], axis), sum),
    0,
  );
  const sums = layers[0].spans.reduce((sum, { count }) => sum + Math.sqrt(count), 0);
  return roundoff * ((PAYOFF_ROUNDING + SUM_ROUNDING * sums) * whole + PASS_ROUNDING * heights);
}
