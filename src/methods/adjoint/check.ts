import { InductionGoal } from "../induction/goal.js";
import { Ledger, newCells, type Quantity } from "../ledger.js";
import type { Method, Task } from "../method.js";
import { endToEnd, type Slice } from "../slice.js";

/** The share of the tolerance for the values that the expansion's are held against. */
const REFERENCE_SHARE = 1 / 4;

/** What a convergent method makes of one slice. */
export interface Check {
  /** Whether that method met its own share of the tolerance. */
  isSettled: boolean;
  /** A bound on the error of a measure's value at a strike. Infinite where there is nothing to hold it against. */
  errorOf(measure: number, index: number, value: number): number;
}

export const NO_CHECK: Check = { isSettled: true, errorOf: () => Infinity };

function tightened(quantity: Quantity): Quantity {
  return {
    ...quantity,
    tolerance: (horizon) => REFERENCE_SHARE * quantity.tolerance(horizon),
    ownShare: REFERENCE_SHARE * quantity.ownShare,
  };
}

/** Runs the reference on the task's goal, into ledgers of its own. */
export async function checksBy(
  reference: Method<InductionGoal>,
  slices: readonly Slice[],
  task: Task<InductionGoal>,
): Promise<Check[]> {
  const { slices: standIns, cells } = endToEnd(slices);
  const measures = task.goal.measures.map(({ order, ledger }) => ({
    order,
    ledger: new Ledger(tightened(ledger.quantity), ledger.strikes, newCells(cells)),
  }));
  const goal = new InductionGoal(measures, task.goal.planner, task.goal.stencilOf);
  await reference.run(standIns, { ...task, goal, afterJob: () => task.afterJob([]) });
  return standIns.map((standIn) => ({
    isSettled: !goal.hasOpenCell(standIn),
    errorOf(measure, index, value) {
      const { ledger } = measures[measure];
      return Math.abs(value - ledger.cells.price[standIn.firstCell + index]) + ledger.errorOf(standIn, index);
    },
  }));
}
