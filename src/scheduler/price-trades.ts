import { Breaks } from "../backends/breaks.js";
import { StrikewaveError, toPricingError, type Warning } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { isBasketTrade } from "./baskets/basket-kind.js";
import { Grouping } from "./grouping.js";
import { checkMethod } from "./method-check.js";
import type { Settings } from "./options.js";
import { Pace } from "./pace.js";
import { type Result, resultOfCell, type TradeId } from "./result.js";
import type { Route } from "./routing.js";
import { Run } from "./run.js";
import { checkTrade, idOf } from "./trade.js";

const NO_WARNINGS: readonly Warning[] = [];

function withId(id: TradeId | undefined, result: Result): Result {
  return id === undefined ? result : { id, ...result };
}

export async function priceTrades(given: unknown, settings: Settings, route: Route): Promise<Result[]> {
  if (!Array.isArray(given)) throw new StrikewaveError("invalid", `trades must be a list; got ${describe(given)}.`);
  settings.signal?.throwIfAborted();
  // The caller may reuse its list during a break.
  const trades: unknown[] = Array.from(given);
  const breaks = new Breaks(settings.signal);
  const ids = trades.map((trade) => idOf(trade).id);
  const results = new Array<Result>(trades.length);
  const grouping = new Grouping(trades.length, settings.method);
  const warned = new Map<number, Warning[]>();
  const spreads = new Set<number>();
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
      grouping.add(trade);
      if (trade.warnings.length > 0) warned.set(position, trade.warnings);
      if (trade.contract.type === "cds") spreads.add(position);
      positions.push(position);
    } catch (error) {
      results[position] = withId(ids[position], { error: toPricingError(error) });
    }
  }

  const { groups, strikes, cellOf } = grouping.finish();
  const run = new Run(positions.length, strikes, settings, route, spreads.size > 0);
  const pace = new Pace(settings, positions.length + (baskets?.size ?? 0));
  await run.price(groups, pace);
  const withoutSpreads = { ...run.cells, parSpread: undefined };
  for (let index = 0; index < positions.length; index++) {
    if (pace.isDue) await pace.take();
    const [position, { model }] = [positions[index], grouping.slices[index]];
    const cells = spreads.has(position) ? run.cells : withoutSpreads;
    const warnings = warned.get(position) ?? NO_WARNINGS;
    results[position] = withId(ids[position], resultOfCell(cells, cellOf[index], warnings, model.given));
  }
  await baskets?.price(pace, (position, result) => {
    results[position] = withId(ids[position], result);
  });
  return results;
}
