import { Breaks } from "../backends/breaks.js";
import type { DatedTerms } from "../contracts/dated.js";
import { hasDrops } from "../market/dividends.js";
import { groupBy } from "../math/statistics.js";
import { mapping, type Stepwise } from "../math/stepwise.js";
import { MOST_STRIKES, type Slice } from "../methods/slice.js";
import { type PreparedModel, parseModel } from "../models/model.js";
import type { ModelType } from "../models/model-type.js";
import { toPricingError, type Warning } from "../validation/errors.js";
import { isBasketRequest } from "./baskets/basket-kind.js";
import { datedTermsOf, isDated } from "./dated-terms.js";
import { type Grid, newNotes } from "./grid.js";
import { parseRequest, type Surface } from "./grid-request.js";
import type { Group } from "./group.js";
import { checkMethod } from "./method-check.js";
import type { Settings } from "./options.js";
import type { Route } from "./routing.js";
import { Run } from "./run.js";

type PlacedModel = [index: number, model: PreparedModel];

/** `maturities` are indices, and `terms` are those of each. */
function* slicesOf(
  models: PlacedModel[],
  { horizons, strikes }: Surface,
  maturities: number[],
  terms: DatedTerms[],
): Generator<Slice> {
  for (const [index, model] of models) {
    for (let place = 0; place < maturities.length; place++) {
      const horizon = horizons[maturities[place]];
      const dated = place < terms.length ? terms[place] : undefined;
      let firstCell = (index * horizons.length + maturities[place]) * strikes.length;
      for (let firstStrike = 0; firstStrike < strikes.length; firstStrike += MOST_STRIKES) {
        const strikeCount = Math.min(strikes.length - firstStrike, MOST_STRIKES);
        yield { model, horizon, dated, firstStrike, strikeCount, firstCell };
        firstCell += strikeCount;
      }
    }
  }
}

/** The maturities before the first dividend are priced as if there were none. */
function* grouping(models: PlacedModel[], surface: Surface, { method }: Settings): Stepwise<Group[]> {
  const { contract, market, horizons, strikes } = surface;
  const model = models[0][1].type.definition;
  const byDrops = groupBy([...horizons.keys()], (index) => hasDrops(market, horizons[index].maturity));
  const groups: Group[] = [];
  for (const [drops, maturities] of byDrops) {
    const kind = { contract: contract.type, model, hasDrops: drops };
    const terms = isDated(kind, method)
      ? yield* mapping(maturities, (index) => datedTermsOf(contract, horizons[index].maturity, market))
      : [];
    const cells = models.length * maturities.length * strikes.length;
    groups.push({ ...kind, cells, slices: slicesOf(models, surface, maturities, terms) });
  }
  return groups;
}

export async function priceGrid(request: unknown, settings: Settings, route: Route): Promise<Grid> {
  if (isBasketRequest(request))
    return (await import("./baskets/basket-grid.js")).priceBasketGrid(request, settings, route);
  const notes = newNotes();
  const { models, surface } = parseRequest(request, notes.warnings);
  settings.signal?.throwIfAborted();
  const breaks = new Breaks(settings.signal);
  const cellsPerModel = surface.horizons.length * surface.strikes.length;
  const run = new Run(models.length * cellsPerModel, surface.strikes, settings, route, surface.contract.type === "cds");
  const { cells } = run;

  const byType = new Map<ModelType, PlacedModel[]>();
  for (const [index, input] of models.entries()) {
    if (breaks.isDue) await breaks.take();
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

  const groups: Group[] = [];
  for (const placed of byType.values()) groups.push(...(await breaks.through(grouping(placed, surface, settings))));
  await run.price(groups);
  return {
    shape: [models.length, surface.horizons.length, surface.strikes.length],
    converged: run.allConverged && Object.keys(notes.errors).length === 0,
    ...cells,
    ...notes,
  };
}
