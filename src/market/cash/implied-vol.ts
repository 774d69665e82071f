// Inverts the price of an option on an asset that pays cash dividends.

import { atOnce, type Stepwise } from "../../math/stepwise.js";
import type { Estimate } from "../american/estimate.js";
import type { FoundVol } from "../american/vol-search.js";
import { type CashOption, scheduleOf } from "./option.js";
import { priceWithDrops } from "./price.js";
import { cashQuoteOf } from "./search.js";

/** Where vega is small, prices are made finer than the tolerance, until they cost the vol about this many of it. */
const VOL_TOLERANCES = 10;
/** The price's error must be a small share of its distance from either bound. */
const SHARE_OF_ROOM = 0.01;
/** A trial's price is fine enough once its error is this share of its miss. */
const SHARE_OF_MISS = 0.03;

/**
 * The vol at which the option is worth `price`, from prices to `tolerance` × the larger of spot and strike, or finer
 * where vega is small. Undefined where there is no one such vol, or where the pricer cannot tell vols apart.
 */
export function cashDividendVol(option: CashOption, price: number, tolerance: number): FoundVol | undefined {
  return atOnce(seekingCashDividendVol(option, price, tolerance));
}

/** The same, with a step for each trial, since a search can take seconds. */
export function* seekingCashDividendVol(
  option: CashOption,
  price: number,
  tolerance: number,
): Stepwise<FoundVol | undefined> {
  const [schedule, target] = [scheduleOf(option), price / option.spot];
  const quote = cashQuoteOf(schedule, target);
  if (!quote) return undefined;
  const scale = Math.min(Math.max(1, schedule.strike), VOL_TOLERANCES * quote.vega);
  const accuracy = Math.min(tolerance * scale, SHARE_OF_ROOM * quote.room);
  const isEnough = ({ value, error }: Estimate): boolean => error <= SHARE_OF_MISS * Math.abs(value - target);
  const search = quote.search((vol) => priceWithDrops(schedule, vol, accuracy, isEnough));
  const trial = yield* search.closing(accuracy);
  const found = trial && trial.error < quote.timeValue ? search.finish(trial, accuracy) : undefined;
  return found && { ...found, vega: option.spot * found.vega };
}
