import type { PreparedModel } from "../../models/model.js";
import type { Ledger } from "../ledger.js";
import type { Method } from "../method.js";
import { moneynessErrorOf, moneynessOf } from "../slice.js";
import { type GammaDifference, varianceGammaPut } from "./puts.js";

/** The share of the tolerance that the integral gets. */
const SPENT_SHARE = 0.25;

export function isVarianceGamma({ type, values }: PreparedModel): boolean {
  const name = type.definition.type;
  return name === "vg" || (name === "cgmy" && values.Y === 0 && values.sigma === 0);
}

function lawOf({ type, values }: PreparedModel, maturity: number): GammaDifference {
  if (type.definition.type === "cgmy") return { shape: values.C * maturity, down: values.G, up: values.M };
  // The rates are the roots of 1 − ν(θs + σ²s²/2). One comes from their product, since its own formula cancels.
  const { sigma, nu, theta } = values;
  const [middle, product] = [(nu * theta) / 2, (nu * sigma ** 2) / 2];
  const larger = Math.abs(middle) + Math.sqrt(middle ** 2 + product);
  const [near, far] = [1 / larger, larger / product];
  return { shape: maturity / nu, down: theta < 0 ? near : far, up: theta < 0 ? far : near };
}

/** ATMVG and FastVG (de Innocentis, 2012, chapter 3), on the host. It gives prices and digitals, and so deltas. */
export const fastVg: Method<Ledger> = {
  name: "fast-vg",
  async run(slices, { goal, outcome, afterJob }) {
    if (goal.quantity.derived) return;
    for (const slice of slices) {
      const law = lawOf(slice.model, slice.horizon.maturity);
      for (let i = 0; i < slice.strikeCount; i++) {
        const [k, kError] = [moneynessOf(goal.strikes, slice, i), moneynessErrorOf(goal.strikes, slice, i)];
        const put = varianceGammaPut(law, k, kError, goal.order === 1, SPENT_SHARE * goal.target(slice, i));
        goal.take(slice, i, { side: "left", logScale: 0, ...put }, outcome);
      }
      await afterJob([slice]);
    }
  },
};
