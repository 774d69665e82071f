// A contract's dates, as a chain takes them. An American has those of the Bermudans that approach it.

import type { DatedTerms } from "../../contracts/dated.js";
import type { Path } from "../barrier/leg.js";
import { timesAtLevel } from "../exercise/schedule.js";

/**
 * Beside the boundary, a price's error is not smooth in the spacing of the first few dates, and no extrapolation removes
 * it. So those are closer. Their matrices cost nothing, since squaring passes through them.
 */
const EARLY_SHARES = [1 / 8, 1 / 4, 1 / 2];

/** From about so many, a step hardly crosses a cell. */
const MANY_DATES = 32;

/** Exercise is then of only second order in the cells' width. */
export function exercisesOften({ isAmerican, times }: DatedTerms): boolean {
  return isAmerican || times.length >= MANY_DATES;
}

/** Any other contract has only level 0, which is its own dates. */
export function timesOnChain(terms: DatedTerms, level: number): number[] {
  const early = terms.isAmerican ? EARLY_SHARES.map((share) => share * terms.times[0]) : [];
  return timesAtLevel({ ...terms, times: [...early, ...terms.times] }, level);
}

export function datesOnChain({ times, isAmerican }: DatedTerms, level: number): number {
  return (times.length + (isAmerican ? EARLY_SHARES.length : 0)) * 2 ** level;
}

/** An American's job also has its coarser Bermudans, which come to as many dates again. */
export function datesInJob(terms: DatedTerms, level: number): number {
  return datesOnChain(terms, level) * (terms.isAmerican ? 2 : 1);
}

/** A barrier further than so many of the first step's spreads does not feel how short that is. */
const FELT_SPREADS = 8;

/** The least that a path moves between two dates, which is the width of the finest layer at its barriers. */
export function finestSpreadOf({ terms: { times }, lower, upper }: Path, spreadOver: (time: number) => number): number {
  const later = times.reduce(
    (least, time, date) => Math.min(least, date > 0 ? time - times[date - 1] : least),
    times[times.length - 1],
  );
  const ofFirst = spreadOver(times[0]);
  const feelsFirst = Math.min(Math.abs(lower), Math.abs(upper)) < FELT_SPREADS * ofFirst;
  return Math.min(spreadOver(later), feelsFirst ? ofFirst : Infinity);
}
