import { StrikewaveError, toPricingError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { checkBasketMethod } from "./basket-method.js";
import { BASKET_PARAMETERS, BasketRun } from "./basket-run.js";
import { type CheckedBasket, checkBasketTrade, isBasketTrade } from "./basket-trade.js";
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
  const baskets = new Map<number, CheckedBasket>();
  for (let position = 0; position < trades.length; position++) {
    try {
      const input: unknown = trades[position];
      if (isBasketTrade(input)) {
        const basket = checkBasketTrade(input);
        checkBasketMethod(settings.method, basket);
        baskets.set(position, basket);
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
  const pace = new Pace(settings, checked.length + baskets.size);
  await run.price(groups, pace);
  const withoutSpreads = { ...run.cells, parSpread: undefined };
  positions.forEach((position, index) => {
    const { warnings, model, contract } = checked[index];
    const cells = contract.type === "cds" ? run.cells : withoutSpreads;
    results[position] = Object.assign(ids[position], resultOfCell(cells, cellOf[index], warnings, model.given));
  });
  if (baskets.size === 0) return results;

  const basketRun = new BasketRun(settings, route, pace);
  for (const [position, basket] of baskets) {
    const cells = basketRun.newCells(1, basket.market.spot, [basket.contract.strike]);
    await basketRun.price(basket, cells, 0);
    results[position] = Object.assign(ids[position], resultOfCell(cells, 0, basket.warnings, BASKET_PARAMETERS));
  }
  return results;
}
