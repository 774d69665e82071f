import type { Ledger } from "../methods/ledger.js";
import type { Goal } from "../methods/method.js";
import type { Slice } from "../methods/slice.js";
import type { OutputCells } from "./columns.js";

/** Slices of one group that have their prices, and the means to invert more of their transforms. */
export interface Priced {
  slices: readonly Slice[];
  prices: Ledger;
  tolerance: number;
  into: OutputCells;
  /** Fills a ledger by the call's methods and back ends. */
  solve(slices: readonly Slice[], ledger: Ledger): Promise<void>;
  /** Fills a ledger of very tight prices, where a short series can. It is left out where that would not be cheap. */
  solveSharply?(slices: readonly Slice[], ledger: Ledger): Promise<void>;
  /** Meets a relative target, which only a contour can. */
  solveWings(slices: readonly Slice[], goal: Goal): Promise<void>;
  /** Whether a contour's price may replace a less accurate one. A named method's may not. */
  mayImprovePrices: boolean;
}
