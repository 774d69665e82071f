import { median } from "../../math/statistics.js";
import { StrikewaveError } from "../../validation/errors.js";
import type { Weights } from "../options.js";
import type { MarketQuote } from "./selection.js";
import { logVegaOf, type Target } from "./surface.js";

/** A locked market would take all the weight, so a spread counts as at least this share of the median one. */
const NARROWEST_SPREAD = 0.1;
/** Over the root mean square. It keeps a weight from underflowing to 0. */
const LEAST_WEIGHT = 1e-9;

function bySpread(quotes: readonly MarketQuote[]): number[] {
  const spreads = quotes.map(({ bidVol, askVol }) => {
    if (bidVol !== undefined) return (askVol ?? Infinity) - bidVol;
    const message = "options.weights: spread needs a bid and an ask for every fitted quote; use equal or vega.";
    throw new StrikewaveError("invalid", message);
  });
  const narrowest = NARROWEST_SPREAD * median(spreads.filter((spread) => spread > 0 && spread < Infinity)) || 1;
  return spreads.map((spread) => 1 / Math.max(spread, narrowest));
}

/** The squares of the weights average 1, so that a weighted error is still in vol. */
export function targetsOf(quotes: readonly MarketQuote[], scheme: Weights): Target[] {
  const targets = quotes.map(({ maturity, strike, forward, marketVol }): Target => {
    return { maturity, moneyness: strike / forward, vol: marketVol, weight: 1 };
  });
  if (scheme === "equal") return targets;
  const weights =
    scheme === "spread"
      ? bySpread(quotes)
      : targets.map((target, i) => quotes[i].discount * quotes[i].forward * Math.exp(logVegaOf(target, target.vol)));
  const size = Math.sqrt(weights.reduce((sum, weight) => sum + weight ** 2, 0) / weights.length) || 1;
  return targets.map((target, i) => ({ ...target, weight: Math.max(weights[i] / size, LEAST_WEIGHT) }));
}
