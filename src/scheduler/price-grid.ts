import type { DatedTerms } from "../contracts/dated.js";
import { MOST_STRIKES, type Slice } from "../methods/slice.js";
import { type PreparedModel, parseModel } from "../models/model.js";
import type { ModelType } from "../models/model-type.js";
import { toPricingError, type Warning } from "../validation/errors.js";
import { isBasketRequest } from "./basket-kind.js";
import { datedTermsOf, isDated } from "./dated-terms.js";
import { type Grid, newNotes } from "./grid.js";
import { parseRequest, type Surface } from "./grid-request.js";
import type { Group } from "./group.js";
import { checkMethod } from "./method-check.js";
import type { Settings } from "./options.js";
import type { Route } from "./routing.js";
import { Run } from "./run.js";

type PlacedModel = [index: number, model: PreparedModel];

function* slicesOf(models: PlacedModel[], { horizons, strikes }: Surface, terms: DatedTerms[]): Generator<Slice> {
  for (const [index, model] of models) {
    let firstCell = index * horizons.length * strikes.length;
    for (let maturity = 0; maturity < horizons.length; maturity++) {
      const [horizon, dated] = [horizons[maturity], terms[maturity]];
      for (let firstStrike = 0; firstStrike < strikes.length; firstStrike += MOST_STRIKES) {
        const strikeCount = Math.min(strikes.length - firstStrike, MOST_STRIKES);
        yield { model, horizon, dated, firstStrike, strikeCount, firstCell };
        firstCell += strikeCount;
      }
    }
  }
}

function groupOf(models: PlacedModel[], surface: Surface, { method }: Settings): Group {
  const { contract, market, horizons, strikes } = surface;
  const model = models[0][1].type.definition;
  const terms = isDated(contract.type, model, method)
    ? horizons.map(({ maturity }) => datedTermsOf(contract, maturity, market))
    : [];
  return {
    contract: contract.type,
    model,
    cells: models.length * horizons.length * strikes.length,
    slices: slicesOf(models, surface, terms),
  };
}

export async function priceGrid(request: unknown, settings: Settings, route: Route): Promise<Grid> {
  if (isBasketRequest(request)) return (await import("./basket-grid.js")).priceBasketGrid(request, settings, route);
  const notes = newNotes();
  const { models, surface } = parseRequest(request, notes.warnings);
  const cellsPerModel = surface.horizons.length * surface.strikes.length;
  const run = new Run(models.length * cellsPerModel, surface.strikes, settings, route, surface.contract.type === "cds");
  const { cells } = run;

  const byType = new Map<ModelType, PlacedModel[]>();
  for (const [index, input] of models.entries()) {
    try {
      const warnings: Warning[] = [];
      const model = parseModel(input, `models[${index}]`, warnings);
      checkMethod(settings.method, model, surface, route);
      if (cells.sensitivities) notes.parameters[index] = model.given;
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

  await run.price([...byType.values()].map((placed) => groupOf(placed, surface, settings)));
  return {
    shape: [models.length, surface.horizons.length, surface.strikes.length],
    converged: run.allConverged && Object.keys(notes.errors).length === 0,
    ...cells,
    ...notes,
  };
}
