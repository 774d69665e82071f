import type { Backend } from "../backends/backend.js";
import { Breaks } from "../backends/breaks.js";
import { StrikewaveError } from "../validation/errors.js";
import type { Route } from "./routing.js";

/**
 * A route as one call takes it. Every job heeds the call's signal. Once the GPU has failed, the call's later jobs for it
 * fail at once for the same reason, so that a device which hangs is waited for only once.
 */
export function routeForCall(route: Route, signal: AbortSignal | undefined): Route {
  const breaks = new Breaks(signal);
  let fault: StrikewaveError | undefined;
  // Spelt out, since V8 gives a spread object a new shape in each call, and so discards the code that it has optimised.
  const forCall = (backend: Backend): Backend => ({
    name: backend.name,
    precision: backend.precision,
    roundoff: backend.roundoff,
    planRoundoff: backend.planRoundoff,
    limits: backend.limits,
    async run(job, read) {
      await breaks.takeIfDue();
      if (fault && backend.name !== "cpu") throw fault;
      try {
        return await backend.run(job, read, breaks);
      } catch (error) {
        if (error instanceof StrikewaveError && error.code === "device") fault = error;
        throw error;
      }
    },
  });
  return {
    choice: route.choice,
    cpu: async () => forCall(await route.cpu()),
    tiers: route.tiers.map((tier) => async (workload, tolerance) => {
      const placement = await breaks.during(tier(workload, tolerance));
      return placement && { ...placement, backend: forCall(placement.backend) };
    }),
  };
}
