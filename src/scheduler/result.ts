import type { BackendName, Precision } from "../backends/backend.js";
import type { Cells } from "../methods/ledger.js";
import { type OutputCells, type OutputValues, outputsAt } from "../outputs/columns.js";
import type { PricingError, Warning } from "../validation/errors.js";

export type TradeId = string | number;

/** How a price was reached. */
export interface Outcome {
  /** True when the price is within the tolerance. Where it is false, `errorEstimate` covers the error. */
  converged: boolean;
  /** `payoff` at maturity 0, and for cash that is sure to be paid. */
  method: string;
  /** What really ran. */
  backend: BackendName;
  precision: Precision;
  warnings?: Warning[];
}

export interface PricedResult extends Outcome, OutputValues {
  id?: TradeId;
  price: number;
  /** In the price's units. */
  errorEstimate: number;
  error?: undefined;
}

export interface FailedResult {
  id?: TradeId;
  error: PricingError;
}

export type Result = PricedResult | FailedResult;

/** A basket's delta and gamma are lists, with an entry for each asset. Its vega moves every volatility alike. */
export interface PricedBasketResult extends Omit<PricedResult, "delta" | "gamma"> {
  delta?: number[] | null;
  gamma?: number[] | null;
}

export type BasketResult = PricedBasketResult | FailedResult;

export interface PricedCells extends Cells, OutputCells {
  /** The contract's scale for each strike. The cells run through the strikes again and again. */
  scale: Float64Array;
  outcomes: Outcome[];
}

/** One cell as a Result, with the warnings of its trade and the parameters that its model was given. */
export function resultOfCell(
  cells: PricedCells,
  cell: number,
  tradeWarnings: readonly Warning[],
  parameters: readonly string[],
): PricedResult {
  const { converged, method, backend, precision, warnings: ownWarnings } = cells.outcomes[cells.outcome[cell]];
  const price = cells.price[cell];
  const errorEstimate = cells.relativeError[cell] * cells.scale[cell % cells.scale.length];
  const result: PricedResult = { price, errorEstimate, converged, method, backend, precision };
  const hasOutputs = cells.outputs.length > 0 || cells.parSpread;
  if (!hasOutputs && !ownWarnings && tradeWarnings.length === 0) return result;
  const warnings = [...tradeWarnings, ...(ownWarnings ?? [])];
  if (hasOutputs) Object.assign(result, outputsAt(cells, cell, parameters, warnings));
  if (warnings.length > 0) result.warnings = warnings;
  return result;
}
