// Prices and vols from one level of the lattice, with no estimate of their error: for a chain's thousands of quotes,
// whose ticks are far coarser.

import type { Estimate } from "../american/estimate.js";
import { cashBounds } from "./bounds.js";
import { type CashOption, type Schedule, scheduleOf } from "./option.js";
import { priceAtLevel, reachFor } from "./price.js";
import { cashQuoteOf } from "./search.js";

export interface QuickVol {
  vol: number;
  /** What the right to exercise early adds to the European there. */
  premium(): number;
}

const LEVEL = 2;
/** In spots: a very loose bound on what the paths beyond the grids cost, and the miss that ends a search. */
const [NEGLIGIBLE, LAST_MISS] = [5e-5, 1e-5];
/** Each is also at most this share of the price's distance from its bounds. */
const SHARE_OF_ROOM = 3e-3;
/** As a share of the scale. In the money, a smaller time value is lost in the lattice's error. */
const LEAST_TIME_VALUE = 2e-6;
/** σ√T, below which the value is its floor. */
const LEAST_DEVIATION = 1e-4;

function valueAt(schedule: Schedule, vol: number, negligible: number): number {
  const { floor, ceiling } = cashBounds(schedule);
  if (vol * Math.sqrt(schedule.maturity) < LEAST_DEVIATION) return floor;
  return priceAtLevel(schedule, vol, reachFor(ceiling, negligible), LEVEL)?.value ?? NaN;
}

/** NaN where the lattice would be too large. */
export function quickPrice(option: CashOption, vol: number): number {
  return option.spot * valueAt(scheduleOf(option), vol, NEGLIGIBLE);
}

/** Undefined where no one vol gives the price. `start` is a guess, such as the next strike's vol. */
export function quickVol(option: CashOption, price: number, start?: number): QuickVol | undefined {
  const schedule = scheduleOf(option);
  const quote = cashQuoteOf(schedule, price / option.spot);
  if (!quote || (quote.floor > 0 && quote.timeValue < LEAST_TIME_VALUE * Math.max(1, schedule.strike)))
    return undefined;
  const [negligible, error] = [NEGLIGIBLE, LAST_MISS].map((most) => Math.min(most, SHARE_OF_ROOM * quote.room));
  const priceAt = (vol: number): Estimate => ({ value: valueAt(schedule, vol, negligible), error });
  const search = quote.search(priceAt, start);
  const trial = search.close(error);
  const vol = trial && search.stepFrom(trial);
  if (!trial || !vol || !(vol > 0 && vol < Infinity)) return undefined;
  // Both prices are from one lattice, so the part of its error that they share cancels.
  const european = (): number => valueAt(scheduleOf({ ...option, isAmerican: false }), trial.vol, negligible);
  return { vol, premium: () => option.spot * Math.max(trial.value - european(), 0) };
}
