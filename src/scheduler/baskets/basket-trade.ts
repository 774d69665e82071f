import { type BasketContract, type BasketTerms, parseBasketContract } from "../../contracts/basket.js";
import { BASKET, readContractType } from "../../contracts/contract.js";
import { type BasketMarket, checkMarketUpTo, parseBasketMarket } from "../../market/basket-market.js";
import { type Basket, checkSizes } from "../../methods/basket/terms.js";
import { MULTI_BLACK_SCHOLES } from "../../models/catalogue.js";
import { typeNameOf } from "../../models/model-type.js";
import {
  checkAssetCount,
  type MultiBlackScholesModel,
  parseMultiBlackScholes,
} from "../../models/multi-black-scholes.js";
import { StrikewaveError, type Warning } from "../../validation/errors.js";
import { type Trade, warnOfNearKeys } from "../trade.js";

export interface BasketTrade extends Pick<Trade, "id" | "quantity"> {
  model: MultiBlackScholesModel;
  market: BasketMarket;
  contract: BasketContract;
}

export interface CheckedBasket extends Basket {
  warnings: Warning[];
}

/** Throws unless the contract is a basket. */
export function checkIsBasket(contract: unknown): void {
  const type = readContractType(contract, "contract");
  if (type === BASKET) return;
  const message = `The model ${MULTI_BLACK_SCHOLES} prices only the contract ${BASKET}; got ${type}. For one asset, use black-scholes.`;
  throw new StrikewaveError("unsupported", message);
}

export function parseBasketModel(input: unknown, root: string, warnings: Warning[]): MultiBlackScholesModel {
  const type = typeNameOf(input, root);
  if (type === MULTI_BLACK_SCHOLES) return parseMultiBlackScholes(input, root, warnings);
  throw new StrikewaveError(
    "unsupported",
    `The contract ${BASKET} needs the model ${MULTI_BLACK_SCHOLES}; ${root} is ${type}.`,
  );
}

/** Throws unless the market and the contract are for as many assets as the list at `source` is. */
export function checkAssetCounts(
  market: Required<BasketMarket>,
  { weights }: BasketTerms,
  assets: number,
  source: string,
): void {
  checkAssetCount(market.spot, assets, "market.spot", source);
  checkAssetCount(market.dividendYield, assets, "market.dividendYield", source);
  if (weights) checkAssetCount(weights, assets, "contract.weights", source);
}

export function checkBasketTrade(input: Record<string, unknown>): CheckedBasket {
  const warnings: Warning[] = [];
  warnOfNearKeys(input, warnings);
  checkIsBasket(input.contract);
  const model = parseBasketModel(input.model, "model", warnings);
  const market = parseBasketMarket(input.market, warnings);
  const contract = parseBasketContract(input.contract);
  checkAssetCounts(market, contract, model.sigma.length, "model.sigma");
  checkMarketUpTo(market, contract.maturity);
  checkSizes({ model, market, contract });
  return { model, market, contract, warnings };
}
