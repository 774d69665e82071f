import { type DatedTerms, momentsOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";

/** From one date to the next. `count` dates end a step like it. */
export interface Step {
  length: number;
  carry: number;
  count: number;
}

/** A sweep's dates and the times of its dividends, as the few kinds of step that lead to them. */
export interface Course {
  times: readonly number[];
  /** ln(forward / spot) at each. */
  carries: number[];
  /** The first is from today, and is never used again. */
  steps: Step[];
  /** Each date's step. */
  stepAt: number[];
  /** With dividends: the cash that the spot drops by at each time, and whether it is one of the contract's dates. */
  events?: { drop: number; isDate: boolean }[];
}

/** A sweep keeps the weights of this many kinds of step, which is enough for a calendar of business days. */
export const KEPT_STEPS = 4;
/** Numbers that differ by less than this share of the largest are equal but for rounding. */
const ROUNDING = 2 ** -48;

function eventsOf({ times, drops }: DatedTerms, moments: readonly number[]): Course["events"] {
  if (!drops) return undefined;
  const [dates, amounts] = [new Set(times), new Map(drops.map(({ time, amount }) => [time, amount]))];
  return moments.map((time) => ({ drop: amounts.get(time) ?? 0, isDate: dates.has(time) }));
}

function computeCourse(terms: DatedTerms): Course {
  const [{ rate, dividendYield }, times] = [terms, momentsOf(terms)];
  const [steps, stepAt, carries]: [Step[], number[], number[]] = [[], [], []];
  const maturity = times[times.length - 1];
  let accrual = Math.abs(accrued(rate, maturity)) + Math.abs(accrued(dividendYield, maturity));
  for (const [date, time] of times.entries()) {
    const [interest, income] = [accrued(rate, time), accrued(dividendYield, time)];
    accrual = Math.max(accrual, Math.abs(interest) + Math.abs(income));
    carries.push(interest - income);
    const [length, carry] = [time - (times[date - 1] ?? 0), carries[date] - (carries[date - 1] ?? 0)];
    const isLike = (step: Step): boolean =>
      Math.abs(step.length - length) <= ROUNDING * maturity && Math.abs(step.carry - carry) <= ROUNDING * accrual;
    let index = Math.max(steps.length - KEPT_STEPS, Math.min(date, 1));
    while (index < steps.length && !isLike(steps[index])) index++;
    steps[index] ??= { length, carry, count: 0 };
    // The mean, so that the steps add up to the whole.
    const step = steps[index];
    step.count++;
    step.length += (length - step.length) / step.count;
    step.carry += (carry - step.carry) / step.count;
    stepAt.push(index);
  }
  return { times, carries, steps, stepAt, events: eventsOf(terms, times) };
}

const courses = new WeakMap<DatedTerms, Course>();

export function courseOf(terms: DatedTerms): Course {
  const course = courses.get(terms) ?? computeCourse(terms);
  courses.set(terms, course);
  return course;
}

/** Whether a sweep along the longer passes through every date of the shorter, and no other on the way. */
export function beginsWith(longer: Course, shorter: Course): boolean {
  const maturity = longer.times[longer.times.length - 1];
  const isSame = (time: number, date: number): boolean =>
    shorter.events?.[date].drop === longer.events?.[date]?.drop &&
    shorter.events?.[date].isDate === longer.events?.[date]?.isDate &&
    Math.abs(time - longer.times[date]) <= ROUNDING * maturity &&
    Math.abs(shorter.carries[date] - longer.carries[date]) <= ROUNDING * Math.min(maturity, 1);
  return longer === shorter || shorter.times.every(isSame);
}

/** Courses with the same key can be swept together. Any two with one spacing can. */
export function patternOf(course: Course): unknown {
  const { steps, stepAt, events } = course;
  if (!events) return steps.length <= 2 || course;
  return events.map(({ drop, isDate }, date) => `${stepAt[date]}${drop ? "d" : ""}${isDate ? "w" : ""}`).join();
}
