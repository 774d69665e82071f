// Meshes that the caller fixes, as the papers' tables do. Their error is measured against the refined values.

import { cumulantsOf } from "../induction/cumulants.js";
import type { Task } from "../method.js";
import type { BarrierGoal } from "./leg.js";
import { type Basis, isSeries, largestSize, type Mesh, meshOf, NODES_PER_TERM } from "./mesh.js";
import type { Plan } from "./plan.js";
import { readRuns } from "./readings.js";
import type { Refinement } from "./refinement.js";
import { Sample } from "./sample.js";
import type { Interval, Window } from "./window.js";

/** What is left out comes from the tolerance. The first four are as for early exercise. */
export interface FixedMesh {
  N?: number;
  L?: number;
  width?: number;
  damping?: number;
  /** The width of a polynomial's cells, in log-price. */
  mesh?: number;
}

const FEWEST_SIZE = 32;

const sizeFor = (count: number): number => 2 ** Math.ceil(Math.log2(Math.max(count, FEWEST_SIZE)));

/** A window about the mean, with the barriers clipped to it: Fang and Oosterlee's (74). */
async function windowOf(
  plan: Plan,
  basis: Basis,
  { L, width, damping }: FixedMesh,
  { planner }: BarrierGoal,
): Promise<Window> {
  const [path] = plan.study[0].paths;
  const { mean, spread } = L === undefined ? { mean: 0, spread: 0 } : await cumulantsOf(path, plan.tails, planner);
  const whole = L === undefined ? width : 2 * L * spread;
  if (whole === undefined) return { ...plan.window, damping: damping ?? plan.window.damping };
  const isMirrored = basis.name === "cos";
  const start = mean - whole / 2;
  // A period that wraps round keeps some room for the paths that are stopped.
  const gap = isMirrored ? 0 : whole / 16;
  const read: Interval = [start + gap, start + whole - gap];
  const lower = Math.min(Math.max(path.lower, read[0]), read[1] - whole / 4);
  const alive: Interval = [lower, Math.max(Math.min(path.upper, read[1]), lower + whole / 2 ** 20)];
  const isBarrier: Window["isBarrier"] = [path.lower > read[0], path.upper < read[1]];
  return {
    alive,
    isBarrier,
    read,
    start,
    period: isMirrored ? 2 * whole : whole,
    damping: damping ?? 0,
    amplification: 0,
    clearance: 0,
  };
}

function fixedMeshOf(window: Window, basis: Basis, { N, mesh }: FixedMesh, refined: Mesh, largest: number): Mesh {
  if (!isSeries(basis) && mesh !== undefined) {
    const size = Math.min(sizeFor(window.period / mesh), largest);
    return meshOf({ ...window, period: Math.max(size * mesh, window.period) }, basis, size);
  }
  if (N === undefined) return meshOf(window, basis, refined.size);
  const terms = basis.name === "conv" ? N / NODES_PER_TERM : N;
  return { ...meshOf(window, basis, sizeFor(NODES_PER_TERM * terms)), terms, tapers: false };
}

/** Puts the fixed mesh's values in place of the refined ones. */
export async function priceOnFixedMeshes(
  refinements: readonly Refinement[],
  fixed: FixedMesh,
  basis: Basis,
  { backend, goal, afterJob }: Task<BarrierGoal>,
): Promise<void> {
  for (const { plan, resolution, estimates, budget } of refinements) {
    const window = await windowOf(plan, basis, fixed, goal);
    const mesh = fixedMeshOf(window, basis, fixed, resolution.mesh, largestSize(basis, backend));
    if (!budget.begin("sweep", (resolution.work * mesh.size) / resolution.mesh.size, backend)) {
      // The refined values are not the ones that were asked for.
      estimates.clear();
      continue;
    }
    // A corridor narrower than a cell shrinks the cells, and the mesh may then end before the window does.
    const clipped = (ends: Interval): Interval => [Math.min(ends[0], mesh.size), Math.min(ends[1], mesh.size)];
    const sample = new Sample(plan, { ...mesh, alive: clipped(mesh.alive), read: clipped(mesh.read) });
    await readRuns(sample.runs, basis, backend, () => afterJob([]));
    for (const [leg, refined] of estimates) {
      const { values } = sample.of(leg);
      const errors = refined.errors.map((error, index) => error + Math.abs(values[index] - refined.values[index]));
      estimates.set(leg, { values, errors });
    }
  }
}
