import { type DatedTerms, maturityOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";

/** From an exercise date back to the one before it, or to today. */
export interface Step {
  length: number;
  carry: number;
  interest: number;
  /** Whether the exercise region of its later date may have a lower end. */
  isBounded: boolean;
}

/** The dates on which exercise can pay, from the maturity backwards. Equal steps in a row are one object. */
export interface Schedule {
  times: number[];
  steps: Step[];
}

interface Moment {
  time: number;
  interest: number;
  income: number;
}

/** Steps that differ by less than this share of what they are differences of are equal but for rounding. */
const ROUNDING = 2 ** -49;

function stepBetween(later: Moment, earlier: Moment, count: number, isBounded: boolean): Step {
  const interest = (later.interest - earlier.interest) / count;
  const carry = interest - (later.income - earlier.income) / count;
  return { length: (later.time - earlier.time) / count, carry, interest, isBounded };
}

function areEvenlySpaced(a: Moment, b: Moment, c: Moment, last: Moment): boolean {
  const isEven = (key: keyof Moment): boolean =>
    Math.abs(a[key] - 2 * b[key] + c[key]) <= ROUNDING * Math.max(Math.abs(a[key]), Math.abs(last[key]));
  return isEven("time") && isEven("interest") && isEven("income");
}

/**
 * Waiting for the next date is worth at least D − Q S, where D and Q discount by rate and yield. So a date with
 * D ≥ 1 and D ≥ Q is no use. At S = 0, exercise is best only if no later date has the larger discount factor.
 */
export function scheduleAt(times: readonly number[], { rate, dividendYield }: DatedTerms): Schedule {
  const momentAt = (time: number): Moment => ({
    time,
    interest: accrued(rate, time),
    income: accrued(dividendYield, time),
  });
  const moments: Moment[] = [];
  const bounded: boolean[] = [];
  let leastInterest = Infinity;
  for (let date = times.length - 1; date >= 0; date--) {
    const [moment, next] = [momentAt(times[date]), moments.at(-1)];
    if (next && next.interest - moment.interest <= Math.min(0, next.income - moment.income)) continue;
    moments.push(moment);
    bounded.push(moment.interest > leastInterest);
    leastInterest = Math.min(leastInterest, moment.interest);
  }
  const kept = moments.map(({ time }) => time);
  moments.push(momentAt(0));

  const steps: Step[] = [];
  for (let first = 0, end = 1; first < kept.length; first = end++) {
    while (
      end < kept.length &&
      bounded[end] === bounded[first] &&
      areEvenlySpaced(moments[end - 1], moments[end], moments[end + 1], moments[0])
    )
      end++;
    const step = stepBetween(moments[first], moments[end], end - first, bounded[first]);
    while (steps.length < end) steps.push(step);
  }
  return { times: kept, steps };
}

/** The contract's own times at level 0. Each level halves every step. */
export function timesAtLevel({ times }: DatedTerms, level: number): number[] {
  const parts = 2 ** level;
  return times.flatMap((end, index) => {
    const part = (end - (times[index - 1] ?? 0)) / parts;
    return Array.from({ length: parts }, (_, count) => end - (parts - 1 - count) * part);
  });
}

/** A grid's models share their terms, and so their schedules. */
const schedules = new WeakMap<DatedTerms, Schedule[]>();

export function scheduleOf(terms: DatedTerms, level: number): Schedule {
  const levels = schedules.get(terms) ?? [];
  schedules.set(terms, levels);
  levels[level] ??= scheduleAt(timesAtLevel(terms, level), terms);
  return levels[level];
}

/** If not, the contract is a European. Between pillars the gain over waiting is convex in time, so the ends decide. */
export function mayExerciseEarly(terms: DatedTerms): boolean {
  if (scheduleOf(terms, 0).steps.length > 1) return true;
  return terms.isAmerican && scheduleAt([0, maturityOf(terms)], terms).steps.length > 1;
}
