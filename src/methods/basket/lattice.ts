// The nodes at each stage. They follow the drift, so a step is the same even convolution on every axis. Going back in
// time the window shrinks, and the spacing is halved whenever the nodes allow.

import { dot } from "../../math/statistics.js";
import type { Orientation } from "./orientation.js";
import { type BasketProblem, liveVolatilityOf, maturityOf } from "./problem.js";
import { costOfLeaving, LEAST_REACH, type Stage, type Window } from "./window.js";

/** An axis's nodes lie a layer's spacing apart, from `start`. */
export interface Span {
  start: number;
  count: number;
}

export interface Layer {
  stage: Stage;
  spacing: number;
  spans: Span[];
}

/** One axis of a step back, as `convolveLines` takes it. The results lie `offset` of their own cells past the FFT's places. */
export type Pass = Record<"lines" | "nodes" | "stretch" | "size" | "firstKept" | "kept" | "offset", number>;

export interface Lattice {
  problem: BasketProblem;
  window: Window;
  orientation: Orientation;
  /** For each asset, how its logarithm moves with each axis. */
  loadings: number[][];
  /** In rising order of time. */
  layers: Layer[];
  /** The passes that lead to each layer from the one after it. */
  steps: Pass[][];
}

const SMALLEST_FFT = 8;
/** A step of less variance than this, in squared cells, leaves values too rough to be read between their nodes. */
const LEAST_RESOLVED_VARIANCE = 0.3;

function resolves(spacing: number, length: number): boolean {
  return length >= LEAST_RESOLVED_VARIANCE * spacing ** 2;
}

export function nodesIn(spans: readonly Span[]): number {
  return spans.reduce((product, { count }) => product * count, 1);
}

/** On each axis, the ends of each stage's window. A later one holds every earlier one. */
function endsOf({ stages, rising }: Window, loadings: number[][]): [number, number][][] {
  const drifts = loadings[0].map((_, axis) => [0, ...rising.map((asset) => loadings[asset][axis])]);
  const extremes = drifts.map((own) => [Math.min(...own), Math.max(...own)]);
  let held = drifts.map((): [number, number] => [0, 0]);
  return stages.map(({ time, reach }) => {
    const radius = reach * Math.sqrt(time);
    held = held.map(([low, high], axis) => [
      Math.min(low, extremes[axis][0] * time - radius),
      Math.max(high, extremes[axis][1] * time + radius),
    ]);
    return held;
  });
}

/** How far a line is continued at each end. A path that goes further meets the other end's value, and must be rare enough for that. */
function paddingOf(problem: BasketProblem, growth: number, { time }: Stage, length: number): number {
  const rarity = 1 + growth - Math.log(Math.max(costOfLeaving(problem, time), 1e-6));
  return Math.min(Math.sqrt(2 * length * rarity), (Math.sqrt(time) * rarity) / LEAST_REACH);
}

function passesBetween(problem: BasketProblem, slopes: readonly number[], earlier: Layer, later: Layer): Pass[] {
  const stretch = later.spacing / earlier.spacing;
  let nodes = nodesIn(later.spans);
  return later.spans.map(({ start, count }, axis) => {
    const growth = slopes[axis] * count * later.spacing;
    const padding = paddingOf(problem, growth, later.stage, later.stage.time - earlier.stage.time) / later.spacing;
    const size = Math.max(2 ** Math.ceil(Math.log2(stretch * (count + 2 * Math.max(padding, 1)))), SMALLEST_FFT);
    const [lines, kept] = [nodes / count, earlier.spans[axis]];
    nodes = lines * kept.count;
    const place = stretch * Math.floor((size / stretch - count) / 2) + (kept.start - start) / earlier.spacing;
    const firstKept = Math.min(Math.max(Math.round(place), 0), size - kept.count);
    return { lines, nodes: count, stretch, size, firstKept, kept: kept.count, offset: place - firstKept };
  });
}

/** With at most this many nodes on an axis. */
export function latticeOf(problem: BasketProblem, window: Window, orientation: Orientation, nodes: number): Lattice {
  const loadings = problem.factors.shares.map((shares, asset) =>
    orientation.axes.map((axis) => liveVolatilityOf(problem, asset) * dot(axis, shares)),
  );
  const ends = endsOf(window, loadings);
  const widths = ends.map((own) => Math.max(...own.map(([low, high]) => high - low)));
  const widest = widths[widths.length - 1];
  let spacing = widest / (nodes - 1);
  const layers = new Array<Layer>(ends.length);
  for (let index = ends.length - 1; index >= 0; index--) {
    const stretch = 2 * widths[index] <= spacing * (nodes - 1) ? 2 : 1;
    spacing /= stretch;
    const length = (window.stages[index + 1]?.time ?? 0) - window.stages[index].time;
    const strides = Number(resolves(spacing, length));
    const spans = ends[index].map(([low, high], axis): Span => {
      const later = layers[index + 1]?.spans[axis];
      const shift = later
        ? (later.start / spacing + strides * orientation.strides[axis]) % 1
        : orientation.shifts[axis];
      const [first, last] = [low, high].map((end) => Math.round(end / spacing - shift));
      return { start: (first + shift) * spacing, count: Math.min(last - first + 1, nodes) };
    });
    layers[index] = { stage: window.stages[index], spacing, spans };
  }
  const slopes = orientation.axes.map((_, axis) =>
    Math.max(0, ...window.rising.map((asset) => Math.abs(loadings[asset][axis]))),
  );
  const steps = layers.slice(1).map((later, index) => passesBetween(problem, slopes, layers[index], later));
  return { problem, window, orientation, loadings, layers, steps };
}

/** The spacing at maturity, in standard deviations there. */
export function coarsenessOf({ problem, layers }: Lattice): number {
  return layers[layers.length - 1].spacing / Math.sqrt(maturityOf(problem));
}

/** Whether the spacing resolves at least half of the steps between dates. */
export function isResolved({ layers }: Lattice): boolean {
  const resolved = layers
    .slice(1)
    .filter(({ stage }, index) => resolves(layers[index].spacing, stage.time - layers[index].stage.time));
  return 2 * resolved.length >= layers.length - 1;
}
