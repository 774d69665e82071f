import { inBatches } from "../batches.js";
import type { Ledger } from "../ledger.js";
import type { Method } from "../method.js";
import { isWorthSumming, planSlices } from "../series/plan.js";
import { costsOf, sumCount, sumJob } from "./sum-job.js";
import { errorOf, recordValues } from "./values.js";

/** The Fourier-cosine expansion of Fang and Oosterlee (2008). */
export const cos: Method<Ledger> = {
  name: "cos",
  async run(slices, task) {
    const { backend, goal, mostTerms } = task;
    const { reals, work } = backend.limits;
    const plans = await planSlices(slices, task, { flat: false, maxTerms: mostTerms, headroom: () => 1 });
    const worthwhile = plans.filter((plan) => isWorthSumming(plan, errorOf(plan, "inside"), task));
    for (const planned of inBatches(worthwhile, [reals, work], (plan) => costsOf(plan, backend))) {
      await backend.run(sumJob(planned, goal, backend), (sums) => {
        let first = 0;
        for (const item of planned) {
          recordValues(item, sums, first, task);
          first += sumCount(item);
        }
      });
      await task.afterJob(planned.map(({ slice }) => slice));
    }
  },
};
