// The option's value at one time, as a function of the state.

import type { Grid } from "./grids.js";

export interface Profile {
  valueAt(state: number): number;
  /** The states at which to cut an integral of the value, if it is taken `drop` higher and on this log spacing. */
  cuts(drop: number, spacing: number): number[];
}

export function payoffProfile(sign: number, asset: number, cash: number): Profile {
  return { valueAt: (state) => Math.max(sign * (asset * state - cash), 0), cuts: () => [cash / asset] };
}

const STENCIL = 6;
/** A sum over nodes loses nothing of a normal density whose deviation is this many spacings. */
const SMOOTH_SPACINGS = 2;
/** No function of the log state is taken for smooth over more than this, as the log has a pole at the drop. */
const WIDEST_FEATURE = 0.25;

/** At a stretch's start. Between nodes it is a polynomial in the state itself, so that a line stays exact. */
export class GridProfile implements Profile {
  private readonly values: Float64Array;
  private readonly grid: Grid;
  /** The log of the lowest state. */
  private readonly lowest: number;
  private readonly valueAtZero: number;
  /** A stencil's states over its first, less 1, and their barycentric weights. */
  private readonly offsets: number[] = [];
  private readonly weights: number[] = [];

  constructor(values: Float64Array, grid: Grid, valueAtZero: number) {
    this.values = values;
    this.grid = grid;
    this.lowest = grid.lowest + grid.steps * grid.slide;
    this.valueAtZero = valueAtZero;
    const { offsets, weights } = this;
    for (let i = 0; i < STENCIL; i++) offsets.push(Math.expm1(i * grid.spacing));
    for (let i = 0; i < STENCIL; i++) {
      let product = 1;
      for (let j = 0; j < STENCIL; j++) if (j !== i) product *= offsets[i] - offsets[j];
      weights.push(1 / product);
    }
  }

  valueAt(state: number): number {
    const { values, offsets, weights, valueAtZero } = this;
    const { spacing, size } = this.grid;
    const height = state > 0 ? Math.log(state) - this.lowest : -Infinity;
    if (height <= 0) return valueAtZero + (values[0] - valueAtZero) * Math.exp(height);
    const above = height - (size - 1) * spacing;
    if (above >= 0) {
      return values[size - 1] + ((values[size - 2] - values[size - 1]) * Math.expm1(above)) / Math.expm1(-spacing);
    }
    const first = Math.min(Math.max(Math.floor(height / spacing) + 1 - STENCIL / 2, 0), size - STENCIL);
    const offset = Math.expm1(height - first * spacing);
    let product = 1;
    let sum = 0;
    for (let i = 0; i < STENCIL; i++) {
      sum = sum * (offset - offsets[i]) + product * weights[i] * values[first + i];
      product *= offset - offsets[i];
    }
    return sum;
  }

  /** A short stretch hardly rounds a kink off, and a drop squeezes the states that it leaves near 0. */
  cuts(drop: number, coarseSpacing: number): number[] {
    const { spacing, size, variance } = this.grid;
    const feature = Math.min(Math.sqrt(variance), WIDEST_FEATURE);
    const states: number[] = [];
    for (let node = 0; node < size; node += 2) {
      const state = Math.exp(this.lowest + node * spacing);
      if (feature * state >= SMOOTH_SPACINGS * coarseSpacing * (state + drop)) break;
      states.push(state);
    }
    return states;
  }
}
