import { Breaks } from "../backends/breaks.js";
import { groupBy } from "../math/statistics.js";
import { emptyColumn, PER_ASSET } from "../outputs/columns.js";
import { Devices } from "../scheduler/devices.js";
import { checkCellCount } from "../scheduler/grid-request.js";
import type { Settings } from "../scheduler/options.js";
import { type NodeBackendChoice, routeFor } from "../scheduler/routing.js";
import { checkingScenarios } from "../scheduler/scenarios/axes.js";
import { GridWriter } from "../scheduler/scenarios/grid-writer.js";
import { checkIsList, MOST_CELLS } from "../scheduler/scenarios/price-scenarios.js";
import type { PlacedScenario } from "../scheduler/scenarios/scenario.js";
import type { ScenarioGrid } from "../scheduler/scenarios/scenario-grid.js";
import { checkingBook } from "./checked-book.js";
import type { Dispatcher, Task } from "./dispatcher.js";
import { type Part, partsOf, type SpotLadder } from "./parts.js";
import { gridSchema, readReply, type Settled } from "./reply.js";
import { requestFor } from "./request.js";

function laddersOf(scenarios: readonly PlacedScenario[]): SpotLadder[] {
  const alike = groupBy(scenarios, ({ shifts }) => JSON.stringify({ ...shifts, spotFactor: 1 }));
  return [...alike.values()].map((ladder) => ladder.map(({ index }) => index));
}

/** A pricer refuses a `modelShift` that names no parameter of its book. This last row, which is never priced, lends a part the rest. */
function restOfBook(parameters: ReadonlySet<string>): object {
  return { model: Object.fromEntries([...parameters].map((name) => [name, null])) };
}

/** A basket's own cells are a view of its row, but for the outputs that have an entry for each asset. */
function basketCells(grid: ScenarioGrid, position: number, assets: number): ScenarioGrid["baskets"][number] {
  const { shape, outcomes, outputs } = grid;
  const rowOf = (column: unknown): unknown =>
    (column as Float64Array).subarray(position * shape[1], (position + 1) * shape[1]);
  const columnOf = (name: (typeof outputs)[number]): unknown => {
    if (name === "sensitivities") return {};
    return PER_ASSET.some((list) => list === name) ? emptyColumn(shape[1] * assets) : rowOf(grid[name]);
  };
  const plain = ["price", "relativeError", "outcome", "scale", "traits"] as const;
  const columns = [...plain.map((name) => [name, rowOf(grid[name])]), ...outputs.map((name) => [name, columnOf(name)])];
  return { outcomes, outputs, assets, ...Object.fromEntries(columns) };
}

function copyPerAsset(from: ScenarioGrid, to: ScenarioGrid, { positions, scenarios }: Part): void {
  for (const [row, position] of positions.entries()) {
    const basket = to.baskets[position];
    for (const name of basket ? PER_ASSET : []) {
      const [source, { assets }] = [from.baskets[row][name] as Float64Array, basket];
      for (const [column, scenario] of scenarios.entries()) {
        basket[name]?.set(source.subarray(column * assets, (column + 1) * assets), scenario * assets);
      }
    }
  }
}

function writePart(writer: GridWriter, part: Part, reply: Settled<ScenarioGrid>): void {
  const { positions, scenarios } = part;
  const [width, fullWidth] = [scenarios.length, writer.grid.shape[1]];
  const cellOf = new Uint32Array(positions.length * width).map(
    (_, cell) => positions[Math.floor(cell / width)] * fullWidth + scenarios[cell % width],
  );
  if (reply.failure) {
    writer.annotate(cellOf, { error: reply.failure });
    return;
  }
  const grid = reply.answer;
  writer.write(grid, cellOf);
  copyPerAsset(grid, writer.grid, part);
  // A worker of another release may refuse what the client accepted.
  const noteAt = (cell: number): object =>
    grid.errors[Math.floor(cell / width)] ?? grid.scenarioErrors[cell % width] ?? grid.notes[grid.note[cell]];
  for (const [note, cells] of groupBy(cellOf.keys(), noteAt)) {
    const places = cells.map((cell) => cellOf[cell]);
    writer.annotate(places, "code" in note ? { error: note as ScenarioGrid["errors"][number] } : note);
  }
}

export async function priceScenarioParts(
  trades: unknown,
  inputs: unknown,
  settings: Settings,
  backend: NodeBackendChoice,
  dispatcher: Dispatcher,
): Promise<ScenarioGrid> {
  checkIsList(trades, "trades");
  checkIsList(inputs, "scenarios");
  checkCellCount([trades.length, inputs.length], MOST_CELLS);
  const breaks = new Breaks(settings.signal);
  const { axis: rows, shares, parameters, assets, hasSpreads } = await breaks.through(checkingBook(trades, settings));
  const { axis: columns, scenarios } = await breaks.through(checkingScenarios(inputs, parameters));
  // The writer only numbers outcomes, and starts no back end.
  const writer = new GridWriter({ ...rows, ...columns }, settings, routeFor("cpu", new Devices()), hasSpreads);
  await breaks.through(writer.blanking());
  for (const [position, count] of assets) writer.grid.baskets[position] = basketCells(writer.grid, position, count);

  const taskOf = (part: Part): Task => ({
    cells: part.positions.length * part.scenarios.length,
    request: () => ({
      ...requestFor(backend, settings, [...part.positions.map((position) => trades[position]), restOfBook(parameters)]),
      scenarios: part.scenarios.map((index) => inputs[index]),
    }),
    take(text: string): void {
      const own = [...part.positions.entries()].filter(([, position]) => assets.has(position));
      const assetsByRow = new Map(own.map(([row, position]) => [row, assets.get(position) as number]));
      const schema = gridSchema([part.positions.length + 1, part.scenarios.length], settings.outputs, assetsByRow);
      writePart(writer, part, readReply(text, schema));
    },
  });
  await dispatcher.run(partsOf(shares, laddersOf(scenarios)).map(taskOf), settings);
  return writer.finish();
}
