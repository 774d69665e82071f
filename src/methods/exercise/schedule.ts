import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { type DatedTerms, maturityOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";

/** What happens on a date. */
interface Events {
  /** Whether its exercise region may have a lower end. */
  isBounded: boolean;
  /** A dividend, just after any exercise. A date that sees one dropped is a step of no length after it. */
  drop?: number;
  /** As in an InductionStep. The usual is downward. */
  search?: number;
  /** Whether it may have a second region, by a spot of 0. */
  mayHaveTwo?: boolean;
}

/** From a date, with its events, back to the one before it or to today. */
export interface Step extends Events {
  length: number;
  carry: number;
  interest: number;
}

/** The dates on which exercise can pay or the spot drops, from the maturity backwards. Equal steps in a row are one object. */
export interface Schedule {
  times: number[];
  steps: Step[];
}

interface Moment {
  time: number;
  interest: number;
  income: number;
}

type Stop = Moment & Events;

const { NO_SEARCH } = KERNEL_INTEGERS;
/** Steps that differ by less than this share of what they are differences of are equal but for rounding. */
const ROUNDING = 2 ** -49;

function stepBetween(later: Stop, earlier: Moment, count: number): Step {
  const { isBounded, drop, search, mayHaveTwo } = later;
  const interest = (later.interest - earlier.interest) / count;
  const carry = interest - (later.income - earlier.income) / count;
  return { length: (later.time - earlier.time) / count, carry, interest, isBounded, drop, search, mayHaveTwo };
}

function areEvenlySpaced(a: Moment, b: Moment, c: Moment, last: Moment): boolean {
  const isEven = (key: keyof Moment): boolean =>
    Math.abs(a[key] - 2 * b[key] + c[key]) <= ROUNDING * Math.max(Math.abs(a[key]), Math.abs(last[key]));
  return isEven("time") && isEven("interest") && isEven("income");
}

function momentAt(time: number, { rate, dividendYield }: DatedTerms): Moment {
  return { time, interest: accrued(rate, time), income: accrued(dividendYield, time) };
}

/**
 * Waiting for the next date is worth at least D − Q S, where D and Q discount by rate and yield. So a date with
 * D ≥ 1 and D ≥ Q is no use, unless a dividend would be lost by it. At S = 0, exercise is best only if no later date has
 * the larger discount factor. Under a negative yield, a dividend to come can cut a put's region in two.
 */
function stopsAt(times: readonly number[], terms: DatedTerms): Stop[] {
  const { isCall, isAmerican, drops = [] } = terms;
  const goesBeforeDrop = isCall && isAmerican;
  const stops: Stop[] = [];
  let next: Moment | undefined;
  let [leastInterest, leastIncome, last] = [Infinity, Infinity, drops.length - 1];
  const holdAfter = (time: number): void => {
    for (; last >= 0 && drops[last].time > time; last--) {
      stops.push({
        ...momentAt(drops[last].time, terms),
        isBounded: false,
        search: NO_SEARCH,
        drop: drops[last].amount,
      });
      if (isCall) next = undefined;
    }
  };
  for (let date = times.length - 1; date >= 0; date--) {
    const moment = momentAt(times[date], terms);
    holdAfter(moment.time);
    const drop = goesBeforeDrop && drops[last]?.time === moment.time ? drops[last--].amount : 0;
    if (next && !drop && next.interest - moment.interest <= Math.min(0, next.income - moment.income)) continue;
    const mayHaveTwo = !isCall && last < drops.length - 1 && moment.income > leastIncome;
    const isBounded = moment.interest > leastInterest || mayHaveTwo;
    const { time, interest, income } = moment;
    // Nothing is left after the maturity to drop.
    stops.push({ time, interest, income, isBounded, mayHaveTwo, drop: stops.length > 0 ? drop : 0 });
    next = moment;
    [leastInterest, leastIncome] = [Math.min(leastInterest, moment.interest), Math.min(leastIncome, moment.income)];
  }
  holdAfter(0);
  return stops;
}

export function scheduleAt(times: readonly number[], terms: DatedTerms): Schedule {
  const stops = stopsAt(times, terms);
  const moments = [...stops, momentAt(0, terms)];
  const isAlike = (a: Stop, b: Stop): boolean =>
    a.isBounded === b.isBounded && a.mayHaveTwo === b.mayHaveTwo && !a.drop && !b.drop;
  const steps: Step[] = [];
  for (let first = 0, end = 1; first < stops.length; first = end++) {
    while (
      end < stops.length &&
      isAlike(stops[first], stops[end]) &&
      areEvenlySpaced(moments[end - 1], moments[end], moments[end + 1], moments[0])
    )
      end++;
    const step = stepBetween(stops[first], moments[end], end - first);
    while (steps.length < end) steps.push(step);
  }
  return { times: stops.map(({ time }) => time), steps };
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
