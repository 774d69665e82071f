import type { PutBoundary } from "../../methods/exercise/boundary.js";
import { type Put, putOf } from "../../methods/induction/goal.js";
import type { Slice } from "../../methods/slice.js";
import { type Boundary, type OutputCells, TRAITS } from "../columns.js";

const AT_EXPIRY: PutBoundary = { times: [0], lower: [NaN], upper: [0] };

/** A call's put has strike over spot, so its ends are turned over. At maturity, either is exercised in the money. */
function forStrikeOne({ times, lower, upper }: PutBoundary, isCall: boolean): Boundary {
  const spots = (ends: number[]): Boundary["lower"] =>
    ends.map((x) => (Number.isNaN(x) ? null : Math.exp(isCall ? -x : x)));
  const [far, near] = [spots(lower), spots(upper.with(-1, 0))];
  return isCall ? { times, lower: near, upper: far } : { times, lower: far, upper: near };
}

/** One boundary serves every strike of a model and its terms. */
export async function writeBoundaries(
  slices: readonly Slice[],
  into: OutputCells,
  find: (slice: Slice) => Promise<PutBoundary | undefined>,
): Promise<void> {
  const { boundary: column, boundaries } = into;
  if (!column || !boundaries) return;
  let latest: (Put & { index: number }) | undefined;
  for (const slice of slices) {
    const put = putOf(slice);
    if (latest?.model !== put.model || latest.terms !== put.terms) {
      const found = slice.horizon.maturity === 0 ? AT_EXPIRY : await find(slice);
      latest = { ...put, index: found ? boundaries.push(forStrikeOne(found, put.terms.isCall)) - 1 : NaN };
    }
    column.fill(latest.index, slice.firstCell, slice.firstCell + slice.strikeCount);
    if (Number.isNaN(latest.index)) withholdBoundaries([slice], into);
  }
}

/** With cash dividends or under any other model, the region also turns on the variance or on the strike's own level. */
export function withholdBoundaries(slices: readonly Slice[], { traits }: OutputCells): void {
  for (const { firstCell, strikeCount } of slices) {
    for (let cell = firstCell; cell < firstCell + strikeCount; cell++) traits[cell] |= TRAITS.noBoundary;
  }
}
