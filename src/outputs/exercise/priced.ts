import type { Backend } from "../../backends/backend.js";
import { ExerciseGoal, type SpotOrder, type Stencil } from "../../methods/exercise/study.js";
import { Ledger, newCells, type Quantity } from "../../methods/ledger.js";
import type { Slice } from "../../methods/slice.js";
import type { Priced } from "../priced.js";

/** Slices with early exercise that have their prices, and the means to run more of their inductions. */
export interface PricedExercise extends Pick<Priced, "slices" | "prices" | "tolerance" | "into"> {
  planner: Backend;
  solve(slices: readonly Slice[], goal: ExerciseGoal): Promise<void>;
}

export interface Measured {
  ledgers: Ledger[];
  /** Each slice, and the one that stands for it in the ledgers. */
  pairs: [original: Slice, standIn: Slice][];
}

/** Solves for some quantities in ledgers of their own. */
export async function measure(
  priced: PricedExercise,
  wanted: readonly [SpotOrder, Quantity][],
  stencilOf?: (slice: Slice) => Stencil,
): Promise<Measured> {
  let cells = 0;
  const pairs = priced.slices.map((slice): [Slice, Slice] => {
    cells += slice.strikeCount;
    return [slice, { ...slice, firstCell: cells - slice.strikeCount }];
  });
  const measures = wanted.map(([order, quantity]) => ({
    order,
    ledger: new Ledger(quantity, priced.prices.strikes, newCells(cells)),
  }));
  await priced.solve(
    pairs.map(([, standIn]) => standIn),
    new ExerciseGoal(measures, priced.planner, stencilOf),
  );
  return { ledgers: measures.map(({ ledger }) => ledger), pairs };
}
