import { KERNEL_INTEGERS, KERNEL_REALS } from "../../backends/kernels/catalogue.js";
import { inBatches } from "../batches.js";
import { HOST_ROUNDING, type Ledger } from "../ledger.js";
import type { Method, Task } from "../method.js";
import { lowerEndOf, type PlannedSlice, plansToSum, widthOf } from "../series/plan.js";
import { moneynessOf, type Slice } from "../slice.js";
import { costsOf, fftJob, PADDING } from "./fft-job.js";

const { TERM_GROUP, FLAT_SERIES } = KERNEL_INTEGERS;
const { FLAT_DAMPING } = KERNEL_REALS;
/** The plan leaves this much room for the FFT's rounding. */
const HEADROOM = 2;
/** Roundoffs of the coefficients' mass that the passes and the interpolant are taken to cost. */
const FFT_ROUNDING = 6;
/** A plan makes room for no more than this much undamping. Lower strikes are mostly outside the range. */
const MOST_UNDAMPING = 100;

/** Undamping multiplies a sum's error by this, in the plan's units. At order 0 the unit itself grows faster. */
function undampingAt(slice: Slice, index: number, { order, strikes }: Ledger): number {
  return order === 0 ? 1 : Math.exp(-FLAT_DAMPING * moneynessOf(strikes, slice, index));
}

function largestUndamping(slice: Slice, ledger: Ledger): number {
  let largest = 1;
  for (let i = 0; i < slice.strikeCount; i++) largest = Math.max(largest, undampingAt(slice, i, ledger));
  return Math.min(largest, MOST_UNDAMPING);
}

function sumError({ seriesError, mass }: PlannedSlice, { backend }: Task<Ledger>): number {
  return seriesError + FFT_ROUNDING * backend.roundoff * mass;
}

/** The midpoint rule's aliases are the wings, which the range bounds, and the poles' terms, which have a closed sum. */
function recordValues(planned: PlannedSlice, sums: ArrayLike<number>, first: number, task: Task<Ledger>): void {
  const { goal, outcome } = task;
  const { slice } = planned;
  const [width, lowerEnd] = [widthOf(planned), lowerEndOf(planned)];
  const aliasOfPole = goal.quantity.derived ? 0 : 1 / (1 + Math.exp(width));
  for (let i = 0; i < slice.strikeCount; i++) {
    const k = moneynessOf(goal.strikes, slice, i);
    const assetShare = goal.order === 0 ? Math.exp(-k) : 0;
    const rangeError = (2 * planned.rangeError + HOST_ROUNDING) * Math.max(1, assetShare);
    if (k <= lowerEnd || k >= lowerEnd + width) {
      goal.take(slice, i, { side: k < 0 ? "left" : "right", logScale: 0, value: 0, error: rangeError }, outcome);
      continue;
    }
    const undamping = Math.exp(-FLAT_DAMPING * k);
    const value = undamping * sums[first + i] - (1 + assetShare) * aliasOfPole;
    const error = rangeError + undamping * sumError(planned, task);
    goal.take(slice, i, { side: "middle", logScale: 0, value, error }, outcome);
  }
}

/**
 * The flat transform of Carr and Madan (1999), damped along the line between the two poles, which lies in
 * every model's strip.
 */
export const carrMadan: Method<Ledger> = {
  name: "carr-madan",
  async run(slices, task) {
    const { backend, goal } = task;
    const { reals, work } = backend.limits;
    // A plan's terms end half a step further out than these nodes do, so a group is added.
    const maxTerms = Math.min(task.mostTerms, reals / (2 * PADDING)) - TERM_GROUP;
    const headroom = (slice: Slice): number => HEADROOM * largestUndamping(slice, goal);
    const errorOf = (plan: PlannedSlice): number => 2 * plan.rangeError + sumError(plan, task);
    const byLength = new Map<number, PlannedSlice[]>();
    for (const plan of await plansToSum(slices, task, { series: FLAT_SERIES, maxTerms, headroom, errorOf })) {
      const terms = 2 ** Math.ceil(Math.log2(plan.terms + TERM_GROUP));
      if (!byLength.has(terms)) byLength.set(terms, []);
      byLength.get(terms)?.push({ ...plan, terms });
    }

    for (const plans of byLength.values()) {
      for (const planned of inBatches(plans, [reals, work], costsOf)) {
        await backend.run(fftJob(planned, goal, backend), (sums) => {
          let first = 0;
          for (const item of planned) {
            recordValues(item, sums, first, task);
            first += item.slice.strikeCount;
          }
        });
        await task.afterJob(planned.map(({ slice }) => slice));
      }
    }
  },
};
