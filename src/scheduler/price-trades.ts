import { Breaks } from "../backends/breaks.js";
import { StrikewaveError, toPricingError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { isBasketTrade } from "./baskets/basket-kind.js";
import { groupingTrades } from "./grouping.js";
import { checkMethod } from "./method-check.js";
import type { Settings } from "./options.js";
import { Pace } from "./pace.js";
import { type Result, resultOfCell } from "./result.js";
import type { Route } from "./routing.js";
import { Run } from "./run.js";
import { type CheckedTrade, checkTrade, idOf } from "./trade.js";

export async function priceTrades(given: unknown, settings: Settings, route: Route): Promise<Result[]> {
  if (!Array.isArray(given)) throw new StrikewaveError("invalid", `trades must be a list; got ${describe(given)}.`);
  settings.signal?.throwIfAborted();
  // The caller may reuse its list during a break.
  const trades: unknown[] = Array.from(given);
  const breaks = new Breaks(settings.signal);
  const ids = trades.map(idOf);
  const results = new Array<Result>(trades.length);
  const checked: CheckedTrade[] = [];
  const positions: number[] = [];
  const baskets = trades.some(isBasketTrade)
    ? new (await import("./baskets/basket-book.js")).BasketBook(settings, route)
    : undefined;
  for (let position = 0; position < trades.length; position++) {
    if (breaks.isDue) await breaks.take();
    try {
      const input: unknown = trades[position];
      if (baskets && isBasketTrade(input)) {
        baskets.add(position, input);
        continue;
      }
      const trade = checkTrade(input);
      checkMethod(
        settings.method,
        trade.model,
        { contract: trade.contract, market: trade.market, horizons: [trade.horizon] },
        route,
      );
      checked.push(trade);
      positions.push(position);
    } catch (error) {
      results[position] = { ...ids[position], error: toPricingError(error) };
    }
  }

  const { groups, strikes, cellOf } = await breaks.through(groupingTrades(checked, settings.method));
  const run = new Run(
    checked.length,
    strikes,
    settings,
    route,
    groups.some(({ contract }) => contract === "cds"),
  );
  const pace = new Pace(settings, checked.length + (baskets?.size ?? 0));
  await run.price(groups, pace);
  const withoutSpreads = { ...run.cells, parSpread: undefined };
  for (const [index, position] of positions.entries()) {
    if (pace.isDue) await pace.take();
    const { warnings, model, contract } = checked[index];
    const cells = contract.type === "cds" ? run.cells : withoutSpreads;
    results[position] = Object.assign(ids[position], resultOfCell(cells, cellOf[index], warnings, model.given));
  }
  await baskets?.price(pace, (position, result) => {
    results[position] = Object.assign(ids[position], result);
  });
  return results;
}
