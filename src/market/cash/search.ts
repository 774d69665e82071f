// Sets up the search for the vol that gives a price.

import { logRatio } from "../../math/special.js";
import { byRoot, type Straightening, VolSearch, type VolTask } from "../american/vol-search.js";
import { type TotalVol, totalVolOfTimeValue } from "../total-vol.js";
import { cashBounds, stateLeftOf } from "./bounds.js";
import { lastOf, type Schedule } from "./option.js";

/** A price between its bounds, in spots. */
interface CashQuote {
  floor: number;
  timeValue: number;
  /** Its distance from the nearer bound. */
  room: number;
  /** A guess. */
  vega: number;
  /** `start` is a better guess at the vol, if there is one. */
  search(priceAt: VolTask["priceAt"], start?: number): VolSearch;
}

/** σ√T. Beyond it the price is its ceiling to eight digits, and the grids are too wide. */
const LARGEST_DEVIATION = 12;
/** In spots. Smaller prices would underflow on the way. */
const LEAST_TIME_VALUE = 1e-280;
/** Stands for a forward that the drops have used up. */
const LEAST_STATE = 0.01;

/** Black's σ√T for a time value, were the way from the floor to the ceiling that of a European with no drops. */
function blackTotalOf(schedule: Schedule, timeValue: number, range: number): TotalVol {
  const { asset, cash } = lastOf(schedule);
  const distance = Math.abs(logRatio(cash / asset, Math.max(stateLeftOf(schedule), LEAST_STATE)));
  const total: TotalVol = { deviation: NaN, elasticity: NaN };
  totalVolOfTimeValue(distance, logRatio(timeValue, range) - distance / 2, total);
  return total;
}

function byBlack(schedule: Schedule, timeValue: number, range: number): Straightening {
  const { deviation, elasticity } = blackTotalOf(schedule, timeValue, range);
  const of = (value: number): number =>
    value > 0 ? blackTotalOf(schedule, value, range).deviation || 2 * LARGEST_DEVIATION : 0;
  return { of, pace: (timeValue * elasticity) / deviation, span: deviation / elasticity };
}

/**
 * Undefined at or beyond a bound. That includes a put below its value with no volatility, which two vols may fit: as a
 * drop cannot take more than the spot, a put deep in the money may fall before it rises with the vol.
 */
export function cashQuoteOf(schedule: Schedule, price: number): CashQuote | undefined {
  const { floor, ceiling } = cashBounds(schedule);
  const [timeValue, rootTime] = [price - floor, Math.sqrt(schedule.maturity)];
  if (!(timeValue > LEAST_TIME_VALUE && price < ceiling && rootTime > 0)) return undefined;
  const black = byBlack(schedule, timeValue, ceiling - floor);
  const straightening = schedule.isAmerican && floor > 0 ? byRoot(timeValue) : black;
  const [vega, largestVol] = [black.pace * rootTime, LARGEST_DEVIATION / rootTime];
  return {
    floor,
    timeValue,
    room: Math.min(timeValue, ceiling - price),
    vega,
    search: (priceAt, start = black.of(timeValue) / rootTime) =>
      new VolSearch({ priceAt, floor, timeValue, largestVol, straightening }, start, vega),
  };
}
