import type { Market } from "../market/market.js";
import type { Model } from "../models/catalogue.js";
import type { Trade } from "../scheduler/trade.js";

const HESTON = { v0: 0.04, kappa: 1.5, theta: 0.05, xi: 0.4, rho: -0.6 };

/** Every model, and the removable poles of their exponents. All converge in f32 at the default tolerance. */
const MODELS: Model[] = [
  { type: "black-scholes", sigma: 0.25 },
  { type: "merton", sigma: 0.2, lambda: 0.5, jumpMean: -0.1, jumpVol: 0.15 },
  { type: "kou", sigma: 0.2, lambda: 1, p: 0.3, etaUp: 20, etaDown: 12 },
  { type: "vg", sigma: 0.2, nu: 0.05, theta: -0.15 },
  { type: "nig", alpha: 15, beta: -5, delta: 0.5 },
  { type: "cgmy", C: 1, G: 10, M: 14, Y: 0, sigma: 0.2 },
  { type: "cgmy", C: 0.1, G: 6, M: 9, Y: 1, sigma: 0.15 },
  { type: "heston", ...HESTON },
  { type: "heston", ...HESTON, xi: 0 },
  { type: "bates", ...HESTON, lambda: 0.3, jumpMean: -0.1, jumpVol: 0.15 },
];

const MARKET: Market = { spot: 100, rate: { times: [0.5, 2], rates: [0.02, 0.03] }, dividendYield: 0.01 };

/** Few strikes and many, since a different kernel sums each kind of slice. */
const SMILES: [maturity: number, strikes: number[]][] = [
  [0.5, [80, 100, 120]],
  [1, Array.from({ length: 130 }, (_, index) => 50 + index)],
  [3, [60, 100, 160]],
];

export function builtInSuite(): Trade[] {
  return MODELS.flatMap((model) =>
    (["european", "digital"] as const).flatMap((type) =>
      SMILES.flatMap(([maturity, strikes]) =>
        strikes.map((strike, index): Trade => {
          const right = index % 2 === 0 ? "put" : "call";
          return {
            id: `${right} ${strike} at ${maturity}y`,
            model,
            market: MARKET,
            contract: { type, right, strike, maturity },
          };
        }),
      ),
    ),
  );
}
