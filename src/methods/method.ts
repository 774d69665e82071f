import type { Backend } from "../backends/backend.js";
import type { Slice, StrikeTable } from "./slice.js";
import type { Integral, Order } from "./transform.js";

/** What is wanted of some slices. */
export interface Aim {
  hasOpenCell(slice: Slice): boolean;
}

/** What is wanted of some slices' integrals, and what becomes of them. */
export interface Goal extends Aim {
  readonly order: Order;
  readonly strikes: StrikeTable;
  /** An integral's error should be within the larger of its `target` and this share of its size. */
  readonly relativeTarget: number;
  target(slice: Slice, index: number): number;
  /** Whether the cell still misses what is wanted. */
  isOpen(cell: number): boolean;
  take(slice: Slice, index: number, integral: Integral, outcome: number): void;
}

/** What a method needs besides its slices, which share a model type and fit the back end's limit. */
export interface Task<G extends Aim> {
  backend: Backend;
  goal: G;
  /** To be recorded with each value. */
  outcome: number;
  /** For a series or a contour. */
  mostTerms: number;
  /** Nothing better follows, so even a value that misses its target is worth having. */
  isLastResort: boolean;
  /** Awaited after each job, with the slices that the method is done with. It throws if the call has been cancelled. */
  afterJob(finished: readonly Slice[]): Promise<void>;
}

export interface Method<G extends Aim> {
  readonly name: string;
  /** How many chunks of slices it may have in hand at once: 1, unless it says more. Most keep much in memory for each. */
  readonly chunksAtOnce?: number;
  run(slices: readonly Slice[], task: Task<G>): Promise<void>;
}
