import { type BasketContract, basketScaleOf, weightsOf } from "../../contracts/basket.js";
import { timesOf } from "../../contracts/dates.js";
import type { BasketMarket } from "../../market/basket-market.js";
import { accrued } from "../../market/curve.js";
import type { MultiBlackScholesModel } from "../../models/multi-black-scholes.js";
import { factorsOf } from "./factors.js";
import type { BasketProblem } from "./problem.js";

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
