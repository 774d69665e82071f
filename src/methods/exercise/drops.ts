// What cash dividends change in an induction. docs/dividends.md, "Early exercise", gives the reasons.

import type { DatedTerms } from "../../contracts/dated.js";
import { escrowsOf, maturityOf, momentsOf } from "../../contracts/dated.js";
import { GRADES } from "../../contracts/exercise.js";
import { periodsOf, rewardsExercise } from "../../market/american/period.js";
import { accrued } from "../../market/curve.js";
import type { Ledger } from "../ledger.js";
import type { Slice } from "../slice.js";

/** A drop is of a share of the strike, so each open strike needs an induction of its own. */
export function byStrike(slice: Slice, ledgers: readonly Ledger[]): Slice[] {
  const { firstStrike, firstCell, strikeCount } = slice;
  return Array.from({ length: strikeCount }, (_, index) => index)
    .filter((index) => ledgers.some((ledger) => ledger.isOpen(firstCell + index)))
    .map((index) => ({ ...slice, firstStrike: firstStrike + index, firstCell: firstCell + index, strikeCount: 1 }));
}

/** If not, an American is exercised only just before a drop or at maturity, and is that Bermudan. */
export function rewardsAnyTime(terms: DatedTerms): boolean {
  return periodsOf({ ...terms, maturity: maturityOf(terms), sigma: 1 }).some(rewardsExercise);
}

/** Waiting for a drop must beat exercise today by this many times a first step's interest, or exercise may come soon. */
const SOON = 1 / 8;

/** Whether an American put at x = ln(spot / strike) may be exercised in the first moments. */
export function mayGoSoon(terms: DatedTerms, strike: number, x: number): boolean {
  const { rate, dividendYield, times } = terms;
  if (terms.isCall || x > 0) return false;
  const [spot, escrows] = [Math.exp(x), escrowsOf(terms, times)];
  const slack = SOON * Math.abs(accrued(rate, times[0]));
  return times.every((time, date) => {
    const asset = Math.max(spot - escrows[date] / strike, 0) * Math.exp(-accrued(dividendYield, time));
    return Math.exp(-accrued(rate, time)) - asset < 1 - spot + slack;
  });
}

const graded = new WeakMap<DatedTerms, DatedTerms>();

/** As a dividend nears, a put's region closes fast. It may last only a moment from today, so dates crowd there. */
export function crowdedToday(terms: DatedTerms): DatedTerms {
  const early = GRADES.toReversed().map((share) => share * terms.times[0]);
  const made = graded.get(terms) ?? { ...terms, times: [...early, ...terms.times] };
  graded.set(terms, made);
  return made;
}

/**
 * Under a negative yield, a put that is about to be left with nothing by a dividend has a second exercise region,
 * which is not looked for. This is about the most that it gains.
 */
export function secondRegionGain(terms: DatedTerms): number {
  if (terms.isCall) return 0;
  const times = [0, ...momentsOf(terms)];
  const riseOf = (accrual: (time: number) => number): number =>
    times.reduce((sum, time, at) => sum + Math.max(accrual(time) - accrual(times[at - 1] ?? 0), 0), 0);
  return Math.min(
    riseOf((time) => accrued(terms.rate, time)),
    riseOf((time) => -accrued(terms.dividendYield, time)),
  );
}
