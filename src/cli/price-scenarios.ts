import type { Book } from "../io/book-dates.js";
import type { ResultSheet } from "../io/result-formats.js";
import { SHIFTS, type TotalRow } from "../io/total-formats.js";
import type { Pricer } from "../pricer.js";
import { resultAt } from "../scheduler/grid.js";
import type { PriceOptions } from "../scheduler/options.js";
import type { Result } from "../scheduler/result.js";
import { isUnshifted, type Scenario } from "../scheduler/scenarios/scenario.js";
import type { ScenarioGrid } from "../scheduler/scenarios/scenario-grid.js";
import { quantityFault, quantityOf, totalUnder } from "../scheduler/scenarios/totals.js";
import type { AnyTrade } from "../scheduler/trade.js";
import { isObject } from "../validation/fields.js";
import { outputColumns } from "./flags.js";

export interface ScenarioSheet extends ResultSheet {
  totals: TotalRow[];
}

type Row = Result & {
  trade: number;
  scenario: string | number;
  quantity?: number;
  value?: number;
  change?: number;
};

/** `count` leaves out a scenario that was added to be the `base`. */
function* rowsOf(grid: ScenarioGrid, quantities: readonly number[], count: number, base: number): Generator<Row> {
  for (const [trade, quantity] of quantities.entries()) {
    const unshifted = grid.price[trade * grid.shape[1] + base];
    for (let scenario = 0; scenario < count; scenario++) {
      const result = resultAt(grid, trade, scenario);
      const row: Row = { trade, id: result.id, scenario: grid.scenarioIds[scenario] ?? scenario, ...result };
      if (!result.error && !Number.isNaN(quantity)) {
        row.quantity = quantity;
        row.value = quantity * result.price;
        if (!Number.isNaN(unshifted)) row.change = quantity * (result.price - unshifted);
      }
      yield row;
    }
  }
}

function shiftsIn(scenario: unknown): Partial<TotalRow> {
  return isObject(scenario) ? Object.fromEntries(SHIFTS.map((name) => [name, scenario[name]])) : {};
}

/** Prices a book under each scenario, and unshifted too, since changes are counted from that. */
export async function priceBookScenarios(
  pricer: Pricer,
  { trades, errors }: Book,
  scenarios: readonly unknown[],
  options: PriceOptions,
): Promise<ScenarioSheet> {
  const all = scenarios.length === 0 || scenarios.some(isUnshifted) ? scenarios : [...scenarios, {}];
  const base = all.findIndex(isUnshifted);
  const grid = await pricer.priceScenarios(trades as AnyTrade[], all as Scenario[], options);
  Object.assign(grid.errors, errors);
  for (const [index, message] of trades.map(quantityFault).entries()) {
    if (message) grid.tradeWarnings[index] = [...(grid.tradeWarnings[index] ?? []), { code: "bad-quantity", message }];
  }
  const quantities = trades.map(quantityOf);
  return {
    labels: ["trade", "id", "scenario"],
    outputs: [...outputColumns(options, !!grid.parSpread), "quantity", "value", "change"],
    rows: () => rowsOf(grid, quantities, scenarios.length, base),
    totals: scenarios.map((scenario, index) => ({
      scenario: grid.scenarioIds[index] ?? index,
      ...shiftsIn(scenario),
      ...totalUnder(grid, quantities, index, base),
      error: grid.scenarioErrors[index],
    })),
  };
}
