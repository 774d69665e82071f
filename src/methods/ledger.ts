import { barrierBoundsOf } from "../contracts/barrier-cash.js";
import { escrowsOf } from "../contracts/dated.js";
import { exerciseBoundsOf } from "../contracts/exercise.js";
import { boundsOf } from "../contracts/payoff.js";
import type { Horizon } from "../market/market.js";
import { mayDefault } from "../models/local-levy.js";
import type { Goal } from "./method.js";
import type { Slice, StrikeTable } from "./slice.js";
import type { Integral, Order } from "./transform.js";

/** The columns that a ledger fills. */
export interface Cells {
  price: Float64Array;
  /** The error estimate over the contract's scale. In that form a converged slice has one value, quickly filled. */
  relativeError: Float32Array;
  /** An index into the call's table of outcomes: 0 before any value, even if it is flagged and odd if converged. */
  outcome: Uint8Array;
}

export function newCells(count: number): Cells {
  return { price: new Float64Array(count), relativeError: new Float32Array(count), outcome: new Uint8Array(count) };
}

export interface Quantity {
  order: Order;
  /** True for anything but a price: it has no parity terms and no bounds. */
  derived: boolean;
  /** A value converges within this fraction of its scale, plus `ownShare` of itself. */
  tolerance(horizon: Horizon): number;
  ownShare: number;
}

/** What the host's 64-bit arithmetic, discounting included, may cost as a fraction of the amounts that it handles. */
export const HOST_ROUNDING = 4e-14;

/** An estimate as it is stored, in 32 bits: never rounded down, and never to 0. */
function roundedUp(error: number): number {
  return Math.fround(error * (1 + 2 ** -23) + 2 ** -126);
}

/**
 * Keeps the best value that any method has found for each cell, at today's value. At order 0 it is in money,
 * and otherwise for a payment of 1.
 */
export class Ledger implements Goal {
  readonly order: Order;
  readonly relativeTarget = 0;
  /** The outcomes, four to a word. */
  private readonly words: Int32Array;

  constructor(
    readonly quantity: Quantity,
    readonly strikes: StrikeTable,
    readonly cells: Cells,
  ) {
    this.order = quantity.order;
    this.words = new Int32Array(cells.outcome.buffer, 0, cells.outcome.length >> 2);
  }

  isOpen(cell: number): boolean {
    return (this.cells.outcome[cell] & 1) === 0;
  }

  hasOpenCell({ firstCell, strikeCount }: Slice): boolean {
    const { words } = this;
    const end = firstCell + strikeCount;
    let cell = firstCell;
    while (cell < end && cell % 4 !== 0) if (this.isOpen(cell++)) return true;
    // Four at a time, since every price of a call is looked at here.
    while (cell + 4 <= end && (words[cell >>> 2] & 0x01010101) === 0x01010101) cell += 4;
    while (cell < end && !this.isOpen(cell)) cell++;
    return cell < end;
  }

  target(slice: Slice, index: number): number {
    return (this.quantity.tolerance(slice.horizon) * this.scaleOf(slice, index)) / this.cashOf(slice, index);
  }

  scaleOf({ firstStrike }: Slice, index: number): number {
    return this.order === 0 ? this.strikes.scale[firstStrike + index] : 1;
  }

  /** In the value's units. */
  errorOf(slice: Slice, index: number): number {
    const cell = slice.firstCell + index;
    return this.cells.outcome[cell] === 0 ? Infinity : this.cells.relativeError[cell] * this.scaleOf(slice, index);
  }

  /** Whether this fraction of the scale would meet the tolerance in every cell of the slice. */
  isWithinTolerance({ horizon }: Slice, relativeError: number): boolean {
    return roundedUp(relativeError) < this.quantity.tolerance(horizon);
  }

  /** Whether it would better some open cell. */
  isImprovedBy({ firstCell, strikeCount }: Slice, relativeError: number): boolean {
    const { outcome, relativeError: held } = this.cells;
    for (let cell = firstCell; cell < firstCell + strikeCount; cell++) {
      if (outcome[cell] === 0 || (this.isOpen(cell) && relativeError < held[cell])) return true;
    }
    return false;
  }

  /** Forgets a slice's values, after unsound ones were written straight into its cells. */
  clear({ firstCell, strikeCount }: Slice): void {
    this.cells.outcome.fill(0, firstCell, firstCell + strikeCount);
  }

  /** Accepts the values written into a slice's cells, which are within their bounds and the tolerance. */
  settle({ firstCell, strikeCount }: Slice, relativeError: number, outcome: number): void {
    this.cells.relativeError.fill(roundedUp(relativeError), firstCell, firstCell + strikeCount);
    this.cells.outcome.fill(outcome + 1, firstCell, firstCell + strikeCount);
  }

