import fc from "fast-check";
import { between, logBetween } from "./random.js";

const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);

/** All alike, down to nearly the least possible, or the angles between random vectors, which may be too few for full rank. */
function correlations(assets) {
  const alike = between(-0.98 / (assets - 1), 0.98).map((rho) =>
    Array.from({ length: assets }, (_, i) => Array.from({ length: assets }, (_, j) => (i === j ? 1 : rho))),
  );
  const angles = fc
    .constantFrom(assets - 1, assets, assets + 1, assets + 4)
    .chain((length) => listOf(listOf(between(-1, 1), length), assets))
    .map((rows) => rows.map((a) => rows.map((b) => (a === b ? 1 : dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))))));
  return fc.oneof(alike, angles, angles);
}

/** Seeded baskets with unequal spots, vols up to 80%, maturities up to ten years and strikes up to two deviations away. */
export function randomBaskets({ seed, count, assets, dates = [undefined] }) {
  const drawn = fc.record({
    level: logBetween(0.08, 0.6),
    vols: listOf(between(0.6, 1.35), assets),
    correlation: correlations(assets),
    spread: fc.constantFrom(0, 0.1, 0.5),
    places: listOf(between(-1, 1), assets),
    rate: between(-0.01, 0.1),
    dividendYield: listOf(between(0, 0.1), assets),
    kind: fc.constantFrom("sum", "spread", "min", "min", "max", "max"),
    right: fc.constantFrom("call", "put"),
    maturity: logBetween(0.05, 10),
    moneyness: fc.oneof(between(-2, 2), between(-0.5, 0.5)),
    own: fc.constantFrom(...dates),
  });
  return fc.sample(fc.noBias(drawn), { seed, numRuns: count }).map((draw) => {
    const { level, correlation, rate, dividendYield, kind, right, maturity, own } = draw;
    const spot = draw.places.map((place) => 100 * Math.exp(draw.spread * place));
    const payoff = kind === "spread" ? "sum" : kind;
    const middle =
      payoff === "sum"
        ? dot(
            spot,
            spot.map(() => 1 / assets),
          )
        : Math[payoff](...spot);
    const strike = (kind === "spread" ? middle / 10 : middle) * Math.exp(draw.moneyness * level * Math.sqrt(maturity));
    const weights = kind === "spread" && { weights: spot.map((_, asset) => (asset === 0 ? 1 : -0.9 / (assets - 1))) };
    return {
      model: { type: "multi-black-scholes", sigma: draw.vols.map((vol) => level * vol), correlation },
      market: { spot, rate, dividendYield },
      contract: { type: "basket", payoff, right, strike, maturity, ...weights, ...(own && { dates: own }) },
    };
  });
}

/**
 * A min or a max on its first two assets alone, and the same with the others weighted out of reach. The second is
 * worth the same, but needs every axis.
 */
export function withIdleAssets({ model, market, contract }) {
  const pair = (list) => list.slice(0, 2);
  const weights = market.spot.map((_, asset) => (asset < 2 ? 1 : contract.payoff === "min" ? 1e9 : 1e-9));
  return {
    alone: {
      model: { ...model, sigma: pair(model.sigma), correlation: pair(model.correlation).map(pair) },
      market: { ...market, spot: pair(market.spot), dividendYield: pair(market.dividendYield) },
      contract,
    },
    among: { model, market, contract: { ...contract, weights } },
  };
}
