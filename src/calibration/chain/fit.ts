import type { FitBackend } from "../../backends/backend.js";
import { type Chain, type Dropped, smilesOf } from "../../chains/chain.js";
import { hasVariance, type Model } from "../../models/catalogue.js";
import type { AnyModel } from "../../models/define-model.js";
import { fellerMargin, type HestonParameters } from "../../models/heston.js";
import type { Warning } from "../../validation/errors.js";
import type { Weights } from "../options.js";
import { type Estimate, estimateOf } from "../search/estimate.js";
import type { Found } from "../search/search.js";
import type { Space } from "../search/space.js";
import { FIT_VERSION } from "../stored-fit.js";
import type { FittedMarkets } from "./fitted-market.js";
import type { MarketQuote } from "./selection.js";

export interface FittedQuote extends MarketQuote {
  modelVol: number;
}

interface Quality {
  /** Unweighted, in vol: 0.01 is one vol point. */
  rmse: number;
  /** The share of the quotes with a bid and an ask at which the model's price lies between them. */
  insideSpread: number | null;
}

export interface FittedExpiry
  extends Quality,
    Pick<MarketQuote, "expiry" | "root" | "maturity" | "forward" | "discount"> {
  count: number;
}

export interface Fit<M extends AnyModel = Model>
  extends Estimate<M>,
    Quality,
    FittedMarkets,
    Pick<Chain, "quoteDate" | "underlying" | "exercise"> {
  version: typeof FIT_VERSION;
  weights: Weights;
  /** What was minimised, and what several types are ranked by. */
  weightedRmse: number;
  /** For Heston and Bates. `margin` is 2 kappa theta − xi². */
  feller?: { holds: boolean; margin: number };
  backend: FitBackend;
  warnings: Warning[];
  dropped: Dropped;
  expiries: FittedExpiry[];
  quotes: FittedQuote[];
  /** The other types that were asked for, from better to worse. */
  alternatives?: Fit<M>[];
}

/** What all the fits of one call share. */
interface Common
  extends Pick<
    Fit,
    keyof FittedMarkets | "weights" | "dropped" | "quoteDate" | "underlying" | "exercise" | "warnings" | "backend"
  > {
  quotes: readonly MarketQuote[];
}

function isInsideSpread({ bidVol, askVol, modelVol }: FittedQuote): boolean {
  return bidVol !== undefined && modelVol >= bidVol && modelVol <= (askVol ?? Infinity);
}

function qualityOf(quotes: readonly FittedQuote[]): Quality {
  const squares = quotes.reduce((sum, { modelVol, marketVol }) => sum + (modelVol - marketVol) ** 2, 0);
  const twoSided = quotes.filter(({ bidVol }) => bidVol !== undefined);
  const insideSpread = twoSided.length > 0 ? twoSided.filter(isInsideSpread).length / twoSided.length : null;
  return { rmse: Math.sqrt(squares / quotes.length), insideSpread };
}

function expiryOf(smile: readonly FittedQuote[]): FittedExpiry {
  const [{ expiry, root, maturity, forward, discount }] = smile;
  const names = { ...(expiry !== undefined && { expiry }), ...(root !== undefined && { root }) };
  return { ...names, maturity, forward, discount, count: smile.length, ...qualityOf(smile) };
}

export function fitOf(found: Found, space: Space, common: Common): Fit<AnyModel> {
  const { fitted: vols, cost } = found.point;
  const { model, converged, ...parameters } = estimateOf(found, space);
  const { market, cashMarket, weights, quotes: marketQuotes, warnings, ...rest } = common;
  const quotes = marketQuotes.map((quote, i) => ({ ...quote, modelVol: vols[i] }));
  const margin = hasVariance(model.type) ? fellerMargin(model as HestonParameters) : undefined;
  return {
    version: FIT_VERSION,
    model,
    market,
    ...(cashMarket && { cashMarket }),
    ...qualityOf(quotes),
    converged,
    weights,
    weightedRmse: Math.sqrt(cost / quotes.length),
    ...parameters,
    ...(margin !== undefined && { feller: { holds: margin >= 0, margin } }),
    warnings,
    ...rest,
    expiries: smilesOf(quotes).map(expiryOf),
    quotes,
  };
}
