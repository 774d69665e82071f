// What cash dividends change in an induction. docs/dividends.md, "Early exercise", gives the reasons.

import { KERNEL_INTEGERS } from "../../backends/kernels.js";
import { type DatedTerms, escrowsOf, maturityOf } from "../../contracts/dated.js";
import { GRADES } from "../../contracts/exercise.js";
import { periodsOf, rewardsExercise } from "../../market/american/period.js";
import { accrued } from "../../market/curve.js";
import type { Ledger } from "../ledger.js";
import type { Slice } from "../slice.js";
import type { Schedule, Step } from "./schedule.js";

const { UPWARD_SEARCH } = KERNEL_INTEGERS;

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

const doubled = new WeakMap<Schedule, Schedule>();

/** Each date that may have a second region, by a spot of 0, is followed at once by another that looks for it. */
export function withSecondRegions(schedule: Schedule): Schedule {
  const twice = (step: Step): Step[] => [
    { ...step, length: 0, carry: 0, interest: 0 },
    { ...step, isBounded: false, search: UPWARD_SEARCH },
  ];
  const made = doubled.get(schedule) ?? {
    times: schedule.times.flatMap((time, date) => (schedule.steps[date].mayHaveTwo ? [time, time] : time)),
    steps: schedule.steps.flatMap((step) => (step.mayHaveTwo ? twice(step) : step)),
  };
  doubled.set(schedule, made);
  return made;
}
