import type { BookEntry } from "../../../books/book.js";
import type { ResultSheet } from "../../../io/result-formats.js";
import { SHIFTS, type TotalRow } from "../../../io/total-formats.js";
import { inBatches } from "../../../methods/batches.js";
import { resultAt } from "../../../scheduler/grid.js";
import type { Result } from "../../../scheduler/result.js";
import { isUnshifted, type Scenario } from "../../../scheduler/scenarios/scenario.js";
import type { ScenarioGrid } from "../../../scheduler/scenarios/scenario-grid.js";
import { addTotals, quantityFault, quantityOf, totalUnder } from "../../../scheduler/scenarios/totals.js";
import { isObject } from "../../../validation/fields.js";
import { outputColumns } from "../../flags/common.js";
import { BookRows, pricedBatches, type StreamedBook } from "./book-run.js";
import { type Job, ROWS_PER_WRITE, type TradePricer } from "./job.js";

export interface ScenarioSheet extends ResultSheet {
  /** Of the batches so far. */
  totals: TotalRow[];
}

type Row = Result & {
  trade: number;
  scenario: string | number;
  quantity?: number;
  value?: number;
  change?: number;
};

/** A batch of a book under the scenarios. */
interface Part {
  grid: ScenarioGrid;
  entries: readonly BookEntry[];
  quantities: readonly number[];
  /** Its first trade's index in the book. */
  first: number;
}

const CELLS_PER_CALL = 2 ** 22;
const AMOUNTS = ["quantity", "value", "change"];

/** `count` leaves out a scenario that was added to be the `base`. */
function* rowsOf(
  { grid, entries, quantities, first }: Part,
  rows: BookRows,
  count: number,
  base: number,
): Generator<Row> {
  for (const [trade, quantity] of quantities.entries()) {
    const [entry, unshifted] = [entries[trade], grid.price[trade * grid.shape[1] + base]];
    for (let scenario = 0; scenario < count; scenario++) {
      const priced = resultAt(grid, trade, scenario);
      const isScenariosFault = priced.error && priced.error === grid.scenarioErrors[scenario];
      const result = isScenariosFault ? priced : rows.resultOf(entry, priced);
      const start = { trade: first + trade, id: result.id, scenario: grid.scenarioIds[scenario] ?? scenario };
      const row: Row = rows.rowOf(start, entry, result);
      if (!result.error && !Number.isNaN(quantity)) {
        row.quantity = quantity;
        row.value = quantity * result.price;
        if (!Number.isNaN(unshifted)) row.change = quantity * (result.price - unshifted);
      }
      yield row;
    }
  }
}

function warnOfQuantities({ grid, entries }: Part): void {
  for (const [index, { trade }] of entries.entries()) {
    const message = quantityFault(trade);
    if (message) grid.tradeWarnings[index] = [...(grid.tradeWarnings[index] ?? []), { code: "bad-quantity", message }];
  }
}

/** What --strict refuses is in no total. */
function dropRefused({ grid, entries }: Part, rows: BookRows): void {
  const [, count] = grid.shape;
  for (const [trade, entry] of entries.entries()) {
    for (let scenario = 0; scenario < count; scenario++) {
      if (rows.resultOf(entry, resultAt(grid, trade, scenario)).error) grid.price[trade * count + scenario] = NaN;
    }
  }
}

function shiftsIn(scenario: unknown): Partial<TotalRow> {
  return isObject(scenario) ? Object.fromEntries(SHIFTS.map((name) => [name, scenario[name]])) : {};
}

/** Prices a book under each scenario, and unshifted too, since changes are counted from that. */
export function scenarioSheet(
  pricer: TradePricer,
  book: StreamedBook,
  scenarios: readonly unknown[],
  job: Job,
): ScenarioSheet {
  const all = (scenarios.length === 0 || scenarios.some(isUnshifted) ? scenarios : [...scenarios, {}]) as Scenario[];
  const base = all.findIndex(isUnshifted);
  const rows = new BookRows(book, job, ["trade", "scenario", ...AMOUNTS]);
  const totals: TotalRow[] = [];

  function addUp({ grid, quantities }: Part): void {
    for (const [index, scenario] of scenarios.entries()) {
      const own = totalUnder(grid, quantities, index, base);
      totals[index] = {
        scenario: grid.scenarioIds[index] ?? index,
        ...shiftsIn(scenario),
        ...(totals[index] ? addTotals(totals[index], own) : own),
        error: grid.scenarioErrors[index],
      };
    }
  }

  async function* batches(): AsyncGenerator<Row[]> {
    const mostTrades = Math.ceil(CELLS_PER_CALL / all.length);
    const priced = pricedBatches(
      book,
      job,
      (trades, options) => pricer.priceScenarios(trades, all, options),
      mostTrades,
    );
    let first = 0;
    for await (const [entries, grid] of priced) {
      const part = { grid, entries, quantities: entries.map(({ trade }) => quantityOf(trade)), first };
      warnOfQuantities(part);
      if (job.strict) dropRefused(part, rows);
      addUp(part);
      yield* inBatches(rowsOf(part, rows, scenarios.length, base), [ROWS_PER_WRITE], () => [1]);
      first += entries.length;
    }
  }

  return {
    labels: ["trade", "id", "scenario", ...rows.labels],
    textLabels: rows.textLabels,
    outputs: [...outputColumns(job.options, book.mayHoldCds), ...AMOUNTS],
    batches: batches(),
    totals,
  };
}
