import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { inBatches, overlapping } from "../batches.js";
import { independentRuns } from "../budget.js";
import type { InductionGoal } from "../induction/goal.js";
import type { Method, Task } from "../method.js";
import type { Slice } from "../slice.js";
import { type FixedGrid, priceOnFixedGrids } from "./fixed-grid.js";
import { planStudies } from "./plan.js";
import { readInductions } from "./readings.js";
import { Refinement } from "./refinement.js";
import { type Study, studiesOf } from "./study.js";
import { type Scheme, shapeOf } from "./sweep.js";

const { COS_RULE, HILBERT_RULE, STILL_GRID_RULE, MOVING_GRID_RULE } = KERNEL_INTEGERS;

export type InductionName = "cos" | "hilbert" | "conv";

export interface InductionOptions {
  /** CONV's: 1 keeps the grid still, and 2 moves it onto the exercise point. */
  discretisation?: 1 | 2;
  /** Prices on this grid. The one that the tolerance asks for then only measures its error. */
  fixed?: FixedGrid;
  /** Leaves to COS any study that it would price on a shorter period. */
  yieldsToCos?: boolean;
}

/** The studies and points that are refined together. Their samples stay in memory. */
const BATCH_LIMITS = [2 ** 8, 2 ** 16];
/** The share of the tolerance for the values that a fixed grid's are held against. */
const REFERENCE_SHARE = 1 / 4;

export function schemeOf(name: InductionName, discretisation: 1 | 2 = 2): Scheme {
  const rules = {
    cos: COS_RULE,
    hilbert: HILBERT_RULE,
    conv: discretisation === 1 ? STILL_GRID_RULE : MOVING_GRID_RULE,
  };
  return { rule: rules[name], correctsKinks: true, tapers: true };
}

async function refine(
  all: readonly Refinement[],
  scheme: Scheme,
  { backend, afterJob }: Task<InductionGoal>,
): Promise<void> {
  for (let open = all; open.length > 0; open = open.filter((refinement) => refinement.judge())) {
    const inductions = open.flatMap((refinement) => refinement.inductions());
    await readInductions(inductions, scheme, backend, () => afterJob([]));
  }
}

/** Backward induction for Bermudans under any Lévy model, and for Americans by extrapolating those. */
export function induction(name: InductionName, options: InductionOptions = {}): Method<InductionGoal> {
  const { discretisation, fixed, yieldsToCos } = options;
  const scheme = schemeOf(name, discretisation);
  const share = fixed ? REFERENCE_SHARE : 1;
  const slicesOf = ({ members }: Study): Slice[] => members.map(({ slice }) => slice);

  async function price(studies: Study[], task: Task<InductionGoal>): Promise<void> {
    const { backend, outcome, isLastResort } = task;
    const refinements: Refinement[] = [];
    for (const plan of await planStudies(studies, shapeOf(scheme), share)) {
      if (yieldsToCos && plan.isBeatenBy("mirrored", share)) continue;
      const refinement = new Refinement(plan, { backend, scheme, share, isLastResort });
      if ((isLastResort || refinement.isPromising) && refinement.begin()) refinements.push(refinement);
      await task.afterJob([]);
    }
    await refine(refinements, scheme, task);
    if (fixed) await priceOnFixedGrids(refinements, fixed, scheme, task);
    for (const { plan, values, errors } of refinements) plan.study.deliver(values, errors, outcome);
    await task.afterJob(studies.flatMap(slicesOf));
  }

  return {
    name,
    async run(slices, task) {
      const { limits } = task.backend;
      for (const studies of inBatches(studiesOf(slices, task.goal), BATCH_LIMITS, ({ points }) => [1, points.length])) {
        await overlapping(independentRuns(studies, limits.studies, slicesOf), limits.jobsAtOnce, (run) =>
          price(run, task),
        );
      }
    },
  };
}
