import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { groupBy } from "../../math/statistics.js";
import { Ledger } from "../../methods/ledger.js";
import type { Method } from "../../methods/method.js";
import { midpoint, planSeries, sumSeries } from "../../methods/series/series.js";
import type { Slice } from "../../methods/slice.js";

/**
 * Sums the derivatives of a price on that price's own range and terms. Plans of their own would cost more than
 * the sums. The estimate is then no bound, so this is only for steering, and never for a number that is reported.
 */
export const onPricePlans: Method<Ledger> = {
  name: midpoint.name,
  async run(slices, task) {
    const byModel = [...groupBy(slices, ({ model }) => model).values()];
    const families = byModel.flatMap((same) => [...groupBy(same, ({ horizon }) => horizon).values()]);
    const byPrice = new Map(
      families.map((family): [Slice, Slice[]] => [{ ...family[0], derivative: undefined }, family]),
    );
    const { quantity, strikes, cells } = task.goal;
    const goal = new Ledger({ ...quantity, derived: false }, strikes, cells);
    const plans = await planSeries(KERNEL_INTEGERS.MIDPOINT_SERIES, [...byPrice.keys()], { ...task, goal });
    await sumSeries(
      plans.flatMap((plan) => (byPrice.get(plan.slice) as Slice[]).map((slice) => ({ ...plan, slice }))),
      task,
    );
  },
};
