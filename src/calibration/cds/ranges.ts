// Where a fit to a curve looks. Short spreads come from jumps that reach the barrier, far beyond an option's strikes.

import { roughTailQuantile } from "../../math/normal.js";
import { median } from "../../math/statistics.js";
import type { Interval } from "../../models/definition.js";
import type { ModelType, Values } from "../../models/model-type.js";
import { clamp } from "../search/axis.js";
import type { Scale } from "../search/space.js";
import type { CurveTask } from "./request.js";

const VOLS: Interval = [0.02, 1.5];

interface Credit {
  /** ln(spot / barrier). */
  distance: number;
  /** The curve's typical rate of default. */
  hazard: number;
  /** About the Black–Scholes vol that gives that rate. */
  vol: number;
}

const USUAL: Partial<Record<string, (credit: Credit) => Record<string, Interval>>> = {
  merton: ({ distance, hazard, vol }) => ({
    sigma: [0.3 * vol, vol],
    lambda: [hazard, 50 * hazard],
    jumpMean: [-distance, 0],
    jumpVol: [0.15 * distance, 0.8 * distance],
  }),
  kou: ({ distance, hazard, vol }) => ({
    sigma: [0.3 * vol, vol],
    lambda: [2 * hazard, 100 * hazard],
    etaDown: [0.7 / distance, 6 / distance],
  }),
  vg: ({ vol }) => ({ nu: [0.2, 3], theta: [-vol, 0.25 * vol] }),
  nig: ({ distance, vol }) => ({
    alpha: [1 + 0.5 / distance, 1 + 6 / distance],
    beta: [-5 / distance, 0],
    delta: [0.1 * vol, 1.5 * vol],
  }),
  // The jumps that reach the barrier come at a rate of about C exp(−G × distance).
  cgmy: ({ distance, hazard }) => ({
    C: [hazard, 0.2 + 20 * hazard],
    G: [0.3 / distance, Math.log(2 + 1 / hazard) / distance],
    Y: [0.6, 1.5],
  }),
};

/**
 * A flat curve draws a fit towards no diffusion, or to upward jumps that give the spot an infinite variance.
 * That gains a basis point or so, and makes each price a hundred times slower.
 */
const FLOORS: Partial<Record<string, Values>> = {
  merton: { sigma: 0.02 },
  kou: { sigma: 0.02, etaUp: 2 },
  nig: { alpha: 1 },
  cgmy: { M: 2 },
};

function creditOf({ curve, market, contract }: CurveTask): Credit {
  const distance = Math.log(market.spot / contract.barrier);
  const hazards = curve.parSpreads.map((spread) => spread / (1 - contract.recovery));
  const vols = curve.maturities.map((maturity, i) => {
    // With no drift, a Brownian motion reaches a level twice as often as it ends beyond it.
    const deviations = roughTailQuantile(Math.log(-Math.expm1(-hazards[i] * maturity) / 2));
    return distance / (deviations * Math.sqrt(maturity));
  });
  return { distance, hazard: median(hazards), vol: clamp(Math.min(...vols), VOLS) };
}

export function scaleOf({ definition }: ModelType, task: CurveTask): Scale {
  const credit = creditOf(task);
  return { vol: credit.vol, usual: USUAL[definition.type]?.(credit), floors: FLOORS[definition.type] };
}
