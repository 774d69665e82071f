import { type PricingError, StrikewaveError, type Warning } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { type BasketResult, type PricedCells, type Result, resultOfCell } from "./result.js";

/** Plain data, which survives `postMessage`. Columns are indexed (model × maturities + maturity) × strikes + strike. */
export interface Grid extends Omit<PricedCells, "assets"> {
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

/** Its delta and gamma have an entry for each asset, and are indexed cell × assets + asset. */
export interface BasketGrid extends Grid {
  assets: number;
}

/** What a grid says of its models, before any is checked. */
export function newNotes(): Pick<Grid, "errors" | "warnings" | "modelWarnings" | "parameters"> {
  return { errors: {}, warnings: [], modelWarnings: {}, parameters: {} };
}

const AXES = ["model", "maturity", "strike"];

/** One cell of a grid, as a Result. */
export function resultAt(grid: Grid & { assets?: undefined }, model: number, maturity: number, strike: number): Result;
export function resultAt(grid: BasketGrid, model: number, maturity: number, strike: number): BasketResult;
/** The first signature is the one for untyped input, and the last for `Parameters` and `ReturnType`. */
export function resultAt(grid: Grid, model: number, maturity: number, strike: number): Result;
export function resultAt(grid: Grid, model: number, maturity: number, strike: number): Result | BasketResult {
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
