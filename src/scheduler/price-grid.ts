import { MOST_STRIKES, type Slice } from "../methods/slice.js";
import { type PreparedModel, parseModel } from "../models/model.js";
import { toPricingError, type Warning } from "../validation/errors.js";
import type { Grid } from "./grid.js";
import { parseRequest, type Surface } from "./grid-request.js";
import { refusalOf, type Settings } from "./options.js";
import type { Router } from "./routing.js";
import { type Group, Run } from "./run.js";

type PlacedModel = [index: number, model: PreparedModel];

function* slicesOf(models: PlacedModel[], { horizons, strikes }: Surface): Generator<Slice> {
  for (const [index, model] of models) {
    let firstCell = index * horizons.length * strikes.length;
    for (const horizon of horizons) {
      for (let firstStrike = 0; firstStrike < strikes.length; firstStrike += MOST_STRIKES) {
        const strikeCount = Math.min(strikes.length - firstStrike, MOST_STRIKES);
        yield { model, horizon, firstStrike, strikeCount, firstCell };
        firstCell += strikeCount;
      }
    }
  }
}

function groupOf(models: PlacedModel[], surface: Surface): Group {
  const { contract, horizons, strikes } = surface;
  const smiles = models.length * horizons.length;
  const workload = { slices: smiles * Math.ceil(strikes.length / MOST_STRIKES), cells: smiles * strikes.length };
  return { contract: contract.type, workload, slices: slicesOf(models, surface) };
}

export async function priceGrid(request: unknown, settings: Settings, router: Router): Promise<Grid> {
  const notes: Pick<Grid, "errors" | "warnings" | "modelWarnings"> = { errors: {}, warnings: [], modelWarnings: {} };
  const { models, surface } = parseRequest(request, notes.warnings);
  const cellsPerModel = surface.horizons.length * surface.strikes.length;
  const run = new Run(models.length * cellsPerModel, surface.strikes, settings, router);
  const { cells } = run;

  const refusal = refusalOf(settings.method);
  const byType = new Map<string, PlacedModel[]>();
  for (const [index, input] of models.entries()) {
    try {
      const warnings: Warning[] = [];
      const model = parseModel(input, `models[${index}]`, warnings);
      if (refusal) throw refusal;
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
    shape: [models.length, surface.horizons.length, surface.strikes.length],
    converged: run.allConverged && Object.keys(notes.errors).length === 0,
    ...cells,
    ...Object.fromEntries(outputs),
    ...notes,
  };
}
