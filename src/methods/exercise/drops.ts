// What cash dividends change in an induction. docs/dividends.md, "Early exercise", gives the reasons.

import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { type DatedTerms, escrowsOf, maturityOf } from "../../contracts/dated.js";
import { COARSEST_DATES, GRADES } from "../../contracts/exercise.js";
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
    .map((index) => ({
      ...slice,
      firstStrike: firstStrike + index,
      firstCell: firstCell + index,
      strikeCount: 1,
      spent: slice.spent?.subarray(index, index + 1),
    }));
}

/** If not, an American is exercised only just before a drop or at maturity, and is that Bermudan. */
export function rewardsAnyTime(terms: DatedTerms): boolean {
  return periodsOf({ ...terms, maturity: maturityOf(terms), sigma: 1 }).some(rewardsExercise);
}

/** Waiting must beat exercise by this share of a step's interest, or exercise may come soon. */
const SOON = 1 / 8;
/** From this share of the step after it, the spot has spread enough by a drop to average out what dates miss there. */
const SPREAD_OUT = 1 / 2;

/** The steps, by the dates that end them, that start today or at an early drop, and have a drop still to come. */
function earlySteps({ times, drops = [] }: DatedTerms): number[] {
  const isEarly = (start: number, end: number): boolean =>
    start < SPREAD_OUT * (end - start) && drops.some(({ time }) => time > start);
  return [...times.keys()].filter((date) => isEarly(times[date - 1] ?? 0, times[date]));
}

/** Whether an American put at x = ln(spot / strike) may be exercised at the start of an early step. */
export function mayGoSoon(terms: DatedTerms, strike: number, x: number): boolean {
  const [{ rate, dividendYield }, times] = [terms, [0, ...terms.times]];
  const gains = escrowsOf(terms, times).map((escrow, date) => {
    const asset = Math.max(Math.exp(x) - escrow / strike, 0) * Math.exp(-accrued(dividendYield, times[date]));
    return Math.exp(-accrued(rate, times[date])) - asset;
  });
  const isBest = (start: number): boolean => {
    const slack = SOON * Math.abs(accrued(rate, times[start + 1]) - accrued(rate, times[start]));
    return gains[start] > 0 && gains.slice(start + 1).every((gain) => gain < gains[start] + slack);
  };
  return !terms.isCall && earlySteps(terms).some(isBest);
}

const crowded = new WeakMap<DatedTerms, DatedTerms>();

/**
 * As a dividend nears, a put's region closes fast. It may last only a moment, so dates crowd at the start of each early
 * step. Every bump of the same terms gets the same number.
 */
export function crowdedEarly(terms: DatedTerms, unbumped: DatedTerms): DatedTerms {
  const { times } = terms;
  const extra = (): number[] =>
    earlySteps(unbumped).flatMap((date) => {
      const [start, end] = [unbumped.times[date - 1] ?? 0, unbumped.times[date]];
      const finest = Math.max(start / 16, (GRADES[GRADES.length - 1] * maturityOf(unbumped)) / (2 * COARSEST_DATES));
      const shares = GRADES.filter((share) => share * (end - start) > finest);
      return shares.map((share) => times[date] - (1 - share) * (times[date] - (times[date - 1] ?? 0)));
    });
  const made = crowded.get(terms) ?? { ...terms, times: [...extra(), ...times].sort((a, b) => a - b) };
  crowded.set(terms, made);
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
