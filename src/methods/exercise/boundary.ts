import type { Backend } from "../../backends/backend.js";
import { RECORDS } from "../../backends/kernels/catalogue.js";
import type { Budget } from "../budget.js";
import type { Put } from "../induction/goal.js";
import { findTails, reachOf } from "../induction/tails.js";
import { type Schedule, scheduleAt, timesAtLevel } from "./schedule.js";
import { MOST_TERMS, nodesOf, type Scheme, Sweep, shapeOf, workOf } from "./sweep.js";
import { planWindow, type Window } from "./window.js";

/** The ends of the exercise region at each time, as ln(S / strike) of the put. Each is NaN where there is none. */
export interface PutBoundary {
  times: number[];
  lower: number[];
  upper: number[];
}

export interface BoundaryTask {
  backend: Backend;
  planner: Backend;
  scheme: Scheme;
  tolerance: number;
  budget: Budget;
  afterJob(): Promise<void>;
}

const FEWEST_TERMS = 256;
/** A boundary is not promised, so it gets only this share of the work that a price may take. */
const WORK_SHARE = 1 / 8;
/** No region is looked for below this, nor further under its bound than a path goes with this chance, as a logarithm. */
const [DEEPEST, RARE_DEPTH] = [-8, 5];
/** An American's boundary is given at the dates of this level, and extrapolated from those of the next two as well. */
export const BOUNDARY_LEVEL = 3;

/** Exercise gains only where the interest on the strike exceeds the yield on the asset, which bounds an end. */
function deepestBound({ steps }: Schedule): number {
  let deepest = 0;
  for (const { interest, carry } of steps) {
    const ratio = Math.expm1(-interest) / Math.expm1(carry - interest);
    if (ratio > 0) deepest = Math.min(deepest, Math.log(ratio));
  }
  return Math.max(deepest, DEEPEST);
}

function regionsOn(put: Put, schedule: Schedule, window: Window, terms: number, task: BoundaryTask): Promise<number[]> {
  const sweep = new Sweep([{ put, steps: schedule.steps, window, terms }], task.scheme, task.backend);
  return task.backend.run({ commands: sweep.commands(), output: sweep.regions }, (output) => Array.from(output));
}

/** A Bermudan's regions on these times, and today's: where exercise would pay, were it allowed. */
async function bermudanBoundary(
  put: Put,
  dates: readonly number[],
  task: BoundaryTask,
): Promise<PutBoundary | undefined> {
  const times = [0, ...dates];
  const schedule = scheduleAt(times, put.terms);
  const [tails] = await findTails([put], task.planner);
  const deepest = deepestBound(schedule) - Math.min(reachOf(tails.down, RARE_DEPTH).distance, -DEEPEST);
  const window = planWindow(tails, shapeOf(task.scheme), [deepest, 0], -Math.log(task.tolerance));
  if (!window) return undefined;

  // Near the window's edge, an end is the edge's doing.
  const edge = (window.lower + window.least) / 2;
  const endsOf = (regions: number[]): number[] => regions.map((x) => (x > edge ? x : NaN));
  let ends: number[] = [];
  for (let terms = FEWEST_TERMS; terms <= MOST_TERMS; terms *= 2) {
    const work = workOf(nodesOf(task.scheme, terms), schedule.steps.length);
    if (!task.budget.begin("induction", work, task.backend)) break;
    const coarser = ends;
    ends = endsOf(await regionsOn(put, schedule, window, terms, task));
    await task.afterJob();
    const isSettled = ends.every(
      (x, at) => Object.is(x, coarser[at]) || Math.abs(x - coarser[at]) < 10 * task.tolerance,
    );
    const nextWork = workOf(nodesOf(task.scheme, 2 * terms), schedule.steps.length);
    if (isSettled || nextWork > WORK_SHARE * task.backend.limits.inductionWork) break;
  }
  if (ends.length === 0) return undefined;
  const dateOf = new Map(schedule.times.map((time, date) => [time, date]));
  const side = (field: number): number[] =>
    times.map((time) => ends[(dateOf.get(time) ?? NaN) * RECORDS.Region.length + field] ?? NaN);
  return { times, lower: side(0), upper: side(1) };
}

/** Aitken's limit. A Bermudan's boundary is off by the root of its spacing under a diffusion, and by less under jumps. */
function limitOf(coarse: number, middle: number, fine: number): number {
  const ratio = Math.min(Math.max((middle - coarse) / (fine - middle) || 2, Math.SQRT2), 2);
  return Number.isNaN(middle) ? fine : fine + (fine - middle) / (ratio - 1);
}

export async function findBoundary(put: Put, task: BoundaryTask): Promise<PutBoundary | undefined> {
  if (!put.terms.isAmerican) return bermudanBoundary(put, put.terms.times, task);
  const levels: PutBoundary[] = [];
  for (const finer of [0, 1, 2]) {
    const boundary = await bermudanBoundary(put, timesAtLevel(put.terms, BOUNDARY_LEVEL + finer), task);
    if (!boundary) return undefined;
    levels.push(boundary);
  }
  const [coarse, middle, fine] = levels;
  const side = (end: "lower" | "upper"): number[] =>
    coarse[end].map((x, date) => limitOf(x, middle[end][2 * date], fine[end][4 * date]));
  const [lower, upper] = [side("lower"), side("upper")];
  for (const date of upper.keys()) if (lower[date] > upper[date]) lower[date] = upper[date] = NaN;
  return { times: coarse.times, lower, upper };
}
