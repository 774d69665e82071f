// The built-in suite's trials of chains, expansions and baskets. They are small, since each is run on many grids.

import type { AnyContract } from "../contracts/contract.js";
import type { Model } from "../models/catalogue.js";
import type { BasketTrade } from "../scheduler/baskets/basket-trade.js";
import { type MethodChoice, type PriceOptions, parseOptions } from "../scheduler/options.js";
import type { AnyTrade } from "../scheduler/trade.js";
import type { Trial } from "./suite.js";

const MARKET = { spot: 100, rate: 0.04, dividendYield: 0.01 };
const LOCAL: Model = {
  type: "local-levy",
  power: -0.5,
  variance: [0.01, 0.3],
  hazard: [0.01, 0.1],
  jumpScale: [0.5, 5],
  jumps: { type: "merton", lambda: 0.3, jumpMean: -0.1, jumpVol: 0.15 },
};
const BATES: Model = {
  type: "bates",
  v0: 0.04,
  kappa: 2,
  theta: 0.05,
  xi: 0.2,
  rho: -0.5,
  lambda: 0.3,
  jumpMean: -0.1,
  jumpVol: 0.1,
};

const EUROPEAN: AnyContract = { type: "european", right: "call", strike: 105, maturity: 0.5 };
const BERMUDAN: AnyContract = { type: "bermudan", right: "put", strike: 105, dates: 3, maturity: 0.5 };
const BARRIER: AnyContract = {
  type: "barrier",
  right: "put",
  strike: 105,
  knock: "out",
  lower: 85,
  dates: 2,
  maturity: 0.5,
};

const BASKETS: BasketTrade[] = (["sum", "max"] as const).map((payoff) => ({
  model: {
    type: "multi-black-scholes",
    sigma: [0.2, 0.3],
    correlation: [
      [1, 0.4],
      [0.4, 1],
    ],
  },
  market: { spot: [100, 95], rate: 0.06, dividendYield: [0, 0.01] },
  contract: { type: "basket", payoff, right: "put", strike: 105, maturity: 1, dates: 2 },
}));

const under = (model: Model, contracts: AnyContract[]): AnyTrade[] =>
  contracts.map((contract) => ({ model, market: MARKET, contract }));

/** Each has a tolerance that f32 meets, and one that it leaves to double-float. */
const FAMILIES: { method: MethodChoice; trades: readonly (AnyTrade | BasketTrade)[]; tolerances: number[] }[] = [
  { method: { name: "markov-chain" }, trades: under(LOCAL, [EUROPEAN, BERMUDAN, BARRIER]), tolerances: [1e-5, 5e-7] },
  { method: { name: "markov-chain" }, trades: under(BATES, [BERMUDAN, BARRIER]), tolerances: [1e-4, 4e-6] },
  { method: { name: "adjoint", order: 4 }, trades: under(LOCAL, [EUROPEAN, BERMUDAN]), tolerances: [1e-4, 1e-7] },
  { method: { name: "conv" }, trades: BASKETS, tolerances: [1e-4, 1e-6] },
];

export function trialsBeyondLevy(options: PriceOptions): Trial[] {
  const { name } = parseOptions(options).method;
  return FAMILIES.filter(({ method }) => name === "auto" || name === method.name).flatMap(
    ({ method, trades, tolerances }) => {
      const [loosest, tightest] = tolerances;
      // These cannot reach every tolerance.
      const wanted =
        options.tolerance === undefined ? [loosest, tightest] : [options.tolerance].filter((own) => own >= tightest);
      return wanted.map((tolerance) => ({ trades: trades as AnyTrade[], options: { ...options, method, tolerance } }));
    },
  );
}
