import { z } from "zod";
import { type GridContract, parseGridContract } from "../contracts/contract.js";
import { type Horizon, horizonAt, type Market, parseMarket } from "../market/market.js";
import { MOST_STRIKES, type Slice, StrikeTable } from "../methods/slice.js";
import type { Model } from "../models/catalogue.js";
import { type PreparedModel, parseModel } from "../models/model.js";
import { StrikewaveError, toPricingError, type Warning } from "../validation/errors.js";
import { AMOUNT, listOf, mustBe, NON_NEGATIVE, numberIn, parse, record } from "../validation/fields.js";
import type { Grid } from "./grid.js";
import { requireMethod, type Settings } from "./options.js";
import type { Router } from "./routing.js";
import { type Group, Run } from "./run.js";

export interface GridRequest {
  models: readonly Model[];
  market: Market;
  contract: GridContract;
  maturities: readonly number[] | Float64Array;
  strikes: readonly number[] | Float64Array;
}

/** What every model of a grid is priced at. */
interface Surface {
  contract: GridContract;
  horizons: Horizon[];
  strikes: StrikeTable;
  strikeCount: number;
}

type PlacedModel = [index: number, model: PreparedModel];

const MOST_CELLS = 2 ** 27;

const requestSchema = record({
  models: z.array(z.unknown(), mustBe("a list of models")),
  market: z.unknown().optional(),
  contract: z.unknown().optional(),
  maturities: listOf(numberIn(NON_NEGATIVE)),
  strikes: z.unknown().optional(),
});
const strikesSchema = listOf(AMOUNT);

function parseRequest(input: unknown, warnings: Warning[]): { models: unknown[]; surface: Surface } {
  const request = parse(requestSchema, input, "grid");
  const market = parseMarket(request.market, warnings);
  const contract = parseGridContract(request.contract);
  const strikes = parse(strikesSchema, request.strikes, "grid.strikes");
  const { models, maturities } = request;
  if (models.length * maturities.length * strikes.length > MOST_CELLS) {
    const shape = `${models.length} × ${maturities.length} × ${strikes.length}`;
    throw new StrikewaveError("limit", `A grid may have at most ${MOST_CELLS} cells; got ${shape}. Price it in parts.`);
  }
  const horizons = maturities.map((maturity) => horizonAt(market, maturity));
  const table = new StrikeTable(strikes.length);
  for (const [index, strike] of strikes.entries()) table.set(index, strike, market.spot, contract);
  return { models, surface: { contract, horizons, strikes: table, strikeCount: strikes.length } };
}

function* slicesOf(models: PlacedModel[], { horizons, strikeCount: allStrikes }: Surface): Generator<Slice> {
  for (const [index, model] of models) {
    let firstCell = index * horizons.length * allStrikes;
    for (const horizon of horizons) {
      for (let firstStrike = 0; firstStrike < allStrikes; firstStrike += MOST_STRIKES) {
        const strikeCount = Math.min(allStrikes - firstStrike, MOST_STRIKES);
        yield { model, horizon, firstStrike, strikeCount, firstCell };
        firstCell += strikeCount;
      }
    }
  }
}

function groupOf(models: PlacedModel[], surface: Surface): Group {
  const { contract, horizons, strikeCount } = surface;
  const smiles = models.length * horizons.length;
  const workload = { slices: smiles * Math.ceil(strikeCount / MOST_STRIKES), cells: smiles * strikeCount };
  return { contract: contract.type, workload, slices: slicesOf(models, surface) };
}

export async function priceGrid(request: unknown, settings: Settings, router: Router): Promise<Grid> {
  const notes: Pick<Grid, "errors" | "warnings" | "modelWarnings"> = { errors: {}, warnings: [], modelWarnings: {} };
  const { models, surface } = parseRequest(request, notes.warnings);
  const cellsPerModel = surface.horizons.length * surface.strikeCount;
  const run = new Run(models.length * cellsPerModel, surface.strikes, settings, router);
  const { cells } = run;

  const byType = new Map<string, PlacedModel[]>();
  for (const [index, input] of models.entries()) {
    try {
      const warnings: Warning[] = [];
      const model = parseModel(input, `models[${index}]`, warnings);
      requireMethod(settings.method);
      if (warnings.length > 0) notes.modelWarnings[index] = warnings;
      if (!byType.has(model.type)) byType.set(model.type, []);
      byType.get(model.type)?.push([index, model]);
    } catch (error) {
      notes.errors[index] = toPricingError(error);
      for (const column of [cells.price, cells.relativeError]) {
        column.fill(NaN, index * cellsPerModel, (index + 1) * cellsPerModel);
      }
    }
  }

  await run.price([...byType.values()].map((placed) => groupOf(placed, surface)));
  const outputs = settings.outputs.map((name) => [name, new Float64Array(cells.price.length).fill(NaN)]);
  return {
    shape: [models.length, surface.horizons.length, surface.strikeCount],
    converged: run.allConverged && Object.keys(notes.errors).length === 0,
    ...cells,
    ...Object.fromEntries(outputs),
    ...notes,
  };
}
