import { type PricingError, StrikewaveError, type Warning } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { type PricedCells, type Result, resultOfCell } from "./result.js";

/** Plain data, which survives `postMessage`. Columns are indexed (model × maturities + maturity) × strikes + strike. */
export interface Grid extends PricedCells {
  shape: [models: number, maturities: number, strikes: number];
  /** True when every price is within the tolerance. */
  converged: boolean;
  /** By model's index. Such a model's cells hold NaN. */
  errors: Record<number, PricingError>;
  /** Those that apply to every cell. */
  warnings: Warning[];
  /** By model's index. */
  modelWarnings: Record<number, Warning[]>;
  /** By model's index, where sensitivities were asked for. */
  parameters: Record<number, readonly string[]>;
}

const AXES = ["model", "maturity", "strike"];

/** One cell of a grid, as a Result. */
export function resultAt(grid: Grid, model: number, maturity: number, strike: number): Result {
  const cell = [model, maturity, strike].reduce((before, index, axis) => {
    const size = grid.shape[axis];
    if (Number.isInteger(index) && index >= 0 && index < size) return before * size + index;
    const allowed = `a whole number from 0 to ${size - 1}`;
    throw new StrikewaveError("invalid", `The ${AXES[axis]} index must be ${allowed}; got ${describe(index)}.`);
  }, 0);
  const error = grid.errors[model];
  if (error) return { error };
  const warnings = [...(grid.modelWarnings[model] ?? []), ...grid.warnings];
  return resultOfCell(grid, cell, warnings, grid.parameters?.[model] ?? []);
}
