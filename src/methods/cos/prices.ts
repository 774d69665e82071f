import { boundsOf } from "../../contracts/payoff.js";
import { expBeyondLinear } from "../../math/special.js";
import type { Task } from "../slice.js";
import { largestUnit, lowerEndOf, type PlannedSlice, widthOf } from "./plan.js";

// A put pays up to `cash` in return for `asset`, both at today's value. A digital has no asset.

type Sums = Float32Array | Float64Array;

/** What the 64-bit arithmetic below, and the discounting, may cost as a fraction of the unit of error. */
const HOST_ROUNDING = 4e-14;
/** Below this distance from the lower end, a put's closed terms cancel. */
const NEAR_LOWER_END = 0.01;

/** In the plan's units. A strike outside the range owes nothing to the series. */
function errorOf({ rangeError, seriesError }: PlannedSlice, where: "inside" | "outside"): number {
  return rangeError + (where === "inside" ? seriesError : 0) + HOST_ROUNDING;
}

/** An estimate as it is stored, in 32 bits: never rounded down, and never to 0. */
function roundedUp(error: number): number {
  return Math.fround(error * (1 + 2 ** -23) + 2 ** -126);
}

/**
 * Adds the terms that have a closed form, and those of parity, in 64 bits. This is the host's one pass over
 * the output, so digitals differ only in numbers set before the loop. Returns whether all prices lie within
 * their no-arbitrage bounds, or near enough for their estimates to allow it.
 */
function writeSeries(planned: PlannedSlice, sums: Sums, first: number, task: Task): boolean {
  const { horizon, firstStrike, strikeCount, firstCell } = planned.slice;
  const { strike, logStrike, isCall } = task.strikes;
  const { price } = task.cells;
  const isDigital = task.contract === "digital";
  const vanilla = isDigital ? 0 : 1;

  const width = widthOf(planned);
  const perWidth = 1 / width;
  const logLowerEnd = lowerEndOf(planned) + horizon.carry;
  const cashPerStrike = vanilla * horizon.discount;
  const fixedCash = horizon.discount - cashPerStrike;
  const asset = vanilla * horizon.prepaidForward;
  const assetAtLowerEnd = asset * Math.exp(lowerEndOf(planned));
  // A put is worth nothing at the lower end, which gives the coefficient of its exponential term.
  const edgeTerm = isDigital ? 0 : -assetAtLowerEnd * sums[first + strikeCount];
  const constantTerm = edgeTerm + assetAtLowerEnd * perWidth;
  const nearLowerEnd = vanilla * NEAR_LOWER_END;
  const error = errorOf(planned, "inside");

  let sound = true;
  for (let i = 0; i < strikeCount; i++) {
    const cash = fixedCash + cashPerStrike * strike[firstStrike + i];
    const exchange = cash - asset;
    const distance = logStrike[firstStrike + i] - logLowerEnd;
    let put = cash * (sums[first + i] + (distance - vanilla) * perWidth) + constantTerm;
    if (!(distance > nearLowerEnd && distance < width)) {
      if (distance <= 0) put = 0;
      else if (distance >= width) put = exchange;
      else put = cash * (sums[first + i] + expBeyondLinear(-distance) * perWidth) + edgeTerm;
    }

    const floor = exchange > 0 ? vanilla * exchange : 0;
    if (!(put >= floor && put <= cash)) {
      const slack = error * Math.max(cash, asset);
      if (!(put >= floor - slack && put <= cash + slack)) sound = false;
      put = put > floor ? cash : floor;
    }
    if (isCall[firstStrike + i] === 0) price[firstCell + i] = put;
    else price[firstCell + i] = isDigital ? cash - put : Math.min(put - exchange, asset);
  }
  return sound;
}

/**
 * For a slice whose estimate misses: a strike may lie outside the range, or a price be pinned by its bounds.
 * Returns whether all converged.
 */
function judgeEachPrice(planned: PlannedSlice, sound: boolean, task: Task): boolean {
  const { horizon, firstStrike, strikeCount, firstCell } = planned.slice;
  const { strike, logStrike, isCall, scale } = task.strikes;
  const { price, relativeError, outcome } = task.cells;
  const logLowerEnd = lowerEndOf(planned) + horizon.carry;
  const width = widthOf(planned);
  const unit = largestUnit(task.contract, horizon);
  let allConverged = true;
  for (let cell = firstCell, at = firstStrike; cell < firstCell + strikeCount; cell++, at++) {
    const { floor, ceiling } = boundsOf(task.contract, isCall[at] === 1, horizon, strike[at]);
    if (!sound) price[cell] = 0.5 * (floor + ceiling);
    const toFarBound = Math.max(price[cell] - floor, ceiling - price[cell]) + ceiling * HOST_ROUNDING;
    const distance = logStrike[at] - logLowerEnd;
    const planError = unit * errorOf(planned, distance > 0 && distance < width ? "inside" : "outside");
    relativeError[cell] = roundedUp(Math.min(sound ? planError : Infinity, toFarBound / scale[at]));
    const converged = relativeError[cell] < task.tolerance;
    outcome[cell] = converged ? task.outcomes.converged : task.outcomes.flagged;
    allConverged &&= converged;
  }
  return allConverged;
}

/** Turns one slice's sums, which start at `first`, into prices. Returns whether all converged. */
export function writePrices(planned: PlannedSlice, sums: Sums, first: number, task: Task): boolean {
  const { horizon, firstCell, strikeCount } = planned.slice;
  // A series that overflowed, or strays further past a bound than its estimate, says nothing.
  const sound = planned.terms > 0 && writeSeries(planned, sums, first, task);
  const error = roundedUp(largestUnit(task.contract, horizon) * errorOf(planned, "inside"));
  if (!(sound && error < task.tolerance)) return judgeEachPrice(planned, sound, task);
  task.cells.relativeError.fill(error, firstCell, firstCell + strikeCount);
  task.cells.outcome.fill(task.outcomes.converged, firstCell, firstCell + strikeCount);
  return true;
}
