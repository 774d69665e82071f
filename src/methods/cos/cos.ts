import { inBatches } from "../batches.js";
import type { Ledger } from "../ledger.js";
import type { Method, Task } from "../method.js";
import { type PlannedSlice, plansToSum, type SeriesKind } from "../series/plan.js";
import type { Slice } from "../slice.js";
import { costsOf, sumCount, sumJob } from "./sum-job.js";
import { errorOf, recordValues } from "./values.js";

export function planSeries(slices: readonly Slice[], task: Task<Ledger>): Promise<PlannedSlice[]> {
  const kind: SeriesKind = {
    flat: false,
    maxTerms: task.mostTerms,
    headroom: () => 1,
    errorOf: (plan) => errorOf(plan, "inside"),
  };
  return plansToSum(slices, task, kind);
}

export async function sumSeries(plans: readonly PlannedSlice[], task: Task<Ledger>): Promise<void> {
  const { backend, goal } = task;
  const { reals, work } = backend.limits;
  for (const planned of inBatches(plans, [reals, work], (plan) => costsOf(plan, backend))) {
    await backend.run(sumJob(planned, goal, backend), (sums) => {
      let first = 0;
      for (const item of planned) {
        recordValues(item, sums, first, task);
        first += sumCount(item);
      }
    });
    await task.afterJob(planned.map(({ slice }) => slice));
  }
}

/** The Fourier-cosine expansion of Fang and Oosterlee (2008). */
export const cos: Method<Ledger> = {
  name: "cos",
  run: async (slices, task) => sumSeries(await planSeries(slices, task), task),
};
