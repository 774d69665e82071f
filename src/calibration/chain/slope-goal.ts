import type { Ledger } from "../../methods/ledger.js";
import type { Goal } from "../../methods/method.js";
import type { Slice, StrikeTable } from "../../methods/slice.js";
import type { Integral } from "../../methods/transform.js";

/** A Jacobian only steers the search, so four digits are enough. */
const RELATIVE_TARGET = 1e-4;

/** Turns derivatives of prices into those of vols: from a series where it has digits enough, else from contours. */
export class SlopeGoal implements Goal {
  readonly order = 0;
  readonly relativeTarget: number = RELATIVE_TARGET;
  /** 0 where nothing is known. */
  readonly slopes: Float64Array;
  private readonly errors: Float64Array;

  /** `logVegas` has an entry for each cell, and `accuracy` is in vol. */
  constructor(
    readonly strikes: StrikeTable,
    private readonly logVegas: Float64Array,
    private readonly accuracy: number,
  ) {
    this.slopes = new Float64Array(logVegas.length);
    this.errors = new Float64Array(logVegas.length).fill(Infinity);
  }

  target(slice: Slice, index: number): number {
    return this.accuracy * Math.exp(-this.logSlopePerIntegral(slice, index));
  }

  isOpen(cell: number): boolean {
    return this.errors[cell] > this.accuracy + RELATIVE_TARGET * Math.abs(this.slopes[cell]);
  }

  hasOpenCell({ firstCell, strikeCount }: Slice): boolean {
    for (let cell = firstCell; cell < firstCell + strikeCount; cell++) if (this.isOpen(cell)) return true;
    return false;
  }

  /** A derivative has no residues, so the contour's side does not matter. */
  take(slice: Slice, index: number, { logScale, value, error }: Integral): void {
    const unit = Math.exp(logScale + this.logSlopePerIntegral(slice, index));
    this.keepBetter(slice.firstCell + index, unit * value, unit * error);
  }

  takeDerivatives(slice: Slice, derivatives: Ledger): void {
    for (let index = 0, cell = slice.firstCell; index < slice.strikeCount; index++, cell++) {
      const perVega = Math.exp(-this.logVegas[cell]);
      this.keepBetter(cell, perVega * derivatives.cells.price[cell], perVega * derivatives.errorOf(slice, index));
    }
  }

  private logSlopePerIntegral({ firstStrike, firstCell }: Slice, index: number): number {
    return this.strikes.logStrike[firstStrike + index] - this.logVegas[firstCell + index];
  }

  private keepBetter(cell: number, slope: number, error: number): void {
    if (!(error < this.errors[cell] && error < this.accuracy + Math.abs(slope))) return;
    this.slopes[cell] = slope;
    this.errors[cell] = error;
  }
}
