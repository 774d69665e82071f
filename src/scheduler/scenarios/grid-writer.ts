import type { Stepwise } from "../../math/stepwise.js";
import { newCells } from "../../methods/ledger.js";
import { emptyColumn, newOutputCells, PER_ASSET } from "../../outputs/columns.js";
import { Ladder } from "../ladder.js";
import type { Settings } from "../options.js";
import type { PricedCells } from "../result.js";
import type { Route } from "../routing.js";
import type { CellNote, ScenarioGrid } from "./scenario-grid.js";

type Column = Float64Array | Float32Array | Uint8Array;
type Axes = Pick<
  ScenarioGrid,
  "ids" | "scenarioIds" | "errors" | "scenarioErrors" | "tradeWarnings" | "scenarioWarnings"
>;

const CELLS_A_STEP = 2 ** 20;

function scatter(from: Column, to: Column, cellOf: Uint32Array, offset = 0): void {
  for (let index = 0; index < cellOf.length; index++) to[cellOf[index]] = from[index] + offset;
}

/** Gathers the cells of many runs into one grid. */
export class GridWriter {
  readonly grid: ScenarioGrid;
  /** Each run numbers its outcomes as they come, and this one's table serves them all. */
  private readonly ladder: Ladder;
  private readonly noteIndices = new Map([["{}", 0]]);

  constructor(axes: Axes, { outputs }: Settings, route: Route, hasSpreads: boolean) {
    const count = axes.ids.length * axes.scenarioIds.length;
    const cells = newCells(count);
    this.ladder = new Ladder(route);
    this.grid = {
      shape: [axes.ids.length, axes.scenarioIds.length],
      converged: false,
      ...cells,
      scale: new Float64Array(count),
      outcomes: this.ladder.outcomes,
      ...newOutputCells(outputs, count, new Float64Array(outputs.includes("boundary") ? count : 0)),
      ...(hasSpreads && { parSpread: emptyColumn(count) }),
      ...axes,
      note: new Uint32Array(count),
      notes: [{}],
      baskets: {},
    };
  }

  /** Marks every cell as having no price. It comes first, and takes seconds for the largest grid. */
  *blanking(): Stepwise<void> {
    const { price, relativeError } = this.grid;
    for (let first = 0; first < price.length; first += CELLS_A_STEP) {
      for (const column of [price, relativeError]) column.fill(NaN, first, first + CELLS_A_STEP);
      yield;
    }
  }

  /** Gives these cells of the grid a note. */
  annotate(cells: Iterable<number>, { error, warnings, parameters, hasSpread }: CellNote): void {
    const { grid, noteIndices } = this;
    const note = {
      ...(error && { error }),
      ...(warnings?.length && { warnings }),
      ...(grid.sensitivities && parameters && { parameters }),
      ...(hasSpread && { hasSpread }),
    };
    const key = JSON.stringify(note);
    const index = noteIndices.get(key) ?? grid.notes.push(note) - 1;
    noteIndices.set(key, index);
    if (index > 0) for (const cell of cells) grid.note[cell] = index;
  }

  /** Copies a run's cells, each to the cell of the grid that `cellOf` gives. */
  write(cells: PricedCells, cellOf: Uint32Array): void {
    const { grid } = this;
    const outcomeOf = cells.outcomes.map(({ converged, ...how }) => this.ladder.indexOf(how) + Number(converged));
    for (let index = 0; index < cellOf.length; index++) grid.outcome[cellOf[index]] = outcomeOf[cells.outcome[index]];
    for (const name of ["price", "relativeError", "scale"] as const) scatter(cells[name], grid[name], cellOf);
    if (cells.parSpread && grid.parSpread) scatter(cells.parSpread, grid.parSpread, cellOf);
    if (grid.outputs.length > 0) this.writeOutputs(cells, cellOf);
  }

  finish(): ScenarioGrid {
    const { grid } = this;
    grid.converged = grid.outcome.every((outcome) => grid.outcomes[outcome].converged);
    return grid;
  }

  private writeOutputs(cells: PricedCells, cellOf: Uint32Array): void {
    const { grid } = this;
    scatter(cells.traits, grid.traits, cellOf);
    // These two columns hold indices into lists, which are joined.
    const offsets: Record<string, number | undefined> = {
      boundary: grid.boundaries?.length,
      survival: grid.survivals?.length,
    };
    for (const boundary of cells.boundaries ?? []) grid.boundaries?.push(boundary);
    for (const survival of cells.survivals ?? []) grid.survivals?.push(survival);
    if (cells.strikes && grid.strikes && !cells.assets) scatter(cells.strikes, grid.strikes, cellOf);
    for (const name of grid.outputs) {
      if (name === "sensitivities" || (cells.assets && PER_ASSET.some((list) => list === name))) continue;
      scatter(cells[name] as Column, grid[name] as Column, cellOf, offsets[name]);
    }
    const { sensitivities = {} } = grid;
    for (const [name, column] of Object.entries(cells.sensitivities ?? {})) {
      sensitivities[name] ??= emptyColumn(grid.price.length);
      scatter(column, sensitivities[name], cellOf);
    }
  }
}
