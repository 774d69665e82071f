import { StrikewaveError, toPricingError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { groupTrades } from "./grouping.js";
import { checkMethod } from "./method-check.js";
import type { Settings } from "./options.js";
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
  for (let position = 0; position < trades.length; position++) {
    try {
      const trade = checkTrade(trades[position]);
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
  await run.price(groups);
  const withoutSpreads = { ...run.cells, parSpread: undefined };
  positions.forEach((position, index) => {
    const { warnings, model, contract } = checked[index];
    const cells = contract.type === "cds" ? run.cells : withoutSpreads;
    results[position] = Object.assign(ids[position], resultOfCell(cells, cellOf[index], warnings, model.given));
  });
  return results;
}