  /** Discounts an integral, and adds the residues of the poles between its line and the one for this right. */
  take(slice: Slice, index: number, { side, logScale, value, error }: Integral, outcome: number): void {
    const cash = this.cashOf(slice, index);
    const unit = logScale === 0 ? cash : Math.exp(logScale + Math.log(cash));
    const isCall = this.strikes.isCall[slice.firstStrike + index] === 1;
    const asset = this.order === 0 ? slice.horizon.prepaidForward : 0;
    let amount = unit * value;
    let paid = 0;
    let received = 0;
    if (!this.quantity.derived && isCall && this.order === 1) {
      amount = -amount;
      received = side === "left" ? cash : 0;
    } else if (!this.quantity.derived && isCall) {
      received = side === "right" ? 0 : asset;
      paid = side === "left" ? cash : 0;
    } else if (!this.quantity.derived) {
      received = side === "left" ? 0 : cash;
      paid = side === "right" ? asset : 0;
    }
    const rounding = HOST_ROUNDING * (Math.abs(amount) + Math.max(paid, received));
    this.offer(slice, index, received - paid + amount, unit * error + rounding, outcome);
  }

  /** A price is held to its no-arbitrage bounds. One that strays further than its estimate allows says nothing. */
  offer(slice: Slice, index: number, value: number, error: number, outcome: number): void {
    if (this.quantity.derived) {
      if (Number.isFinite(value + error)) this.keepBetter(slice, index, value, error, outcome);
      return;
    }
    const { floor, ceiling } = this.boundsAt(slice, slice.firstStrike + index);
    const sound = error < Infinity && value >= floor - error && value <= ceiling + error;
    const price = sound ? Math.min(Math.max(value, floor), ceiling) : 0.5 * (floor + ceiling);
    const toFarBound = Math.max(price - floor, ceiling - price) + Math.max(ceiling, -floor) * HOST_ROUNDING;
    this.keepBetter(slice, index, price, sound ? Math.min(error, toFarBound) : toFarBound, outcome);
  }

  /** Gives each cell that no method reached the middle of its bounds. */
  fillUnreached(slice: Slice, outcome: number): void {
    for (let index = 0; index < slice.strikeCount; index++) {
      if (this.cells.outcome[slice.firstCell + index] === 0) this.offer(slice, index, NaN, Infinity, outcome);
    }
  }

  private boundsAt(slice: Slice, at: number): { floor: number; ceiling: number } {
    const { dated, horizon, model } = slice;
    const bounds = this.boundsWithoutDefault(slice, at);
    if (!dated || dated.outlivesDefault || !model.type.definition.local || !mayDefault(model.values)) return bounds;
    // A default leaves a call nothing either way. Anything else is sure only of what it can take at once.
    if (dated.isCall && !dated.barrier) return bounds;
    return { ...bounds, floor: dated.isAmerican ? Math.max(this.strikes.strike[at] - horizon.spot, 0) : 0 };
  }

  private boundsWithoutDefault({ dated, horizon }: Slice, at: number): { floor: number; ceiling: number } {
    const { isCall, strike } = this.strikes;
    if (dated && !dated.barrier && this.order === 0) return exerciseBoundsOf(dated, horizon.spot, strike[at]);
    const european = boundsOf(this.order === 0 ? "european" : "digital", isCall[at] === 1, horizon, strike[at]);
    if (!dated?.barrier) return european;
    if (dated.drops && dated.isCall) {
      const paid = (escrowsOf(dated, [horizon.maturity])[0] * horizon.prepaidForward) / horizon.spot;
      european.floor = Math.max(european.floor - paid, 0);
    }
    return barrierBoundsOf(dated, european);
  }

  private keepBetter(slice: Slice, index: number, value: number, claimed: number, outcome: number): void {
    const { cells, quantity } = this;
    const cell = slice.firstCell + index;
    const heldError = this.errorOf(slice, index);
    const gap = Math.abs(value - cells.price[cell]);
    // Where two methods contradict each other, one estimate is wrong and nothing says which.
    const contradicts = gap > claimed + heldError;
    if (!contradicts && claimed >= heldError) return;
    const scale = this.scaleOf(slice, index);
    const relativeError = roundedUp((contradicts ? gap + heldError : claimed) / scale);
    const allowed = quantity.tolerance(slice.horizon) + (quantity.ownShare * Math.abs(value)) / scale;
    cells.price[cell] = value;
    cells.relativeError[cell] = relativeError;
    cells.outcome[cell] = outcome + Number(relativeError < allowed);
  }

  /** Today's value of what an integral is a fraction of. */
  cashOf({ horizon, firstStrike }: Slice, index: number): number {
    return horizon.discount * (this.order === 0 ? this.strikes.strike[firstStrike + index] : 1);
  }
}
