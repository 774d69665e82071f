import { StrikewaveError, toPricingError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { isBasketTrade } from "./baskets/basket-kind.js";
import { BookPart } from "./book-part.js";
import { checkMethod } from "./method-check.js";
import type { Settings } from "./options.js";
import { Pace } from "./pace.js";
import type { Result } from "./result.js";
import type { Route } from "./routing.js";
import { checkTrade, idOf } from "./trade.js";

// While its trades share nothing, a long book is priced a part at a time. Other threads then work while the rest is
// checked, and little of it is in memory at once.
const [PART_TRADES, PARTS_AT_ONCE] = [2048, 4];
/** Once more than this share of a part's slices have been met before, the rest of the book is grouped as a whole. */
const MOST_MET_BEFORE = 1 / 16;

/** Tells whether a hash has come before, and errs towards yes about once in a hundred times. */
function newMemory(count: number): (hash: number) => boolean {
  const words = new Int32Array(2 ** Math.ceil(Math.log2(4 * count)));
  return (hash) => {
    const [at, bit] = [(hash >>> 5) & (words.length - 1), 1 << hash];
    const isKnown = (words[at] & bit) !== 0;
    words[at] |= bit;
    return isKnown;
  };
}

export async function priceTrades(given: unknown, settings: Settings, route: Route): Promise<Result[]> {
  if (!Array.isArray(given)) throw new StrikewaveError("invalid", `trades must be a list; got ${describe(given)}.`);
  settings.signal?.throwIfAborted();
  // The caller may reuse its list during a break.
  const trades: unknown[] = Array.from(given);
  const ids = trades.map((trade) => idOf(trade).id);
  const results = new Array<Result>(trades.length);
  const deliver = (position: number, result: Result): void => {
    results[position] = ids[position] === undefined ? result : { id: ids[position], ...result };
  };
  const baskets = trades.some(isBasketTrade)
    ? new (await import("./baskets/basket-book.js")).BasketBook(settings, route)
    : undefined;

  const breaks = new Pace(settings, 0);
  const started: Promise<void>[] = [];
  // Progress needs its total, which is known only when every trade has been checked.
  let hasMet =
    trades.length > PART_TRADES * PARTS_AT_ONCE && !settings.onProgress ? newMemory(trades.length) : undefined;
  let [part, met] = [new BookPart(settings, route), 0];
  try {
    for (let position = 0; position < trades.length; position++) {
      if (breaks.isDue) await breaks.take();
      if (hasMet && part.positions.length === PART_TRADES) {
        if (met > MOST_MET_BEFORE * PART_TRADES || part.grouping.hasTerms) hasMet = undefined;
        else {
          const pricing = part.price(breaks, trades.length / PART_TRADES, deliver);
          pricing.catch(() => {});
          [part, met] = [new BookPart(settings, route), 0];
          await started[started.push(pricing) - PARTS_AT_ONCE];
        }
      }
      try {
        const input = trades[position];
        if (baskets && isBasketTrade(input)) {
          baskets.add(position, input);
          continue;
        }
        const trade = checkTrade(input);
        const { model, contract, market, horizon } = trade;
        checkMethod(settings.method, model, { contract, market, horizons: [horizon] }, route);
        const hash = part.add(position, trade);
        if (hasMet?.(hash)) met++;
      } catch (error) {
        deliver(position, { error: toPricingError(error) });
      }
    }
    const pace = new Pace(settings, part.positions.length + (baskets?.size ?? 0));
    await part.price(pace, 1, deliver);
    await Promise.all(started);
    await baskets?.price(pace, deliver);
  } finally {
    await Promise.allSettled(started);
  }
  return results;
}
