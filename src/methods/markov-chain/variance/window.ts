// The period of a chain's transform in the log-price.

import type { Backend } from "../../../backends/backend.js";
import { maturityOf } from "../../../contracts/dated.js";
import { prepareModel } from "../../../models/model.js";
import { findTails, reachOf } from "../../induction/tails.js";
import type { Purpose } from "../chain.js";

export interface Window {
  lower: number;
  period: number;
  /** From the lower end, over which a payoff rises smoothly from 0 so that it is periodic. */
  margin: number;
}

const MARGIN_SHARE = 1 / 8;
/** For a path that goes nowhere. */
const LEAST_REACH = 1e-4;

/** No path passes an end, but for a chance of exp(−depth). Beyond a barrier, one step's move at the top variance is enough. */
export async function planWindow(purpose: Purpose, top: number, planner: Backend): Promise<Window> {
  const { path, logStrikes, isBackward, depth } = purpose;
  const { model, terms } = path;
  const longest = terms.times.reduce((most, time, date) => Math.max(most, time - (terms.times[date - 1] ?? 0)), 0);
  const frozen = prepareModel(model.type, { ...model.values, v0: top, theta: top, xi: 0 });
  const [whole, step] = await findTails([path, { model: frozen, terms: { ...terms, times: [longest] } }], planner);
  const [down, up] = [whole.down, whole.up].map((tail) => reachOf(tail, depth).distance + LEAST_REACH);
  if (isBackward) {
    const [least, most] = [-Math.max(...logStrikes) - down, -Math.min(...logStrikes) + up];
    const margin = MARGIN_SHARE * (most - least);
    // A point must have its neighbours within the period on the coarsest grid too.
    return { lower: least - margin, period: most - least + 2 * margin, margin };
  }
  const stepDepth = depth + Math.log(maturityOf(terms) / longest);
  // The carry of any one step is within that of the whole path's range.
  const drift =
    typeof terms.rate === "number" && typeof terms.dividendYield === "number" ? 0 : whole.down.drift + whole.up.drift;
  const [fall, rise] = [step.down, step.up].map((tail) => reachOf(tail, stepDepth).distance + drift + LEAST_REACH);
  const [least, most] = [Math.max(-down, Math.min(path.lower, 0) - fall), Math.min(up, Math.max(path.upper, 0) + rise)];
  const margin = (MARGIN_SHARE / 2) * (most - least);
  return { lower: least - margin, period: most - least + 2 * margin, margin };
}
