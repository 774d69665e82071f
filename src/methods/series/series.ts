// The two methods that sum a Fourier series at each strike. docs/methods.md gives their formulas.

import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { inBatches, overlapping } from "../batches.js";
import type { Ledger } from "../ledger.js";
import type { Method, Task } from "../method.js";
import type { Slice } from "../slice.js";
import { type PlannedSlice, plansToSum } from "./plan.js";
import { costsOf, sumCount, sumJob } from "./sum-job.js";
import { errorOf, recordValues } from "./values.js";

const { COSINE_SERIES, MIDPOINT_SERIES } = KERNEL_INTEGERS;

export function planSeries(series: number, slices: readonly Slice[], task: Task<Ledger>): Promise<PlannedSlice[]> {
  const kind = { series, maxTerms: task.mostTerms, headroom: () => 1, errorOf };
  return plansToSum(slices, task, kind);
}

export async function sumSeries(plans: readonly PlannedSlice[], task: Task<Ledger>): Promise<void> {
  const { backend, goal } = task;
  const { reals, work, jobsAtOnce } = backend.limits;
  const batches = inBatches(plans, [reals, work], (plan) => costsOf(plan, backend));
  await overlapping(batches, jobsAtOnce, async (planned) => {
    await backend.run(sumJob(planned, goal, backend), (sums) => {
      let first = 0;
      for (const item of planned) {
        recordValues(item, sums, first, task);
        first += sumCount(item);
      }
    });
    await task.afterJob(planned.map(({ slice }) => slice));
  });
}

function bySeries(name: string, series: number): Method<Ledger> {
  return {
    name,
    chunksAtOnce: Infinity,
    run: async (slices, task) => sumSeries(await planSeries(series, slices, task), task),
  };
}

/** The Fourier-cosine expansion of Fang and Oosterlee (2008). */
export const cos: Method<Ledger> = bySeries("cos", COSINE_SERIES);

/** The midpoint rule along the axis of frequencies. On a range of the same width, it needs only COS's odd nodes. */
export const midpoint: Method<Ledger> = bySeries("midpoint", MIDPOINT_SERIES);
