import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { expBeyondLinear } from "../../math/special.js";
import { HOST_ROUNDING, type Ledger } from "../ledger.js";
import type { Task } from "../method.js";
import { MOST_STRIKES, moneynessOf } from "../slice.js";
import { largestUnit, lowerEndOf, type PlannedSlice, widthOf } from "./plan.js";

// A put pays up to `cash` in return for `asset`, both at today's value. A digital has no asset.

type Sums = Float32Array | Float64Array;

const { COSINE_SERIES } = KERNEL_INTEGERS;
/** Below this distance from the lower end, a put's closed terms cancel. */
const NEAR_LOWER_END = 0.01;
/** One slice's values, where the ledger is to judge each. */
const candidates = new Float64Array(MOST_STRIKES);

/** In the plan's units. A strike outside the range owes nothing to the series. */
export function errorOf(planned: PlannedSlice, where: "inside" | "outside" = "inside"): number {
  // COS's two tails err in opposite directions, and the midpoint rule's in the same one.
  const tails = planned.series === COSINE_SERIES ? 1 : 2;
  return tails * planned.rangeError + (where === "inside" ? planned.seriesError : 0) + HOST_ROUNDING;
}

/**
 * Adds the terms that have a closed form, and those of parity, in 64 bits. This is the host's one pass over
 * the output, so series and digitals differ only in numbers set before the loop. Returns whether all prices lie within
 * their no-arbitrage bounds, or near enough for their estimates to allow it.
 */
function writePrices(
  planned: PlannedSlice,
  sums: Sums,
  first: number,
  ledger: Ledger,
  values: Float64Array,
  start: number,
): boolean {
  const { horizon, firstStrike, strikeCount } = planned.slice;
  const { strike, logStrike, isCall } = ledger.strikes;
  const isDigital = ledger.order === 1;
  const isCosine = planned.series === COSINE_SERIES;
  const vanilla = isDigital ? 0 : 1;

  const width = widthOf(planned);
  const logLowerEnd = lowerEndOf(planned) + horizon.carry;
  const cashPerStrike = vanilla * horizon.discount;
  const fixedCash = horizon.discount - cashPerStrike;
  const asset = vanilla * horizon.prepaidForward;
  const assetAtLowerEnd = asset * Math.exp(lowerEndOf(planned));
  // A put is worth nothing at the lower end, which gives the coefficient of COS's exponential term.
  const edgeTerm = isCosine && !isDigital ? -assetAtLowerEnd * sums[first + strikeCount] : 0;
  // A put is cash × (sum + level + slope × distance) + constantTerm.
  const slope = isCosine ? 1 / width : 0;
  const level = isCosine ? -vanilla * slope : 0.5;
  const constantTerm = isCosine ? edgeTerm + assetAtLowerEnd * slope : -asset / (1 + Math.exp(width));
  const nearLowerEnd = isCosine ? vanilla * NEAR_LOWER_END : 0;
  const error = errorOf(planned);

  let sound = true;
  for (let i = 0; i < strikeCount; i++) {
    const cash = fixedCash + cashPerStrike * strike[firstStrike + i];
    const exchange = cash - asset;
    const distance = logStrike[firstStrike + i] - logLowerEnd;
    let put = cash * (sums[first + i] + (level + distance * slope)) + constantTerm;
    if (!(distance > nearLowerEnd && distance < width)) {
      if (distance <= 0) put = 0;
      else if (distance >= width) put = exchange;
      else put = cash * (sums[first + i] + expBeyondLinear(-distance) * slope) + edgeTerm;
    }

    const floor = exchange > 0 ? vanilla * exchange : 0;
    if (!(put >= floor && put <= cash)) {
      const slack = error * Math.max(cash, asset);
      if (!(put >= floor - slack && put <= cash + slack)) sound = false;
      put = put > floor ? cash : floor;
    }
    if (isCall[firstStrike + i] === 0) values[start + i] = put;
    else values[start + i] = isDigital ? cash - put : Math.min(put - exchange, asset);
  }
  return sound;
}

/** A derivative of the law has no mass, and none outside the range. Under COS, the density itself has a constant term. */
function writeDerived(
  planned: PlannedSlice,
  sums: Sums,
  first: number,
  ledger: Ledger,
  values: Float64Array,
  start: number,
): boolean {
  const { slice } = planned;
  const { order, strikes } = ledger;
  const width = widthOf(planned);
  const lowerEnd = lowerEndOf(planned);
  const isCosine = planned.series === COSINE_SERIES;
  const constantTerm = order < 2 || !isCosine ? 0 : (order === 2 ? 1 : -1) / width;
  const edgeTerm =
    order === 0 && isCosine ? -slice.horizon.prepaidForward * Math.exp(lowerEnd) * sums[first + slice.strikeCount] : 0;
  let total = 0;
  for (let i = 0; i < slice.strikeCount; i++) {
    const distance = moneynessOf(strikes, slice, i) - lowerEnd;
    const cash = ledger.cashOf(slice, i);
    values[start + i] = distance > 0 && distance < width ? cash * (sums[first + i] + constantTerm) + edgeTerm : 0;
    total += values[start + i];
  }
  return Number.isFinite(total);
}

/**
 * Turns one slice's sums, which start at `first`, into values for the ledger. A series that overflowed, or strays
 * further past a bound than its estimate, says nothing.
 */
export function recordValues(planned: PlannedSlice, sums: Sums, first: number, { goal, outcome }: Task<Ledger>): void {
  const { slice } = planned;
  const write = goal.quantity.derived ? writeDerived : writePrices;
  const unit = largestUnit(goal.order, slice.horizon);
  const largestError = unit * errorOf(planned);
  if (goal.isWithinTolerance(slice, largestError)) {
    if (write(planned, sums, first, goal, goal.cells.price, slice.firstCell)) goal.settle(slice, largestError, outcome);
    else goal.clear(slice);
    return;
  }
  if (!write(planned, sums, first, goal, candidates, 0)) return;
  for (let i = 0; i < slice.strikeCount; i++) {
    const distance = moneynessOf(goal.strikes, slice, i) - lowerEndOf(planned);
    const error = unit * errorOf(planned, distance > 0 && distance < widthOf(planned) ? "inside" : "outside");
    goal.offer(slice, i, candidates[i], error * goal.scaleOf(slice, i), outcome);
  }
}
