import { StrikewaveError, toPricingError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { isBasketTrade } from "./basket-kind.js";
import { groupTrades } from "./grouping.js";
import { checkMethod } from "./method-check.js";
import type { Settings } from "./options.js";
import { Pace } from "./pace.js";
import { type Result, resultOfCell } from "./result.js";
import type { Route } from "./routing.js";
import { Run } from "./run.js";
import { type CheckedTrade, checkTrade, idOf } from "./trade.js";

export async function priceTrades(trades: unknown, settings: Settings, route: Route): Promise<Result[]> {
  if (!Array.isArray(trades)) throw new StrikewaveError("invalid", `trades must be a list; got ${describe(trades)}.`);
  const ids = Array.from(trades, idOf);
  const results = new Array<Result>(trades.length);
  const checked: CheckedTrade[] = [];
  const positions: number[] = [];
  const baskets = trades.some(isBasketTrade) ? new (await import("./basket-book.js")).BasketBook(settings) : undefined;
  for (let position = 0; position < trades.length; position++) {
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

  const { groups, strikes, cellOf } = groupTrades(checked, settings.method);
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
  positions.forEach((position, index) => {
    const { warnings, model, contract } = checked[index];
    const cells = contract.type === "cds" ? run.cells : withoutSpreads;
    results[position] = Object.assign(ids[position], resultOfCell(cells, cellOf[index], warnings, model.given));
  });
  await baskets?.price(route, pace, (position, result) => {
    results[position] = Object.assign(ids[position], result);
  });
  return results;
}
