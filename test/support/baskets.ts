import { expect } from "vitest";

/** Every pair alike. */
export function multi(sigma, rho) {
  return {
    type: "multi-black-scholes",
    sigma,
    correlation: sigma.map((_, i) => sigma.map((_, j) => (i === j ? 1 : rho))),
  };
}

export const PAIR = multi([0.2, 0.3], 0.25);
export const PAIR_MARKET = { spot: [90, 110], rate: 0.04, dividendYield: [0.01, 0.06] };
export const SUM_PUT = { type: "basket", payoff: "sum", right: "put" };

export function basket(contract = {}, model = PAIR, market = PAIR_MARKET) {
  return { model, market, contract: { ...SUM_PUT, strike: 100, maturity: 1, ...contract } };
}

const basketScale = ({ market, contract }) => Math.max(...market.spot, contract.strike);

/** The promise: the estimate covers the error, and `converged` says whether the estimate is within the tolerance. */
export function expectCovered(result, trade, { price, uncertainty = 0 }, { tolerance = 1e-4, converged = true } = {}) {
  const label = trade.id ?? JSON.stringify(trade);
  expect(result.error, label).toBeUndefined();
  expect(Math.abs(result.price - price) - uncertainty, label).toBeLessThanOrEqual(result.errorEstimate);
  expect(result.errorEstimate <= tolerance * basketScale(trade), label).toBe(converged);
  expect(result.converged, label).toBe(converged);
}

/** Within the bound on its error at the default tolerance. */
export function expectGreek(name, found, truth, trade) {
  const [scale, spot] = [basketScale(trade), Math.max(...trade.market.spot)];
  const floor = { delta: scale / spot, gamma: scale / spot ** 2 }[name] ?? scale;
  const label = `${name} of ${trade.id ?? JSON.stringify(trade)}`;
  expect(found, label).toBeTypeOf("number");
  expect(Math.abs(found - truth), label).toBeLessThanOrEqual(
    (name === "gamma" ? 0.1 : 0.01) * (Math.abs(truth) + floor),
  );
}
