import { type PricingError, StrikewaveError, type Warning } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { type BasketResult, type PricedCells, type Result, resultOfCell } from "./result.js";
import { type AnyScenarioGrid, type ScenarioGrid, scenarioResultAt } from "./scenarios/scenario-grid.js";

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
/** The third is for callers that treat every grid alike. */
const SCENARIO_AXES = ["trade", "scenario", "third"];

/** It throws if an index is out of range. */
function cellAt(shape: readonly number[], axes: readonly string[], indices: readonly number[]): number {
  return indices.reduce((before, index, axis) => {
    const size = shape[axis] ?? 1;
    if (Number.isInteger(index) && index >= 0 && index < size) return before * size + index;
    const allowed = `a whole number from 0 to ${size - 1}`;
    throw new StrikewaveError("invalid", `The ${axes[axis]} index must be ${allowed}; got ${describe(index)}.`);
  }, 0);
}

/** One cell of a grid, as a Result. */
export function resultAt(grid: Grid & { assets?: undefined }, model: number, maturity: number, strike: number): Result;
export function resultAt(grid: BasketGrid, model: number, maturity: number, strike: number): BasketResult;
/** One trade under one scenario, with the trade's id. */
export function resultAt<Item extends Result | BasketResult = Result>(
  grid: ScenarioGrid<Item>,
  trade: number,
  scenario: number,
  third?: 0,
): Item;
/** The first signature is the one for untyped input, and the last for `Parameters` and `ReturnType`. */
export function resultAt(grid: Grid, model: number, maturity: number, strike: number): Result;
export function resultAt(
  grid: Grid | AnyScenarioGrid,
  first: number,
  second: number,
  third?: number,
): Result | BasketResult {
  if ("scenarioIds" in grid) {
    cellAt(grid.shape, SCENARIO_AXES, [first, second, third ?? 0]);
    return scenarioResultAt(grid, first, second);
  }
  const cell = cellAt(grid.shape, AXES, [first, second, third as number]);
  const error = grid.errors[first];
  if (error) return { error };
  const warnings = [...(grid.modelWarnings[first] ?? []), ...grid.warnings];
  return resultOfCell(grid, cell, warnings, grid.parameters?.[first] ?? []);
}
