// What a model must give for its trades to be priced on a Markov chain.

import type { NormalJumps } from "../../models/merton.js";
import type { Path } from "../barrier/leg.js";
import type { Program } from "./program.js";

/** Each grid is finer than the one before along its axis. A chain without a variance ignores the second. */
export interface Levels {
  space: number;
  variance: number;
}

/** Nodes in the put's log-return. */
export interface Mesh {
  /** Rising. A state of default is node 0, at −∞. */
  positions: Float64Array;
  /** Where a log-return lies, counted in cells. */
  placeOf(y: number): number;
}

/** One path's chain on one grid. Each run of values has a row for every layer of variance. */
export interface Lattice {
  mesh: Mesh;
  /** The weights that read today's variance from the layers. */
  layers: readonly number[];
  /** Whether a move is the same from every node, so that one run serves all strikes. */
  isHomogeneous: boolean;
  hasDefault: boolean;
  /** What the payoff is multiplied by at each node. */
  taper?: Float64Array;
  /** How fast a spike of one node spreads: the product of a node's rate and a layer's. */
  nodeRates: Float64Array;
  layerRates: readonly number[];
  /** How many runs it holds in place of so many, and how their rows are interleaved. */
  layoutOf(runs: number): { runs: number; width: number };
  /** What carries the program's values between two times. */
  stepper(program: Program, runs: number): (earlier: number, later: number) => void;
}

/** What the chain is for. Its grids are planned on the first of a stencil's paths, and serve them all. */
export interface Purpose {
  path: Path;
  spot: number;
  logStrikes: Float64Array;
  /** Values go backward. Otherwise masses go forward. */
  isBackward: boolean;
  /** Paths that have a chance under exp(−depth) may be lost. */
  depth: number;
}

/** How the log-return moves near one place. */
export interface Law {
  /** Of its diffusion, on the paths where that is low. */
  variance: number;
  /** Between jumps, beyond the carry. */
  drift: number;
  /** The rate at which jumps move it by about this distance. */
  activityAt(distance: number): number;
  normalJumps?: NormalJumps;
  /** The rate of normal jumps with the same variance and kurtosis, and their share of the whole variance. */
  typicalJumps: { rate: number; share: number };
}

export interface Chain {
  /** The first to try. Two coarser ones must exist along each axis. */
  first: Levels;
  hasLayers: boolean;
  /** The ratio of the cells' widths from one level to the next. */
  spaceRatio: number;
  /** The width of a cell at the spot. */
  cellAt(levels: Levels): number;
  /** Of the widest on the way to this log-return. */
  widestCellAt(levels: Levels, y: number): number;
  /** The width of the layer that the shortest step leaves at a barrier, if a cell hides it. Otherwise 0. */
  blurredAt(levels: Levels): number;
  /** In multiply-adds, for a job of so many dates. Infinite where the grid would not fit. */
  workAt(levels: Levels, dates: number): number;
  /** What rounding may cost a value of size 1. */
  roundoffsAt(levels: Levels, dates: number): number;
  lawAt(y: number): Law;
  latticeAt(levels: Levels, path: Path, dates: number): Promise<Lattice>;
}
