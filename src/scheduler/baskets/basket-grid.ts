import { Breaks } from "../../backends/breaks.js";
import { type BasketTerms, parseBasketTerms } from "../../contracts/basket.js";
import { checkDates, datesUpTo } from "../../contracts/dates.js";
import { type BasketMarket, checkMarketUpTo, parseBasketMarket } from "../../market/basket-market.js";
import type { Stepwise } from "../../math/stepwise.js";
import { type Basket, checkSizes } from "../../methods/basket/terms.js";
import { checkAssetCount, type MultiBlackScholesModel } from "../../models/multi-black-scholes.js";
import { toPricingError, type Warning } from "../../validation/errors.js";
import { type BasketGrid, newNotes } from "../grid.js";
import { type GridRequest, MOST_TRADES, parseAxes, parseStrikes } from "../grid-request.js";
import type { Settings } from "../options.js";
import { Pace } from "../pace.js";
import type { Route } from "../routing.js";
import { checkBasketMethod } from "./basket-method.js";
import { BASKET_PARAMETERS, BasketRun } from "./basket-run.js";
import { checkAssetCounts, checkIsBasket, parseBasketModel } from "./basket-trade.js";

export interface BasketGridRequest extends Pick<GridRequest, "maturities" | "strikes"> {
  models: readonly MultiBlackScholesModel[];
  market: BasketMarket;
  contract: BasketTerms;
}

interface BasketSurface {
  models: unknown[];
  market: Required<BasketMarket>;
  terms: BasketTerms;
  maturities: number[];
  strikes: number[];
}

export function parseBasketRequest(input: unknown, warnings: Warning[]): BasketSurface {
  const { models, maturities, ...request } = parseAxes(input, MOST_TRADES);
  checkIsBasket(request.contract);
  const market = parseBasketMarket(request.market, warnings);
  const terms = parseBasketTerms(request.contract);
  const strikes = parseStrikes(request.strikes);
  checkAssetCounts(market, terms, market.spot.length, "market.spot");
  for (const maturity of maturities) {
    checkMarketUpTo(market, maturity);
    if (terms.dates) checkDates(datesUpTo(terms.dates, maturity), maturity);
  }
  return { models, market, terms, maturities, strikes };
}

/** One model's cells, in order. It throws if the model cannot be priced. */
function* basketsOf(
  surface: BasketSurface,
  index: number,
  { method }: Settings,
  route: Route,
  warnings: Warning[],
): Stepwise<Basket[]> {
  const { models, market, terms, maturities, strikes } = surface;
  const model = parseBasketModel(models[index], `models[${index}]`, warnings);
  checkAssetCount(model.sigma, market.spot.length, `models[${index}].sigma`, "market.spot");
  const baskets: Basket[] = [];
  for (const maturity of maturities) {
    const dated = { ...terms, maturity, ...(terms.dates && { dates: datesUpTo(terms.dates, maturity) }) };
    for (const strike of strikes) {
      const basket = { model, market, contract: { ...dated, strike } };
      checkSizes(basket);
      checkBasketMethod(method, basket, route);
      baskets.push(basket);
      yield;
    }
  }
  return baskets;
}

export async function priceBasketGrid(request: unknown, settings: Settings, route: Route): Promise<BasketGrid> {
  const notes = newNotes();
  const surface = parseBasketRequest(request, notes.warnings);
  const { models, market, maturities, strikes } = surface;
  const cellsPerModel = maturities.length * strikes.length;
  const breaks = new Breaks(settings.signal);
  const byModel = models.map((): Basket[] => []);
  for (const index of models.keys()) {
    if (breaks.isDue) await breaks.take();
    try {
      const warnings: Warning[] = [];
      byModel[index] = await breaks.through(basketsOf(surface, index, settings, route, warnings));
      if (warnings.length > 0) notes.modelWarnings[index] = warnings;
      if (settings.outputs.includes("sensitivities")) notes.parameters[index] = BASKET_PARAMETERS;
    } catch (error) {
      settings.signal?.throwIfAborted();
      notes.errors[index] = toPricingError(error);
    }
  }

  settings.signal?.throwIfAborted();
  const run = new BasketRun(settings, route, new Pace(settings, byModel.flat().length));
  const cells = run.newCells(models.length * cellsPerModel, market.spot, strikes);
  for (const [index, baskets] of byModel.entries()) {
    const first = index * cellsPerModel;
    if (notes.errors[index])
      for (const column of [cells.price, cells.relativeError]) column.fill(NaN, first, first + cellsPerModel);
    for (const [place, basket] of baskets.entries()) await run.price(basket, cells, first + place);
  }
  return {
    shape: [models.length, maturities.length, strikes.length],
    converged:
      Object.keys(notes.errors).length === 0 && cells.outcome.every((outcome) => cells.outcomes[outcome].converged),
    ...cells,
    ...notes,
  };
}
