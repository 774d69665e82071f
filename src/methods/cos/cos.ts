import type { Method, Slice } from "../slice.js";
import { planSlices } from "./plan.js";
import { writePrices } from "./prices.js";
import { cutIntoJobs, seriesJob, sumCount } from "./series-job.js";

/** European and digital options by the Fourier-cosine expansion of Fang and Oosterlee (2008). */
export const cos: Method = async (slices, task) => {
  const flagged: Slice[] = [];
  for (const planned of cutIntoJobs(await planSlices(slices, task), task.backend.limits)) {
    await task.backend.run(seriesJob(planned, task), (sums) => {
      let first = 0;
      for (const item of planned) {
        if (!writePrices(item, sums, first, task)) flagged.push(item.slice);
        first += sumCount(item);
      }
    });
    await task.afterJob(planned.map(({ slice }) => slice));
  }
  return flagged;
};
