import type { BackendName, Precision } from "../backends/backend.js";
import type { Cells } from "../methods/slice.js";
import type { PricingError, Warning } from "../validation/errors.js";
import type { OutputName } from "./options.js";

export type TradeId = string | number;

/** How a price was reached. */
export interface Outcome {
  /** True when the price is within the tolerance. Where it is false, `errorEstimate` covers the error. */
  converged: boolean;
  /** `payoff` at maturity 0. */
  method: string;
  /** What really ran. */
  backend: BackendName;
  precision: Precision;
  warnings?: Warning[];
}

export interface PricedResult extends Outcome, Partial<Record<OutputName, null>> {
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

export interface PricedCells extends Cells {
  /** The contract's scale for each strike. The cells run through the strikes again and again. */
  scale: Float64Array;
  outcomes: Outcome[];
  /** The outputs that were asked for. */
  outputs: OutputName[];
}

/** One cell as a Result, with the warnings of its trade. */
export function resultOfCell(cells: PricedCells, cell: number, tradeWarnings: readonly Warning[]): PricedResult {
  const { converged, method, backend, precision, warnings: ownWarnings = [] } = cells.outcomes[cells.outcome[cell]];
  const price = cells.price[cell];
  const errorEstimate = cells.relativeError[cell] * cells.scale[cell % cells.scale.length];
  const result: PricedResult = { price, errorEstimate, converged, method, backend, precision };
  const warnings = [...tradeWarnings, ...ownWarnings];
  for (const output of cells.outputs) {
    result[output] = null;
    warnings.push({ code: "output-unavailable", message: `${output} is not computed by this release.` });
  }
  if (warnings.length > 0) result.warnings = warnings;
  return result;
}
