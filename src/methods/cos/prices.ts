import { scaleOf } from "../../contracts/payoff.js";
import { expBeyondLinear } from "../../math/special.js";
import type { Task } from "../slice.js";
import type { PlannedSlice } from "./plan.js";

/** What the 64-bit arithmetic below, and the discounting, may cost as a fraction of the unit of error. */
const HOST_ROUNDING = 4e-14;
/** Below this distance from the lower end, a put's closed terms cancel. */
const NEAR_LOWER_END = 0.01;

/**
 * Turns one slice's sums, which start at `first`, into prices: adds the terms that have a closed form and
 * those of parity in 64 bits, and applies the no-arbitrage bounds. Returns whether all converged.
 * This is the host's one pass over the output, so it calls and allocates nothing in the usual case.
 */
export function writePrices(
  planned: PlannedSlice,
  sums: Float32Array | Float64Array,
  first: number,
  task: Task,
): boolean {
  const { lower, width, plan, slice } = planned;
  const { strikes, logStrikes, isCall } = slice.row;
  const { carry, discount, prepaidForward, spot } = slice.horizon;
  const { contract, tolerance } = task;
  const { price: prices, errorEstimate, outcome } = task.cells;
  const { converged, flagged } = task.outcomes;
  const digital = contract === "digital";

  const outsideError = plan.rangeError + HOST_ROUNDING;
  const insideError = outsideError + plan.seriesError;
  const logLowerEnd = lower + carry;
  const perWidth = 1 / width;
  // A put is worth nothing at the lower end, which gives the coefficient of its exponential term.
  const assetAtLowerEnd = prepaidForward * Math.exp(lower);
  const edgeTerm = -assetAtLowerEnd * sums[first + strikes.length];

  let allConverged = true;
  for (let i = 0, cell = slice.firstCell; i < strikes.length; i++, cell++) {
    // Parity reads put − call = cash − asset, or put + call = cash for digitals.
    const cash = digital ? discount : discount * strikes[i];
    const asset = digital ? 0 : prepaidForward;
    const distance = logStrikes[i] - logLowerEnd;
    const inside = distance > 0 && distance < width;
    const sum = sums[first + i];

    let put: number;
    if (!inside) put = distance > 0 ? cash - asset : 0;
    else if (digital) put = cash * (sum + distance * perWidth);
    else if (distance < NEAR_LOWER_END) put = cash * (sum + expBeyondLinear(-distance) * perWidth) + edgeTerm;
    else put = cash * (sum + (distance - 1) * perWidth) + assetAtLowerEnd * perWidth + edgeTerm;

    const call = isCall[i];
    const raw = !call ? put : digital ? cash - put : put - (cash - asset);
    const intrinsic = digital ? 0 : call ? asset - cash : cash - asset;
    const floor = intrinsic > 0 ? intrinsic : 0;
    const ceiling = call && !digital ? asset : cash;
    const unit = cash > asset ? cash : asset;

    let error = unit * (inside ? insideError : outsideError);
    let price = raw < floor ? floor : raw > ceiling ? ceiling : raw;
    // A series that overflowed, or strays further past a bound than its estimate, says nothing.
    if (!(Math.abs(price - raw) <= error && error < Infinity)) {
      price = 0.5 * (floor + ceiling);
      error = Infinity;
    }
    const toFarBound = (price - floor > ceiling - price ? price - floor : ceiling - price) + unit * HOST_ROUNDING;
    if (toFarBound < error) error = toFarBound;

    const within = error <= tolerance * scaleOf(contract, spot, strikes[i]);
    prices[cell] = price;
    errorEstimate[cell] = error;
    outcome[cell] = within ? converged : flagged;
    allConverged &&= within;
  }
  return allConverged;
}
