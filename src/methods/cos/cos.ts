import { inBatches } from "../batches.js";
import type { Ledger } from "../ledger.js";
import type { Method } from "../method.js";
import { plansToSum, type SeriesKind } from "../series/plan.js";
import { costsOf, sumCount, sumJob } from "./sum-job.js";
import { errorOf, recordValues } from "./values.js";

/** The Fourier-cosine expansion of Fang and Oosterlee (2008). */
export const cos: Method<Ledger> = {
  name: "cos",
  async run(slices, task) {
    const { backend, goal, mostTerms } = task;
    const { reals, work } = backend.limits;
    const kind: SeriesKind = {
      flat: false,
      maxTerms: mostTerms,
      headroom: () => 1,
      errorOf: (plan) => errorOf(plan, "inside"),
    };
    const plans = await plansToSum(slices, task, kind);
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
  },
};
