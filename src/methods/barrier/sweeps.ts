import { inBatches, overlapping } from "../batches.js";
import { Budget, independentRuns } from "../budget.js";
import type { Method, Task } from "../method.js";
import type { Slice } from "../slice.js";
import { type FixedMesh, priceOnFixedMeshes } from "./fixed-mesh.js";
import type { BarrierGoal, Claim, Estimate, Leg } from "./leg.js";
import { type Basis, basisOf, type SweepName } from "./mesh.js";
import { planStudies } from "./plan.js";
import { readRuns } from "./readings.js";
import { Refinement } from "./refinement.js";
import { underShareMeasure } from "./share-legs.js";
import { readingsOf, type Study, studiesOf } from "./study.js";

export interface SweepOptions {
  /** Of `polynomial`'s pieces. */
  degree?: number;
  /** Prices on this mesh. The one that the tolerance asks for then only measures its error. */
  fixed?: FixedMesh;
  /** The share of a back end's limit on work that one sweep may take. */
  workShare?: number;
}

/** The studies and readings that are refined together. Their samples stay in memory. */
const BATCH_LIMITS = [2 ** 8, 2 ** 18];
/** The share of the tolerance for the values that a fixed mesh's are held against. */
const REFERENCE_SHARE = 1 / 4;

async function refine(
  studies: Study[],
  basis: Basis,
  { fixed, workShare = 1 }: SweepOptions,
  task: Task<BarrierGoal>,
  slicesOf: (study: Study) => Slice[],
): Promise<Refinement[]> {
  const { backend, goal, isLastResort, afterJob } = task;
  const share = fixed ? REFERENCE_SHARE : 1;
  const planning = { planner: goal.planner, roundoff: backend.roundoff, isMirrored: basis.name === "cos", share };
  const budgetOf = (study: Study): Budget => Budget.of(slicesOf(study));
  const all: Refinement[] = [];
  for (const plan of await planStudies(studies, planning)) {
    const refinement = new Refinement(plan, { backend, basis, share, workShare, isLastResort }, budgetOf(plan.study));
    if (refinement.isPromising && refinement.begin()) all.push(refinement);
    await afterJob([]);
  }
  for (let open = all; open.length > 0; open = open.filter((refinement) => refinement.judge())) {
    await readRuns(
      open.flatMap((refinement) => refinement.runs()),
      basis,
      backend,
      () => afterJob([]),
    );
  }
  if (fixed) await priceOnFixedMeshes(all, fixed, basis, task);
  return all;
}

/** Forward sweeps of the surviving density, for barriers, touches and CDS under any Lévy model. */
export function sweeps(name: SweepName, options: SweepOptions = {}): Method<BarrierGoal> {
  const basis = basisOf(name, options.degree);
  const costsOf = (study: Study): number[] => [1, study.reduce((sum, leg) => sum + readingsOf(leg), 0)];
  return {
    name,
    async run(slices, task) {
      const waiting = new Map(slices.map((slice) => [slice, task.goal.claimsOf(slice).map(underShareMeasure)]));
      const ownerOf = new Map<Leg, Slice>();
      for (const [slice, claims] of waiting)
        for (const { legs } of claims) for (const leg of legs) ownerOf.set(leg, slice);
      const estimates = new Map<Leg, Estimate>();
      const isKnown = (claim: Claim): boolean => claim.legs.every((leg) => estimates.has(leg));
      const deliver = (slice: Slice, claims: Claim[]): Slice => {
        for (const claim of claims.filter(isKnown)) claim.deliver(estimates, task.outcome);
        waiting.delete(slice);
        return slice;
      };
      const slicesOf = (study: Study): Slice[] => study.map((leg) => ownerOf.get(leg) as Slice);
      const price = async (studies: Study[]): Promise<void> => {
        for (const refinement of await refine(studies, basis, options, task, slicesOf)) {
          for (const [leg, estimate] of refinement.estimates) estimates.set(leg, estimate);
        }
        const finished = [...waiting].filter(([, claims]) => claims.every(isKnown));
        await task.afterJob(finished.map((entry) => deliver(...entry)));
      };
      const { limits } = task.backend;
      for (const studies of inBatches(studiesOf([...ownerOf.keys()]), BATCH_LIMITS, costsOf)) {
        await overlapping(independentRuns(studies, limits.studies, slicesOf), limits.jobsAtOnce, price);
      }
      for (const entry of waiting) deliver(...entry);
    },
  };
}
