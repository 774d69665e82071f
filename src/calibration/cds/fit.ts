import type { FitBackend } from "../../backends/backend.js";
import type { Market } from "../../market/market.js";
import type { Model } from "../../models/catalogue.js";
import type { AnyModel } from "../../models/define-model.js";
import type { Warning } from "../../validation/errors.js";
import { type Estimate, estimateOf } from "../search/estimate.js";
import type { Found } from "../search/search.js";
import type { Space } from "../search/space.js";
import { FIT_VERSION } from "../stored-fit.js";
import type { CurveContract, CurveTask } from "./request.js";

export interface FittedSpread {
  maturity: number;
  marketSpread: number;
  modelSpread: number;
}

export interface CdsFit<M extends AnyModel = Model> extends Estimate<M> {
  version: typeof FIT_VERSION;
  market: Market;
  /** The terms that were used. */
  contract: CurveContract;
  /** Of the errors in spread, which is what was minimised: 0.0001 is one basis point. */
  rmse: number;
  backend: FitBackend;
  warnings: Warning[];
  /** In the curve's order. */
  quotes: FittedSpread[];
  /** The other types that were asked for, from better to worse. */
  alternatives?: CdsFit<M>[];
}

export function cdsFitOf(
  found: Found,
  space: Space,
  { curve, market, contract }: CurveTask,
  notes: Pick<CdsFit, "backend" | "warnings">,
): CdsFit<AnyModel> {
  const { fitted, cost } = found.point;
  const { model, ...estimate } = estimateOf(found, space);
  const quotes = curve.maturities.map((maturity, i) => ({
    maturity,
    marketSpread: curve.parSpreads[i],
    modelSpread: fitted[i],
  }));
  return {
    version: FIT_VERSION,
    model,
    market,
    contract,
    rmse: Math.sqrt(cost / quotes.length),
    ...estimate,
    ...notes,
    quotes,
  };
}
