import type { Backend } from "../../backends/backend.js";
import { maturityOf } from "../../contracts/dated.js";
import type { BarrierGoal, Estimate, Leg } from "../barrier/leg.js";
import { forOptions } from "../barrier/option-goal.js";
import { Budget } from "../budget.js";
import type { InductionGoal } from "../induction/goal.js";
import type { Method } from "../method.js";
import type { Chain, Purpose } from "./chain.js";
import { LOST_SHARE, Refinement } from "./refinement.js";

const NAME = "markov-chain";
/** A derivative in the spot magnifies a tail by the power of its bound, which is about this much over a year. */
const STEEPNESS = 50;

async function chainFor(leg: Leg, spot: number, planner: Backend): Promise<Chain> {
  const [path] = leg.paths;
  const steepness = STEEPNESS / Math.sqrt(Math.min(maturityOf(path.terms), 1));
  const magnified = steepness ** leg.order * (1 + 10 * leg.elasticity);
  const depth = Math.log((2 * magnified) / (LOST_SHARE * Math.min(leg.leastTolerance ?? leg.tolerance, 1e-2)));
  const logStrikes = leg.logStrikes ?? new Float64Array();
  const purpose: Purpose = { path, spot, logStrikes, isBackward: leg.reading === "exercise", depth };
  // Loaded here, so that a program with no chain starts sooner.
  if (path.model.type.definition.local) return (await import("./local/local-chain.js")).localChain(purpose);
  return (await import("./variance/variance-chain.js")).varianceChain(purpose, planner);
}

/** Barriers, touches and CDS under local-levy, heston and bates. `workShare` is of the back end's limit, for each leg. */
export function barrierChain(workShare: number): Method<BarrierGoal> {
  return {
    name: NAME,
    async run(slices, { backend, goal, outcome, isLastResort, afterJob }) {
      const effort = { backend, workShare, isLastResort, afterJob: () => afterJob([]) };
      for (const slice of slices) {
        for (const claim of goal.claimsOf(slice)) {
          const [first, count] = claim.strikes ?? [0, slice.strikeCount];
          const budget = Budget.of([{ spent: slice.spent?.subarray(first, first + count) }]);
          const estimates = new Map<Leg, Estimate>();
          for (const [index, leg] of claim.legs.entries()) {
            const chain = await chainFor(leg, slice.horizon.spot, goal.planner);
            const estimate = await new Refinement(leg, chain, {
              ...effort,
              budget: budget.before(claim.legs.length - 1 - index),
            }).run();
            if (!estimate) break;
            estimates.set(leg, estimate);
          }
          if (estimates.size === claim.legs.length) claim.deliver(estimates, outcome);
        }
        await afterJob([slice]);
      }
    },
  };
}

/** Europeans, digitals, Bermudans and Americans under the same models. */
export function optionChain(workShare: number): Method<InductionGoal> {
  return forOptions(barrierChain(workShare));
}
