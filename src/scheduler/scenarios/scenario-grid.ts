import type { PricingError, Warning } from "../../validation/errors.js";
import { type BasketResult, type PricedCells, type Result, resultOfCell, type TradeId } from "../result.js";
import type { Scenario } from "./scenario.js";

/** What checking a shifted trade found. Cells that found the same share one. */
export interface CellNote {
  error?: PricingError;
  warnings?: Warning[];
  /** Those that the shifted model was given, where sensitivities were asked for. */
  parameters?: readonly string[];
  hasSpread?: boolean;
}

/** Plain data, which survives `postMessage`. Columns are indexed trade × scenarios + scenario, with NaN for an error. */
export interface ScenarioGrid<Item extends Result | BasketResult = Result> extends Omit<PricedCells, "assets"> {
  shape: [trades: number, scenarios: number];
  /** True when every cell has a price within the tolerance. */
  converged: boolean;
  ids: (TradeId | undefined)[];
  scenarioIds: Scenario["id"][];
  /** By trade's index, for a trade that no scenario can be applied to. */
  errors: Record<number, PricingError>;
  /** By scenario's index, for one that is malformed. */
  scenarioErrors: Record<number, PricingError>;
  tradeWarnings: Record<number, Warning[]>;
  scenarioWarnings: Record<number, Warning[]>;
  /** Each cell's index into `notes`. */
  note: Uint32Array;
  notes: CellNote[];
  /** By trade's index, a basket's own cells. Only these have its delta and gamma, indexed scenario × assets + asset. */
  baskets: Record<number, PricedCells & { assets: number }>;
  /** Never present. It gives `resultAt` its type. */
  readonly item?: Item;
}

export type AnyScenarioGrid = ScenarioGrid<Result | BasketResult>;

export function scenarioResultAt(grid: AnyScenarioGrid, trade: number, scenario: number): Result {
  const cell = trade * grid.shape[1] + scenario;
  const id = grid.ids[trade];
  const named = id === undefined ? {} : { id };
  const note = grid.notes[grid.note[cell]];
  const error = grid.errors[trade] ?? grid.scenarioErrors[scenario] ?? note.error;
  if (error) return { ...named, error };
  const { warnings: own = [], parameters = [], hasSpread } = note;
  const warnings = [...(grid.tradeWarnings[trade] ?? []), ...(grid.scenarioWarnings[scenario] ?? []), ...own];
  const basket = grid.baskets[trade];
  const cells = basket ?? (grid.parSpread && !hasSpread ? { ...grid, parSpread: undefined } : grid);
  return Object.assign(named, resultOfCell(cells, basket ? scenario : cell, warnings, parameters));
}
