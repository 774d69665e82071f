import type { AnyModel } from "../../models/define-model.js";
import { SPREAD_ALLOWANCE } from "../../outputs/allowances.js";
import { routeForCall } from "../../scheduler/call-route.js";
import { Pace } from "../../scheduler/pace.js";
import type { Route } from "../../scheduler/routing.js";
import { parseCurveFitOptions } from "../options.js";
import { nothingFound, ranked, warningsOf } from "../search/estimate.js";
import { Searches } from "../search/searches.js";
import { Space } from "../search/space.js";
import { type CdsFit, cdsFitOf } from "./fit.js";
import { scaleOf } from "./ranges.js";
import { parseCurveRequest } from "./request.js";
import { spreadStages } from "./spread-objective.js";
import { SpreadPricer } from "./spread-pricer.js";

export async function calibrateToCurve(request: unknown, options: unknown, shared: Route): Promise<CdsFit<AnyModel>> {
  const settings = parseCurveFitOptions(options);
  const { task, wanted, warnings } = parseCurveRequest(request, settings);
  const { signal, tolerance } = settings;
  signal?.throwIfAborted();

  const [pace, route] = [new Pace(settings, wanted.size), routeForCall(shared, signal)];
  const searches = new Searches(wanted, settings, (type, start) => {
    const space = new Space(type, scaleOf(type, task), { ...settings, start });
    const pricer = new SpreadPricer(task, route, pace, signal);
    return { space, pricer, stages: spreadStages(space, task, pricer, tolerance) };
  });
  const fits: CdsFit<AnyModel>[] = [];
  for (const type of wanted.keys()) {
    const { found, space, pricer } = await searches.of(type);
    space.objection = pricer.objection ?? space.objection;
    if (!found) throw nothingFound(space, "spread", "loosen the tolerance");
    const all = [...warnings, ...warningsOf(found, "spread", SPREAD_ALLOWANCE * tolerance), ...pricer.warnings];
    fits.push(cdsFitOf(found, space, task, { backend: pricer.backend, warnings: all }));
    await pace.advance(1);
  }
  return ranked(fits, ({ rmse }) => rmse);
}
