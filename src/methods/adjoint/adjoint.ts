// The adjoint expansion of Borovykh, Pascucci and Oosterlee (2017), for local Lévy models.

import { inBatches } from "../batches.js";
import type { InductionGoal } from "../induction/goal.js";
import type { Method, Task } from "../method.js";
import type { Slice } from "../slice.js";
import { type Check, checksBy, NO_CHECK } from "./check.js";
import { planStudies } from "./plan.js";
import { type Refinement, refine } from "./refinement.js";
import { Study } from "./study.js";

export interface AdjointSettings {
  /** Of the adjoint expansion: from 0 to 8, and 2 by default. */
  order?: number;
  N?: number;
  L?: number;
  /** Whether a Bermudan's expansion keeps only its value at the spot between dates, as in the paper's tables. */
  dropPowers?: boolean;
  /** False leaves the expansion unchecked. That is fast, but nothing is then known of its error. */
  check?: boolean;
}

export const DEFAULT_ORDER = 2;
/** The slices and cells that are refined together. */
const BATCH_LIMITS = [2 ** 8, 2 ** 16];
/** With this error a ledger keeps any finite price, moved into its bounds, and takes the estimate from those. */
const UNKNOWN_ERROR = Number.MAX_VALUE;

/** Each kind of jump has an exponent of its own, and a launch takes only one. */
function* batchesOf(slices: readonly Slice[]): Generator<Slice[]> {
  for (const type of new Set(slices.map(({ model }) => model.type))) {
    const alike = slices.filter(({ model }) => model.type === type);
    yield* inBatches(alike, BATCH_LIMITS, ({ strikeCount }) => [1, strikeCount]);
  }
}

function deliver({ plan, values }: Refinement, check: Check, { goal, outcome }: Task<InductionGoal>): void {
  const { slice } = plan.study;
  for (const [measure, { ledger }] of goal.measures.entries()) {
    // Bounds cannot tell a more precise value from the one that it is to replace.
    if (check === NO_CHECK) ledger.clear(slice);
    for (const [index, value] of values[measure].entries()) {
      const error = check.errorOf(measure, index, value);
      if (error < Infinity) ledger.offer(slice, index, value, error, outcome);
      else if (!ledger.quantity.derived) ledger.offer(slice, index, value, UNKNOWN_ERROR, outcome);
    }
  }
}

/** The expansion has no error bound of its own, so each estimate is the gap from `reference` plus that method's. */
export function adjoint(settings: AdjointSettings, reference: Method<InductionGoal>): Method<InductionGoal> {
  const { order = DEFAULT_ORDER, dropPowers = false, check = true, ...fixed } = settings;
  const scheme = { order, powers: dropPowers ? 1 : order + 1 };
  // These may miss the tolerance, but no more precise back end would help them.
  const finished = new WeakMap<Slice, InductionGoal>();
  return {
    name: "adjoint",
    async run(slices, task) {
      const { goal, backend } = task;
      // A Greek is given only within its bound.
      if (!check && goal.measures.every(({ ledger }) => ledger.quantity.derived)) return;
      const means = { scheme, fixed, backend, afterJob: () => task.afterJob([]) };
      const left = slices.filter((slice) => finished.get(slice) !== goal);
      for (const batch of batchesOf(left)) {
        const studies = batch.map((slice) => new Study(slice, goal));
        const refinements = await refine(await planStudies(studies, fixed.L, goal.planner), means);
        const expanded = refinements.map(({ plan }) => plan.study.slice);
        const checks = check ? await checksBy(reference, expanded, task) : expanded.map(() => NO_CHECK);
        for (const [index, refinement] of refinements.entries()) {
          deliver(refinement, checks[index], task);
          if (refinement.isPrecise && checks[index].isSettled) finished.set(expanded[index], goal);
        }
        await task.afterJob(batch);
      }
    },
  };
}
