// Inverts the price of an option on an asset that pays cash dividends.

import { logRatio } from "../../math/special.js";
import type { Estimate } from "../american/estimate.js";
import { byRoot, type FoundVol, type Straightening, VolSearch } from "../american/vol-search.js";
import { type TotalVol, totalVolOfTimeValue } from "../total-vol.js";
import { cashBounds, stateLeftOf } from "./bounds.js";
import { type CashOption, lastOf, type Schedule, scheduleOf } from "./option.js";
import { priceWithDrops } from "./price.js";

/** σ√T. Beyond it the price is its ceiling to eight digits, and the grids are too wide. */
const LARGEST_DEVIATION = 12;
/** Where vega is small, prices are made finer than the tolerance, until they cost the vol about this many of it. */
const VOL_TOLERANCES = 10;
/** The price's error must be a small share of its distance from either bound. */
const SHARE_OF_ROOM = 0.01;
/** A trial's price is fine enough once its error is this share of its miss. */
const SHARE_OF_MISS = 0.03;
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
 * The vol at which the option is worth `price`, from prices to `tolerance` × the larger of spot and strike, or finer
 * where vega is small. Undefined where there is none, or where the pricer cannot tell vols apart. That includes a put
 * below its value with no volatility, which two vols may fit: a drop that takes the whole spot is a loss cut short.
 */
export function cashDividendVol(option: CashOption, price: number, tolerance: number): FoundVol | undefined {
  const { spot, maturity, isAmerican } = option;
  const schedule = scheduleOf(option);
  const { floor, ceiling } = cashBounds(schedule);
  const quote = price / spot;
  const [timeValue, range, rootTime] = [quote - floor, ceiling - floor, Math.sqrt(maturity)];
  if (!(timeValue > LEAST_TIME_VALUE && quote < ceiling && maturity > 0)) return undefined;

  const black = byBlack(schedule, timeValue, range);
  const [guess, vega] = [black.of(timeValue) / rootTime, black.pace * rootTime];
  const accuracy = Math.min(
    tolerance * Math.min(Math.max(1, schedule.strike), VOL_TOLERANCES * vega),
    SHARE_OF_ROOM * Math.min(timeValue, ceiling - quote),
  );
  const isEnough = ({ value, error }: Estimate): boolean => error <= SHARE_OF_MISS * Math.abs(value - quote);
  const task = {
    priceAt: (vol: number) => priceWithDrops(schedule, vol, accuracy, isEnough),
    floor,
    timeValue,
    largestVol: LARGEST_DEVIATION / rootTime,
    straightening: isAmerican && floor > 0 ? byRoot(timeValue) : black,
  };
  const search = new VolSearch(task, guess, vega);
  const trial = search.close(accuracy);
  const found = trial && trial.error < timeValue ? search.finish(trial, accuracy) : undefined;
  return found && { ...found, vega: spot * found.vega };
}
