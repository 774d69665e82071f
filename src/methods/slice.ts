import type { Backend } from "../backends/backend.js";
import type { ContractType, GridContract } from "../contracts/contract.js";
import type { Horizon } from "../market/market.js";
import type { PreparedModel } from "../models/model.js";

/** Slices are split at this many strikes, so that any one slice fits a job. */
export const MOST_STRIKES = 1024;

/** All the strikes of a call. In a grid, many slices share the same run of them. */
export class StrikeTable {
  readonly strike: Float64Array;
  /** ln(strike / spot). */
  readonly logStrike: Float64Array;
  readonly isCall: Uint8Array;
  /** What the tolerance is a fraction of. */
  readonly scale: Float64Array;

  constructor(readonly length: number) {
    this.strike = new Float64Array(length);
    this.logStrike = new Float64Array(length);
    this.isCall = new Uint8Array(length);
    this.scale = new Float64Array(length);
  }

  set(index: number, strike: number, spot: number, { type, right }: GridContract): void {
    this.strike[index] = strike;
    this.logStrike[index] = Math.log(strike / spot);
    this.isCall[index] = right === "call" ? 1 : 0;
    this.scale[index] = type === "digital" ? 1 : Math.max(spot, strike);
  }
}

/** One model at one maturity: all its strikes, of either right, share one characteristic function. */
export interface Slice {
  model: PreparedModel;
  horizon: Horizon;
  firstStrike: number;
  strikeCount: number;
  /** The strikes' prices go to consecutive cells, from this one. */
  firstCell: number;
}

/** The columns that a call fills. */
export interface Cells {
  price: Float64Array;
  /** The error estimate over the contract's scale. In that form a converged slice has one value, quickly filled. */
  relativeError: Float32Array;
  /** An index into the call's table of outcomes. */
  outcome: Uint8Array;
}

/** What a method needs besides its slices, which share a model type and fit the back end's limit. */
export interface Task {
  backend: Backend;
  contract: ContractType;
  tolerance: number;
  strikes: StrikeTable;
  cells: Cells;
  /** The outcome to record for a price that is within the tolerance, and for one that may not be. */
  outcomes: { converged: number; flagged: number };
  /** Awaited after each job, with the slices that it priced. It throws if the call has been cancelled. */
  afterJob(priced: readonly Slice[]): Promise<void>;
}

/** Fills the slices' cells, and returns the slices in which some price is flagged. */
export type Method = (slices: readonly Slice[], task: Task) => Promise<Slice[]>;
