import type { Backend } from "../../backends/backend.js";
import type { Put, SpotOrder, Stencil } from "../induction/goal.js";
import type { Aim } from "../method.js";
import type { Slice } from "../slice.js";

/** What one sweep follows: a put's log-return from 0, which is stopped on any date that finds it outside two levels. */
export interface Path extends Put {
  lower: number;
  upper: number;
  /** What its dividends are a share of. */
  spot: number;
}

/** Values, and how far each may be from the truth. */
export interface Estimate {
  values: Float64Array;
  errors: Float64Array;
}

/**
 * A part of a slice's value that one sweep gives, for each put of a stencil. The sweep's readings are the undiscounted
 * puts of strike 1 at `logStrikes`, on the paths that survive. Without those, they are the chances of surviving each date.
 */
export interface Leg extends Omit<Stencil, "puts"> {
  paths: Path[];
  order: SpotOrder;
  logStrikes?: Float64Array;
  /**
   * A chain can read these instead: today's values of puts that can be exercised on every date; the chances of ending
   * below or above each strike; or the chance of a default before any touch. A sweep with dividends reads
   * ∫ exp(x) × the density: up to each strike, over what each date leaves, or over what it stops at the lower level.
   */
  reading?: "exercise" | "below" | "above" | "defaults" | "cashBelow" | "cashAlive" | "cashStopped";
  /** Whether the last date is only for reading, and stops no path. */
  endsUnwatched: boolean;
  /** The error in every reading that its targets allow. Where the readings decide that, it may be as low as the second. */
  tolerance: number;
  leastTolerance?: number;
  valuesOf(readings: Float64Array, path: number): Float64Array;
  /** What an error of 1 in every reading may cost a value. */
  gainOf(index: number, readings: Float64Array, value: number): number;
  targetOf(index: number, value: number): number;
}

/** What is wanted of a slice: its legs, and what becomes of their values. */
export interface Claim {
  /** Where it is for only some of the slice's. */
  strikes?: [first: number, count: number];
  legs: Leg[];
  deliver(estimates: ReadonlyMap<Leg, Estimate>, outcome: number): void;
}

export interface BarrierGoal extends Aim {
  /** Windows are planned in 64 bits, whatever runs the sweeps. */
  planner: Backend;
  claimsOf(slice: Slice): Claim[];
}
