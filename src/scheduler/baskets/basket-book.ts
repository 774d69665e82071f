// The baskets of a book.

import type { Settings } from "../options.js";
import type { Pace } from "../pace.js";
import { type PricedResult, resultOfCell } from "../result.js";
import type { Route } from "../routing.js";
import { checkBasketMethod } from "./basket-method.js";
import { BASKET_PARAMETERS, BasketRun } from "./basket-run.js";
import { type CheckedBasket, checkBasketTrade } from "./basket-trade.js";

export class BasketBook {
  private readonly byPosition = new Map<number, CheckedBasket>();

  constructor(
    private readonly settings: Settings,
    private readonly route: Route,
  ) {}

  get size(): number {
    return this.byPosition.size;
  }

  /** Throws if the trade cannot be priced. */
  add(position: number, input: Record<string, unknown>): void {
    const basket = checkBasketTrade(input);
    checkBasketMethod(this.settings.method, basket, this.route);
    this.byPosition.set(position, basket);
  }

  async price(pace: Pace, deliver: (position: number, result: PricedResult) => void): Promise<void> {
    const run = new BasketRun(this.settings, this.route, pace);
    for (const [position, basket] of this.byPosition) {
      const cells = run.newCells(1, basket.market.spot, [basket.contract.strike]);
      await run.price(basket, cells, 0);
      deliver(position, resultOfCell(cells, 0, basket.warnings, BASKET_PARAMETERS));
    }
  }
}
