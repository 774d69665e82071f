import type { Backend } from "../backends/backend.js";
import type { ContractType } from "../contracts/contract.js";
import type { Horizon } from "../market/market.js";
import type { PreparedModel } from "../models/model.js";

/** Slices are split at this many strikes, so that any one slice fits a job. */
export const MOST_STRIKES = 1024;

export interface StrikeRow {
  strikes: number[];
  /** ln(strike / spot). */
  logStrikes: number[];
  isCall: boolean[];
}

/** One model at one maturity: all its strikes, of either right, share one characteristic function. */
export interface Slice {
  model: PreparedModel;
  horizon: Horizon;
  row: StrikeRow;
  /** The row's prices go to consecutive cells, from this one. */
  firstCell: number;
}

/** The columns that a call fills. */
export interface Cells {
  price: Float64Array;
  errorEstimate: Float64Array;
  /** An index into the call's table of outcomes. */
  outcome: Uint8Array;
}

/** What a method needs besides its slices, which share a model type and fit the back end's limit. */
export interface Task {
  backend: Backend;
  contract: ContractType;
  tolerance: number;
  cells: Cells;
  /** The outcome to record for a price that is within the tolerance, and for one that may not be. */
  outcomes: { converged: number; flagged: number };
  /** Awaited between jobs. It throws if the call has been cancelled. */
  pause(): Promise<void>;
}

/** Fills the slices' cells, and returns the slices in which some price is flagged. */
export type Method = (slices: readonly Slice[], task: Task) => Promise<Slice[]>;
