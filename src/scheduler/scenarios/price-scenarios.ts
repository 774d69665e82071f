import { Breaks } from "../../backends/breaks.js";
import { StrikewaveError } from "../../validation/errors.js";
import { describe } from "../../validation/fields.js";
import { isBasketTrade } from "../baskets/basket-kind.js";
import { checkCellCount } from "../grid-request.js";
import type { Settings } from "../options.js";
import { Pace } from "../pace.js";
import type { Route } from "../routing.js";
import { Run } from "../run.js";
import { checkingScenarios, checkingTrades } from "./axes.js";
import { type Block, blocksOf, cellsOf, type Refusal, type Span } from "./blocks.js";
import { GridWriter } from "./grid-writer.js";
import { scaleToSpots } from "./homogeneity.js";
import { layingOut } from "./layout.js";
import type { ScenarioGrid } from "./scenario-grid.js";

/** Half a grid's, since a cell here takes twice the memory. */
export const MOST_CELLS = 2 ** 26;
/** These bound what a call holds beside its answer, and are enough work for a GPU to be chosen. */
const [MOST_BATCH_BLOCKS, MOST_BATCH_CELLS] = [2 ** 14, 2 ** 20];

interface Call {
  writer: GridWriter;
  settings: Settings;
  route: Route;
  pace: Pace;
}

/** Fills `cellOf` with the grid's cells that a span has, and returns it. */
function placeIn({ shape: [, count] }: ScenarioGrid, { family, scenarios }: Span, cellOf: Uint32Array): Uint32Array {
  let next = 0;
  for (const position of family.positions) for (const { index } of scenarios) cellOf[next++] = position * count + index;
  return cellOf;
}

async function priceBlocks(batch: readonly Block[], { writer, settings, route, pace }: Call): Promise<void> {
  const { groups, strikes, blocks } = await pace.through(layingOut(batch, settings.method));
  const run = new Run(strikes.length, strikes, settings, route, writer.grid.parSpread !== undefined);
  await run.price(groups, pace);
  const cellOf = new Uint32Array(strikes.length);
  let firstCell = 0;
  for (const block of blocks) {
    const { warnings, model, contract } = block.trade;
    const own = placeIn(writer.grid, block, cellOf.subarray(firstCell, firstCell + cellsOf(block)));
    writer.annotate(own, { warnings, parameters: model.given, hasSpread: contract.type === "cds" });
    if (block.sharesSpots) scaleToSpots(block, run.cells, firstCell);
    firstCell += own.length;
  }
  writer.write(run.cells, cellOf);
}

async function priceBatch(batch: readonly (Block | Refusal)[], call: Call): Promise<void> {
  const { writer, pace } = call;
  let refused = 0;
  for (const refusal of batch.filter((span) => span.error !== undefined)) {
    writer.annotate(placeIn(writer.grid, refusal, new Uint32Array(cellsOf(refusal))), refusal);
    refused += cellsOf(refusal);
  }
  await pace.advance(refused);
  await priceBlocks(
    batch.filter((span) => span.error === undefined),
    call,
  );
}

export function checkIsList(input: unknown, name: string): asserts input is unknown[] {
  if (!Array.isArray(input)) throw new StrikewaveError("invalid", `${name} must be a list; got ${describe(input)}.`);
}

export async function priceScenarios(
  trades: unknown,
  inputs: unknown,
  settings: Settings,
  route: Route,
): Promise<ScenarioGrid> {
  checkIsList(trades, "trades");
  checkIsList(inputs, "scenarios");
  checkCellCount([trades.length, inputs.length], MOST_CELLS);
  settings.signal?.throwIfAborted();
  const baskets = trades.some(isBasketTrade) ? new (await import("./basket-rows.js")).BasketRows(settings) : undefined;
  const breaks = new Breaks(settings.signal);
  // The caller may reuse its lists during a break.
  const [book, moves] = [[...trades], [...inputs]];
  const { axis: rows, families, parameters } = await breaks.through(checkingTrades(book, baskets));
  const { axis: columns, scenarios } = await breaks.through(checkingScenarios(moves, parameters));
  const hasSpreads = families.some(({ trade }) => trade.contract.type === "cds");
  const pace = new Pace(settings, (book.length - Object.keys(rows.errors).length) * scenarios.length);
  const writer = new GridWriter({ ...rows, ...columns }, settings, route, hasSpreads);
  await pace.through(writer.blanking());

  const call = { writer, settings, route, pace };
  let [batch, cells]: [(Block | Refusal)[], number] = [[], 0];
  for (const span of blocksOf(families, scenarios, settings.method, route)) {
    if (pace.isDue) await pace.take();
    if (batch.length === MOST_BATCH_BLOCKS || (batch.length > 0 && cells + cellsOf(span) > MOST_BATCH_CELLS)) {
      await priceBatch(batch, call);
      [batch, cells] = [[], 0];
    }
    batch.push(span);
    cells += cellsOf(span);
  }
  if (batch.length > 0) await priceBatch(batch, call);
  await baskets?.price(scenarios, writer, route, pace);
  return writer.finish();
}
