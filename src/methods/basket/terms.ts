import { type BasketContract, basketScaleOf, weightsOf } from "../../contracts/basket.js";
import { timesOf } from "../../contracts/dates.js";
import type { BasketMarket } from "../../market/basket-market.js";
import { accrued } from "../../market/curve.js";
import type { MultiBlackScholesModel } from "../../models/multi-black-scholes.js";
import { StrikewaveError } from "../../validation/errors.js";
import { factorsOf } from "./factors.js";
import { type BasketProblem, sizesOf } from "./problem.js";

const LARGEST_SIZE = 1e36;

/** A checked trade. */
export interface Basket {
  model: MultiBlackScholesModel;
  market: Required<BasketMarket>;
  contract: BasketContract;
}

export function problemOf({ model, market, contract }: Basket): BasketProblem {
  const { spot, rate, dividendYield } = market;
  const { payoff, right, strike, maturity, dates = 1 } = contract;
  const weights = weightsOf(contract, spot.length);
  const scale = basketScaleOf(spot, strike);
  return {
    payoff,
    isCall: right === "call",
    sigma: model.sigma,
    factors: factorsOf(model, weights),
    dates: timesOf(dates, maturity).map((time) => ({
      time,
      strike: (strike / scale) * Math.exp(-accrued(rate, time)),
      amounts: weights.map(
        (weight, asset) => weight * (spot[asset] / scale) * Math.exp(-accrued(dividendYield[asset], time)),
      ),
    })),
  };
}

/** Throws if a discounted amount is so large, beside the contract's scale, that its error could not be stored. */
export function checkSizes(basket: Basket): void {
  const { strike, amounts } = sizesOf(problemOf(basket));
  const largest = Math.max(strike, ...amounts);
  if (largest <= LARGEST_SIZE) return;
  const allowed = `at most ${LARGEST_SIZE} times the largest of the spots and the strike, on every date`;
  const message = `contract.weights, market.rate and market.dividendYield must keep discounted amounts ${allowed}; got ${largest}.`;
  throw new StrikewaveError("limit", message);
}
