import type { Backend } from "../../backends/backend.js";
import { settledPaymentOf } from "../../contracts/barrier.js";
import type { Barrier } from "../../contracts/dated.js";
import type { BarrierGoal, Claim, Estimate, Leg } from "../../methods/barrier/leg.js";
import { survivalPath } from "../../methods/barrier/paths.js";
import { putOf } from "../../methods/induction/goal.js";
import type { Slice } from "../../methods/slice.js";
import { SURVIVAL_ALLOWANCE } from "../allowances.js";
import type { OutputCells } from "../columns.js";

function survivalLeg(slice: Slice, allowed: number): Leg {
  return {
    paths: [survivalPath(putOf(slice), slice.horizon.spot)],
    weights: [1],
    checks: [0],
    elasticity: 0,
    order: 0,
    endsUnwatched: false,
    tolerance: allowed,
    valuesOf: (survival) => survival.slice(),
    gainOf: () => 1,
    targetOf: () => allowed,
  };
}

/** The true curve falls from 1 and stays above 0, so this adds nothing to the largest error. */
function falling(probabilities: Float64Array): number[] {
  let least = 1;
  return Array.from(probabilities, (probability) => {
    least = Math.max(Math.min(least, probability), 0);
    return least;
  });
}

/** Writes the survival curve of each slice whose every date is within its bound. */
export function survivalGoal(into: OutputCells, tolerance: number, planner: Backend): BarrierGoal {
  const { survival: column, survivals } = into as Required<OutputCells>;
  const allowed = SURVIVAL_ALLOWANCE * tolerance;
  function claimOf(slice: Slice): Claim {
    const { terms } = putOf(slice);
    const barrier = terms.barrier as Barrier;
    const times = terms.times.slice(0, barrier.watched);
    const write = (probabilities: number[]): void => {
      column.fill(survivals.push({ times, probabilities }) - 1, slice.firstCell, slice.firstCell + slice.strikeCount);
    };
    if (settledPaymentOf(barrier)) return { legs: [], deliver: () => write(times.map(() => 0)) };
    const leg = survivalLeg(slice, allowed);
    return {
      legs: [leg],
      deliver(estimates) {
        const { values, errors } = estimates.get(leg) as Estimate;
        if (errors.every((error) => error <= allowed)) write(falling(values));
      },
    };
  }
  return {
    planner,
    hasOpenCell: ({ firstCell }) => Number.isNaN(column[firstCell]),
    claimsOf: (slice) => [claimOf(slice)],
  };
}
