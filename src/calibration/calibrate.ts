import { median } from "../math/statistics.js";
import type { AnyModel } from "../models/define-model.js";
import { routeForCall } from "../scheduler/call-route.js";
import { Pace } from "../scheduler/pace.js";
import type { Route } from "../scheduler/routing.js";
import { calibrateToCurve } from "./cds/calibrate.js";
import type { CdsFit } from "./cds/fit.js";
import { isCurveRequest } from "./cds/request.js";
import { type Fit, fitOf } from "./chain/fit.js";
import { marketsOf } from "./chain/fitted-market.js";
import { parseFitRequest } from "./chain/request.js";
import { selectingQuotes } from "./chain/selection.js";
import { sampleOf, surfaceOf } from "./chain/surface.js";
import { SurfacePricer } from "./chain/surface-pricer.js";
import { volStages } from "./chain/vol-objective.js";
import { targetsOf } from "./chain/weights.js";
import { parseFitOptions } from "./options.js";
import { nothingFound, ranked, warningsOf } from "./search/estimate.js";
import { Searches } from "./search/searches.js";
import { Space } from "./search/space.js";

async function calibrateToChain(request: unknown, options: unknown, shared: Route): Promise<Fit<AnyModel>> {
  const settings = parseFitOptions(options);
  const { chain, wanted } = parseFitRequest(request, settings);
  settings.signal?.throwIfAborted();
  const { weights, select } = settings;
  const [pace, route] = [new Pace(settings, wanted.size), routeForCall(shared, settings.signal)];
  const { quotes, dropped, warnings } = await pace.through(selectingQuotes(chain, select));
  const { quoteDate, underlying, exercise } = chain;
  const markets = marketsOf(chain, quotes, warnings);
  const named = { ...(underlying !== undefined && { underlying }), ...(exercise && { exercise }) };
  const common = { ...markets, weights, quoteDate, ...named, dropped, quotes };

  const targets = targetsOf(quotes, weights);
  const surfaces = { surface: surfaceOf(targets), sample: surfaceOf(sampleOf(targets)) };
  const vol = median(targets.map((target) => target.vol));
  const searches = new Searches(wanted, settings, (type, start) => {
    const [space, pricer] = [new Space(type, { vol }, { ...settings, start }), new SurfacePricer(route, pace)];
    return { space, pricer, stages: volStages(space, surfaces, pricer, settings.accuracy) };
  });
  const fits: Fit<AnyModel>[] = [];
  for (const type of wanted.keys()) {
    const { found, space, pricer } = await searches.of(type);
    if (!found) throw nothingFound(space, "vol", "select fewer quotes");
    const { backend, warnings: ofDevices } = pricer.usage;
    const all = [...(chain.warnings ?? []), ...warnings, ...warningsOf(found, "vol", settings.accuracy), ...ofDevices];
    fits.push(fitOf(found, space, { ...common, backend, warnings: all }));
    await pace.advance(1);
  }
  return ranked(fits, ({ weightedRmse }) => weightedRmse);
}

export function calibrate(request: unknown, options: unknown, route: Route): Promise<Fit<AnyModel> | CdsFit<AnyModel>> {
  return (isCurveRequest(request) ? calibrateToCurve : calibrateToChain)(request, options, route);
}
