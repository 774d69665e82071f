import { median } from "../math/statistics.js";
import type { AnyModel } from "../models/define-model.js";
import { type ModelType, typeOf, type Values } from "../models/model-type.js";
import { Pace } from "../scheduler/pace.js";
import type { Route } from "../scheduler/routing.js";
import type { Warning } from "../validation/errors.js";
import { type Fit, fitOf } from "./fit.js";
import { marketOf } from "./fitted-market.js";
import { type FitSettings, parseFitOptions } from "./options.js";
import { parseFitRequest } from "./request.js";
import { type Found, type SearchTask, search } from "./search.js";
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
  found: Found;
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
    const space = new Space(type, this.typicalVol, { ...settings, start });
    const nested = await this.nestedIn(space, start);
    const pricer = this.newPricer();
    return { found: await search({ ...settings, ...this.surfaces, space, pricer, start, nested }), space, pricer };
  }

  /** A warm start does without it, unless the two are being compared. */
  private async nestedIn(space: Space, start: Values): Promise<SearchTask["nested"]> {
    const name = SIMPLER_TYPES.get(space.type.definition.type);
    if (!name) return undefined;
    const simpler = typeOf({ type: name }, "model");
    if (space.isGivenBy(start) && !this.starts.has(simpler)) return undefined;
    return { fitted: (await this.of(simpler)).found.point.model.values, neutral: NO_JUMPS };
  }
}

function warningsOf({ found, space }: Searched, { accuracy }: FitSettings): Warning[] {
  const [quotes, parameters] = [found.point.vols.length, space.axes.length];
  const warnings: Warning[] = [];
  if (quotes <= parameters) {
    const message = `${quotes} quotes cannot test ${parameters} parameters: other models may fit as well.`;
    warnings.push({ code: "too-few-quotes", message });
  }
  if (found.accuracy > accuracy) {
    const message = `The model's vols could be computed only to ${found.accuracy}.`;
    warnings.push({ code: "tolerance-missed", message });
  }
  return warnings;
}

export async function calibrate(request: unknown, options: unknown, route: Route): Promise<Fit<AnyModel>> {
  const settings = parseFitOptions(options);
  const { chain, wanted } = parseFitRequest(request, settings);
  settings.signal?.throwIfAborted();
  const { weights, select } = settings;
  const { quotes, dropped, warnings } = selectQuotes(chain, select);
  const { quoteDate, underlying } = chain;
  const market = marketOf(chain.spot, quotes, warnings);
  const common = { market, weights, quoteDate, ...(underlying !== undefined && { underlying }), dropped, quotes };

  const pace = new Pace(settings, wanted.size);
  const searches = new Searches(targetsOf(quotes, weights), wanted, settings, () => new SurfacePricer(route, pace));
  const fits: Fit<AnyModel>[] = [];
  for (const type of wanted.keys()) {
    const searched = await searches.of(type);
    const { backend, warnings: ofDevices } = searched.pricer.usage;
    const all = [...(chain.warnings ?? []), ...warnings, ...warningsOf(searched, settings), ...ofDevices];
    fits.push(fitOf(searched.found, searched.space, { ...common, backend, warnings: all }));
    await pace.advance(1);
  }
  const [best, ...alternatives] = fits.sort((a, b) => a.weightedRmse - b.weightedRmse);
  return alternatives.length > 0 ? { ...best, alternatives } : best;
}
