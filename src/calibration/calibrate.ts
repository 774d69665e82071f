import { median } from "../math/statistics.js";
import type { AnyModel } from "../models/define-model.js";
import { type ModelType, typeOf, type Values } from "../models/model-type.js";
import { Pace } from "../scheduler/pace.js";
import type { Route } from "../scheduler/routing.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { type Fit, fitOf } from "./fit.js";
import { marketOf } from "./fitted-market.js";
import { type FitSettings, parseFitOptions } from "./options.js";
import { parseFitRequest } from "./request.js";
import { type Found, polish, type SearchTask, search } from "./search.js";
import { selectQuotes } from "./selection.js";
import { Space } from "./space.js";
import { sampleOf, surfaceOf, type Target } from "./surface.js";
import { SurfacePricer } from "./surface-pricer.js";
import { targetsOf } from "./weights.js";

/** With no jumps, each of these types is a simpler one. Its fit is one of their starts, so they never do worse. */
const SIMPLER_TYPES = new Map([
  ["bates", "heston"],
  ["merton", "black-scholes"],
  ["kou", "black-scholes"],
]);
const NO_JUMPS = { lambda: 0 };

interface Searched {
  /** Nothing if no model could be priced. */
  found: Found | undefined;
  space: Space;
  pricer: SurfacePricer;
}

/** Searches one surface, once for each type. */
class Searches {
  private readonly done = new Map<ModelType, Searched>();
  private readonly surfaces: Pick<SearchTask, "surface" | "sample">;
  private readonly typicalVol: number;

  constructor(
    targets: readonly Target[],
    private readonly starts: ReadonlyMap<ModelType, Values>,
    private readonly settings: FitSettings,
    private readonly newPricer: () => SurfacePricer,
  ) {
    this.surfaces = { surface: surfaceOf(targets), sample: surfaceOf(sampleOf(targets)) };
    this.typicalVol = median(targets.map(({ vol }) => vol));
  }

  async of(type: ModelType): Promise<Searched> {
    const searched = this.done.get(type) ?? (await this.run(type));
    this.done.set(type, searched);
    return searched;
  }

  private async run(type: ModelType): Promise<Searched> {
    const { settings } = this;
    const start = this.starts.get(type) ?? {};
    const [space, pricer] = [new Space(type, this.typicalVol, { ...settings, start }), this.newPricer()];
    const task: SearchTask = { ...settings, ...this.surfaces, space, pricer, start };
    const name = SIMPLER_TYPES.get(type.definition.type);
    const simpler = name === undefined ? undefined : typeOf({ type: name }, "model");
    // A start on a bound is not trusted alone: there a parameter that enters squared has no slope to leave by.
    if (settings.starts === undefined && space.surrounds(start)) {
      const nested = simpler && this.starts.has(simpler) ? await this.nested(simpler) : undefined;
      const found = await polish({ ...task, nested }, [space.placeOf(start)]);
      if (found?.converged) return { found, space, pricer };
    }
    return { found: await search({ ...task, nested: simpler && (await this.nested(simpler)) }), space, pricer };
  }

  /** The user's constraints may rule the simpler type out. */
  private async nested(simpler: ModelType): Promise<SearchTask["nested"]> {
    const { found } = await this.of(simpler);
    return found && { fitted: found.point.model.values, neutral: NO_JUMPS };
  }
}

function nothingFound({ type, objection }: Space): StrikewaveError {
  const fault = `No ${type.definition.type} model that was tried has a vol for every quote.`;
  const remedy = "Check what is fixed and bounded, give a start, or select fewer quotes.";
  return new StrikewaveError("invalid", `${fault} ${remedy}${objection ? ` One was refused: ${objection}` : ""}`);
}

function warningsOf({ point, converged, objection, accuracy }: Found, settings: FitSettings): Warning[] {
  const warnings: Warning[] = [];
  if (!converged) {
    const cause = objection ? `A step was refused: ${objection}` : "Go on from it as a start, or fix some parameters.";
    warnings.push({
      code: "not-converged",
      message: `The ${point.model.type.definition.type} fit did not converge. ${cause}`,
    });
  }
  if (point.vols.length <= point.at.length) {
    const message = "There are no more quotes than parameters, so other models may fit as well.";
    warnings.push({ code: "too-few-quotes", message });
  }
  if (accuracy > settings.accuracy) {
    warnings.push({ code: "tolerance-missed", message: `The model's vols could be computed only to ${accuracy}.` });
  }
  return warnings;
}

export async function calibrate(request: unknown, options: unknown, route: Route): Promise<Fit<AnyModel>> {
  const settings = parseFitOptions(options);
  const { chain, wanted } = parseFitRequest(request, settings);
  settings.signal?.throwIfAborted();
  const { weights, select } = settings;
  const { quotes, dropped, warnings } = selectQuotes(chain, select);
  const { quoteDate, underlying, exercise } = chain;
  const market = marketOf(chain.spot, quotes, warnings);
  const named = { ...(underlying !== undefined && { underlying }), ...(exercise && { exercise }) };
  const common = { market, weights, quoteDate, ...named, dropped, quotes };

  const pace = new Pace(settings, wanted.size);
  const searches = new Searches(targetsOf(quotes, weights), wanted, settings, () => new SurfacePricer(route, pace));
  const fits: Fit<AnyModel>[] = [];
  for (const type of wanted.keys()) {
    const { found, space, pricer } = await searches.of(type);
    if (!found) throw nothingFound(space);
    const { backend, warnings: ofDevices } = pricer.usage;
    const all = [...(chain.warnings ?? []), ...warnings, ...warningsOf(found, settings), ...ofDevices];
    fits.push(fitOf(found, space, { ...common, backend, warnings: all }));
    await pace.advance(1);
  }
  const [best, ...alternatives] = fits.sort((a, b) => a.weightedRmse - b.weightedRmse);
  return alternatives.length > 0 ? { ...best, alternatives } : best;
}
