import { RECORDS } from "../../backends/kernels/catalogue.js";
import { offsetsOf } from "../../backends/kernels/records.js";
import { inBatches } from "../batches.js";
import type { Goal, Method, Task } from "../method.js";
import type { Slice } from "../slice.js";
import { findCones } from "./cone.js";
import { type Bundle, findCrossings, type Strike } from "./crossing.js";
import { HYPERBOLA, PARABOLA, type Shape } from "./curves.js";
import { chooseRules, knownErrors } from "./rule.js";
import { costsOf, runsOf, type Sum, sumJob, sumsOf } from "./sum-job.js";

const SUM = offsetsOf("ContourSum");
const SUM_WIDTH = RECORDS.ContourSum.length;

/** The slices and cells that are planned together. */
const BATCH = [2 ** 10, 2 ** 16];
/** So that any one contour fits a job. */
const MOST_NODES = 2 ** 16;
/** A strike that misses is tried again with its target beaten by a logarithm, and at last in a narrower cone. */
const ATTEMPTS = [
  { margin: 0, narrowing: 1 },
  { margin: 9, narrowing: 1 },
  { margin: 18, narrowing: 1 / 3 },
];

/** Gives the goal one rule's integrals, which start at `first`. Returns the strikes that a better rule might settle. */
function recordIntegrals({ rule, strikes }: Sum, sums: ArrayLike<number>, first: number, task: Task<Goal>): Strike[] {
  const { goal, outcome } = task;
  const { slice, side } = rule.profile.cone;
  const knownErrorAt = knownErrors(rule, task);
  const runs = runsOf(rule);
  return strikes.filter((strike, place) => {
    let even = 0;
    let odd = 0;
    for (let run = first + place * runs; run < first + (place + 1) * runs; run++) {
      even += sums[run * SUM_WIDTH + SUM.even];
      odd += sums[run * SUM_WIDTH + SUM.odd];
    }
    const { tail, fixed, logAliasing } = knownErrorAt(strike);
    // An integral far below its target may also be too far below that bound for one scale to hold both.
    const rescale = logAliasing > 0 ? Math.exp(-logAliasing) : 1;
    const logScale = rule.profile.logScaleAt(strike.moneyness) + Math.max(logAliasing, 0);
    const reducible = Math.exp(Math.min(logAliasing, 0)) + rescale * (tail + Math.abs(even - odd));
    const integral = { side, logScale, value: rescale * (even + odd), error: reducible + rescale * fixed };
    goal.take(slice, strike.index, integral, outcome);
    return goal.isOpen(slice.firstCell + strike.index) && !rule.isCapped && 2 * reducible > rescale * fixed;
  });
}

async function integrate(slices: readonly Slice[], shape: Shape, task: Task<Goal>): Promise<void> {
  const { backend, goal } = task;
  const { reals, work } = backend.limits;
  const widest = Math.min(shape.widestAngle, slices[0].model.type.definition.cone ?? 0);
  let bundles = await findCrossings(slices, task);
  for (const { margin, narrowing } of ATTEMPTS) {
    const cones = await findCones(bundles, task, narrowing * widest, margin);
    const rules = await chooseRules(cones, shape, task, margin);
    const missed: Bundle[] = [];
    for (const batch of inBatches(
      rules.flatMap((rule) => sumsOf(rule, work)),
      [reals, work],
      costsOf,
    )) {
      await backend.run(sumJob(batch, goal.order), (sums) => {
        let first = 0;
        for (const sum of batch) {
          const strikes = recordIntegrals(sum, sums, first, task);
          if (strikes.length > 0) missed.push({ ...sum.rule.profile.cone, strikes });
          first += sum.strikes.length * runsOf(sum.rule);
        }
      });
      await task.afterJob([]);
    }
    bundles = missed;
  }
}

function alongContour(shape: Shape): Method<Goal> {
  return {
    name: shape.name,
    // The host plans one while another is summed.
    chunksAtOnce: 2,
    async run(slices, task) {
      for (const batch of inBatches(slices, BATCH, ({ strikeCount }) => [1, strikeCount])) {
        await integrate(batch, shape, { ...task, mostTerms: Math.min(task.mostTerms, MOST_NODES) });
        await task.afterJob(batch);
      }
    },
  };
}

export const sinh: Method<Goal> = alongContour(HYPERBOLA);
export const parabolic: Method<Goal> = alongContour(PARABOLA);
