// Baskets under scenarios. They share nothing, so each cell is priced alone.

import { basketScaleOf } from "../../contracts/basket.js";
import { shifted } from "../../market/curve.js";
import type { MultiBlackScholesModel } from "../../models/multi-black-scholes.js";
import { toPricingError, type Warning } from "../../validation/errors.js";
import { checkBasketMethod } from "../baskets/basket-method.js";
import { BASKET_PARAMETERS, BasketRun } from "../baskets/basket-run.js";
import { type CheckedBasket, checkBasketTrade } from "../baskets/basket-trade.js";
import type { Settings } from "../options.js";
import type { Pace } from "../pace.js";
import type { Route } from "../routing.js";
import { agedContract } from "./ageing.js";
import type { GridWriter } from "./grid-writer.js";
import { onceShifted, type PlacedScenario, type Shifts } from "./scenario.js";
import { ownShifts } from "./shift-model.js";

const pairName = (i: number, j: number): string => `correlation[${Math.min(i, j)}][${Math.max(i, j)}]`;

/** `sigma` stands for every asset's, and `correlation` for every pair's. */
function parametersOf({ sigma }: MultiBlackScholesModel): string[] {
  const assets = [...sigma.keys()];
  const pairs = assets.flatMap((i) => assets.slice(i + 1).map((j) => pairName(i, j)));
  return [...BASKET_PARAMETERS, ...assets.map((asset) => `sigma[${asset}]`), ...pairs];
}

function shiftedBasket({ model, market, contract }: CheckedBasket, shifts: Shifts): CheckedBasket {
  const ignored: Warning[] = [];
  const amounts = new Map(ownShifts(shifts, model.type, parametersOf(model), ignored));
  const moved = (value: number, all: string, own: string): number =>
    value + (amounts.get(all) ?? 0) + (amounts.get(own) ?? 0);
  const input = {
    model: {
      ...model,
      sigma: model.sigma.map((sigma, asset) => moved(sigma + shifts.volShift, "sigma", `sigma[${asset}]`)),
      correlation: model.correlation.map((row, i) =>
        row.map((value, j) => (i === j ? value : moved(value, "correlation", pairName(i, j)))),
      ),
    },
    market: {
      ...market,
      spot: market.spot.map((spot) => spot * shifts.spotFactor),
      rate: shifted(market.rate, shifts.rateShift),
    },
    contract: agedContract(contract, shifts.timeShift),
  };
  const basket = onceShifted(() => checkBasketTrade(input));
  return { ...basket, warnings: [...ignored, ...basket.warnings] };
}

export class BasketRows {
  private readonly byPosition = new Map<number, CheckedBasket>();

  constructor(private readonly settings: Settings) {}

  /** Returns the names that `modelShift` may give it. It throws if the trade is invalid. */
  add(position: number, input: Record<string, unknown>): string[] {
    const basket = checkBasketTrade(input);
    this.byPosition.set(position, basket);
    return parametersOf(basket.model);
  }

  async price(scenarios: readonly PlacedScenario[], writer: GridWriter, route: Route, pace: Pace): Promise<void> {
    const run = new BasketRun(this.settings, route, pace);
    const [, count] = writer.grid.shape;
    for (const [position, unshifted] of this.byPosition) {
      const cells = { ...run.newCells(count, unshifted.market.spot, []), scale: new Float64Array(count) };
      for (const column of [cells.price, cells.relativeError]) column.fill(NaN);
      const cellOf = Uint32Array.from({ length: count }, (_, scenario) => position * count + scenario);
      for (const { index, shifts } of scenarios) {
        const basket = this.checked(unshifted, shifts, cellOf[index], writer, route);
        if (basket) cells.scale[index] = basketScaleOf(basket.market.spot, basket.contract.strike);
        await (basket ? run.price(basket, cells, index) : pace.advance(1));
      }
      writer.write(cells, cellOf);
      writer.grid.baskets[position] = cells;
    }
  }

  /** The shifted basket, unless its cell's note is an error. */
  private checked(
    unshifted: CheckedBasket,
    shifts: Shifts,
    cell: number,
    writer: GridWriter,
    route: Route,
  ): CheckedBasket | undefined {
    try {
      const basket = shiftedBasket(unshifted, shifts);
      checkBasketMethod(this.settings.method, basket, route);
      writer.annotate([cell], { warnings: basket.warnings, parameters: BASKET_PARAMETERS });
      return basket;
    } catch (error) {
      writer.annotate([cell], { error: toPricingError(error) });
      return undefined;
    }
  }
}
