import fc from "fast-check";
import { usePricer } from "./backend.js";
import { between, logBetween } from "./random.js";
import { MARKET, PUT } from "./trades.js";

const variance = {
  v0: logBetween(0.005, 0.5),
  kappa: logBetween(0.2, 10),
  theta: logBetween(0.01, 0.4),
  xi: logBetween(0.1, 2),
  rho: between(-0.95, 0.5),
};
const jumps = { lambda: logBetween(0.05, 5), jumpMean: between(-0.35, 0.15), jumpVol: logBetween(0.03, 0.4) };
const sigma = logBetween(0.08, 0.6);

/** What markets might be fitted with, and some way beyond. */
export const PLAUSIBLE = {
  "black-scholes": fc.record({ sigma: logBetween(0.05, 1.5) }),
  merton: fc.record({ sigma, ...jumps }),
  kou: fc.record({
    sigma,
    lambda: logBetween(0.1, 10),
    p: between(0.05, 0.9),
    etaUp: logBetween(3, 60),
    etaDown: logBetween(2, 50),
  }),
  vg: fc.record({ sigma, nu: logBetween(0.02, 1), theta: between(-0.5, 0.2) }),
  nig: fc
    .tuple(logBetween(3, 50), between(-0.85, 0.4), logBetween(0.1, 1.5))
    .map(([alpha, skew, delta]) => ({ alpha, beta: skew * alpha, delta })),
  cgmy: fc.record({ C: logBetween(0.03, 1), G: logBetween(1.5, 20), M: logBetween(3, 40), Y: between(-0.3, 1.6) }),
  heston: fc.record(variance),
  bates: fc.record({ ...variance, ...jumps }),
};

export function plausibleModels(type, count, seed) {
  return fc.sample(PLAUSIBLE[type], { seed, numRuns: count }).map((values) => ({ type, ...values }));
}

const MATURITIES = [0.05, 0.25, 0.5, 1, 2];
const STRIKES = [65, 80, 90, 95, 100, 105, 110, 120, 140];

/** A model's own contracts, each with its `price` and `impliedVol`, by a method that the fit does not begin with. */
export async function quotesOf(model, { maturities = MATURITIES, strikes = STRIKES, rights = ["put"] } = {}) {
  const contracts = maturities.flatMap((maturity) =>
    strikes.flatMap((strike) => rights.map((right) => ({ right, strike, maturity }))),
  );
  const trades = contracts.map((terms) => ({ model, market: MARKET, contract: { ...PUT, ...terms } }));
  const results = await (await usePricer("cpu")()).price(trades, {
    tolerance: 1e-11,
    method: "sinh",
    outputs: ["impliedVol"],
  });
  return contracts.map((terms, i) => {
    const forward = MARKET.spot * Math.exp((MARKET.rate - MARKET.dividendYield) * terms.maturity);
    const { price, impliedVol } = results[i];
    return { ...terms, forward, discount: Math.exp(-MARKET.rate * terms.maturity), price, impliedVol };
  });
}

export const chainOf = (quotes) => ({ spot: MARKET.spot, quotes });

/** Vols alone, like a matrix. `noise` gives what to add to each. */
export async function surfaceOf(model, { noise = () => 0, ...axes } = {}) {
  const quotes = await quotesOf(model, axes);
  return chainOf(quotes.map(({ price, impliedVol, ...terms }, i) => ({ ...terms, impliedVol: impliedVol + noise(i) })));
}

export const worstMiss = ({ quotes }) =>
  Math.max(...quotes.map(({ modelVol, marketVol }) => Math.abs(modelVol - marketVol)));

/** The vols that a fit's own model and market give its quotes, as ordinary trades. */
export async function repricedVols({ model, market, quotes }) {
  const trades = quotes.map(({ right, strike, maturity }) => ({
    model,
    market,
    contract: { ...PUT, right, strike, maturity },
  }));
  const results = await (await usePricer("cpu")()).price(trades, { tolerance: 1e-11, outputs: ["impliedVol"] });
  return results.map(({ impliedVol }) => impliedVol);
}
