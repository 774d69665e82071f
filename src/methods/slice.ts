import { KERNEL_REALS } from "../backends/kernels/catalogue.js";
import type { AnyGridContract } from "../contracts/contract.js";
import type { DatedTerms } from "../contracts/dated.js";
import { scaleOf } from "../contracts/payoff.js";
import type { Horizon } from "../market/market.js";
import { logRatio } from "../math/special.js";
import type { Integrand, PreparedModel } from "../models/model.js";

/** Slices are split at this many strikes, so that any one slice fits a job. */
export const MOST_STRIKES = 1024;

/** All the strikes of a call. In a grid, many slices share the same run of them. */
export class StrikeTable {
  readonly strike: Float64Array;
  /** ln(strike / spot), to full relative accuracy even where it is tiny. */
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

  /** A contract with no strike takes the spot for one. */
  set(index: number, strike: number, spot: number, { type, right }: Pick<AnyGridContract, "type" | "right">): void {
    this.strike[index] = strike;
    this.logStrike[index] = logRatio(strike, spot);
    this.isCall[index] = right === "call" ? 1 : 0;
    this.scale[index] = scaleOf(type, spot, strike);
  }
}

/** One model at one maturity: all its strikes, of either right, share one characteristic function. */
export interface Slice {
  model: PreparedModel;
  /** For a Greek: the derivative of that function, which is inverted in its place. */
  derivative?: Integrand;
  horizon: Horizon;
  /** For a contract with early exercise or a barrier. Its strikes are then all of one right. */
  dated?: DatedTerms;
  firstStrike: number;
  strikeCount: number;
  /** The strikes' values go to consecutive cells, from this one. */
  firstCell: number;
  /** With dated terms: the seconds of work that each strike has had so far. See budget.ts. */
  spent?: Float64Array;
}

export function integrandOf({ model, derivative }: Slice): Integrand {
  return derivative ?? model;
}

/** ln(strike / forward) for a slice's strike of this index. */
export function moneynessOf({ logStrike }: StrikeTable, { horizon, firstStrike }: Slice, index: number): number {
  return logStrike[firstStrike + index] - horizon.carry;
}

/** What 64-bit arithmetic may have cost that number. Next to an atom, a digital turns on it. */
export function moneynessErrorOf({ logStrike }: StrikeTable, { horizon, firstStrike }: Slice, index: number): number {
  return KERNEL_REALS.MONEYNESS_ERROR * (Math.abs(logStrike[firstStrike + index]) + horizon.accrual);
}

export function cellsIn(slices: readonly Slice[]): number {
  return slices.reduce((sum, { strikeCount }) => sum + strikeCount, 0);
}

/** Copies of slices with their cells laid end to end, for a ledger of their own. Gaps in the list stay. */
export function endToEnd<S extends Slice | undefined>(
  slices: readonly S[],
): { slices: (Slice | Extract<S, undefined>)[]; cells: number } {
  let cells = 0;
  const moved = slices.map((slice) => {
    if (!slice) return slice as Extract<S, undefined>;
    const { model, derivative, horizon, dated, firstStrike, strikeCount, spent } = slice;
    cells += strikeCount;
    // Not spread, which would give each call's copies a shape of their own.
    return { model, derivative, horizon, dated, firstStrike, strikeCount, firstCell: cells - strikeCount, spent };
  });
  return { slices: moved, cells };
}
