import type { Stepwise } from "../math/stepwise.js";
import { isBasketTrade } from "../scheduler/baskets/basket-kind.js";
import { checkBasketTrade } from "../scheduler/baskets/basket-trade.js";
import type { Settings } from "../scheduler/options.js";
import { checkingTrades } from "../scheduler/scenarios/axes.js";
import { BasketRows } from "../scheduler/scenarios/basket-rows.js";
import type { ScenarioGrid } from "../scheduler/scenarios/scenario-grid.js";
import { type Share, shareOfBasket, sharesOf } from "./shares.js";

interface CheckedBook {
  axis: Pick<ScenarioGrid, "ids" | "errors" | "tradeWarnings">;
  /** Of all the trades' models. */
  parameters: Set<string>;
  /** Every sound trade is in one. */
  shares: Share[];
  /** Each basket's count, by its position. */
  assets: Map<number, number>;
  hasSpreads: boolean;
}

/** Bad trades are refused here, as a local pricer refuses them, so that only sound data is sent. */
export function* checkingBook(trades: readonly unknown[], settings: Settings): Stepwise<CheckedBook> {
  const { axis, families, parameters } = yield* checkingTrades(trades, new BasketRows(settings));
  const shares = sharesOf(families, settings);
  const assets = new Map<number, number>();
  for (const [position, trade] of trades.entries()) {
    if (position in axis.errors || !isBasketTrade(trade)) continue;
    const basket = checkBasketTrade(trade);
    shares.push(shareOfBasket(position, basket, settings));
    assets.set(position, basket.market.spot.length);
  }
  return { axis, parameters, shares, assets, hasSpreads: families.some(({ trade }) => trade.contract.type === "cds") };
}
