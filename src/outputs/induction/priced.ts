import type { Backend } from "../../backends/backend.js";
import type { Breaks } from "../../backends/breaks.js";
import { InductionGoal, type SpotOrder, type Stencil } from "../../methods/induction/goal.js";
import { Ledger, newCells, type Quantity } from "../../methods/ledger.js";
import { endToEnd, type Slice } from "../../methods/slice.js";
import type { Priced } from "../priced.js";

/** Slices with dated terms that have their prices, and the means to run more of their inductions. */
export interface PricedInduction extends Pick<Priced, "slices" | "prices" | "tolerance" | "into"> {
  planner: Backend;
  breaks: Breaks;
  solve(slices: readonly Slice[], goal: InductionGoal): Promise<void>;
}

export interface Measured {
  ledgers: Ledger[];
  /** Each slice, and the one that stands for it in the ledgers. */
  pairs: [original: Slice, standIn: Slice][];
}

/** Solves for some quantities in ledgers of their own. */
export async function measure(
  priced: PricedInduction,
  wanted: readonly [SpotOrder, Quantity][],
  stencilOf?: (slice: Slice) => Stencil,
): Promise<Measured> {
  const { slices, cells } = endToEnd(priced.slices);
  const measures = wanted.map(([order, quantity]) => ({
    order,
    ledger: new Ledger(quantity, priced.prices.strikes, newCells(cells)),
  }));
  await priced.solve(slices, new InductionGoal(measures, priced.planner, stencilOf));
  const pairs = priced.slices.map((slice, place): [Slice, Slice] => [slice, slices[place]]);
  return { ledgers: measures.map(({ ledger }) => ledger), pairs };
}
