// Ever finer lattices for one basket, each of twice the nodes of the last.

import type { Backend } from "../../backends/backend.js";
import type { Budget } from "../budget.js";
import { fits, roundingOf, workOf } from "./cost.js";
import { spreadOf } from "./estimate.js";
import { induct, type Reading } from "./induction.js";
import { coarsenessOf, isResolved, type Lattice, latticeOf } from "./lattice.js";
import { orientationFor } from "./orientation.js";
import {
  axesOf,
  type BasketProblem,
  exposuresOf,
  isConvex,
  liveVolatilityOf,
  maturityOf,
  widestDeviationOf,
} from "./problem.js";
import { thinned } from "./thinning.js";
import { windowOf } from "./window.js";

/** What lattices are run with. */
export interface Bench {
  backend: Backend;
  tolerance: number;
  budget: Budget;
  /** It throws if the call has been cancelled. */
  afterJob(): Promise<void>;
}

/** A problem laid on a lattice, and what is known of its error before it is run. */
interface Layout {
  lattice: Lattice;
  rounding: number;
  /** Of the dates and the motions that were left out. */
  omitted: number;
}

export interface Sample extends Layout {
  reading: Reading;
}

export interface Estimate {
  value: number;
  error: number;
}

/** By the number of axes: the nodes on each at the first level. */
const FIRST_NODES: Record<number, number> = { 2: 32, 3: 16, 4: 14 };
/** The window may cost this share of the tolerance. */
const WINDOW_SHARE = 0.1;
/** Below this deviation of a logarithm the share shrinks with it, since the Greeks' errors are the price's over its powers. */
const USUAL_DEVIATION = 0.2;
/** A window is widened no further than any lattice could make use of. */
const LEAST_WINDOW_ERROR: Record<number, number> = { 2: 1e-12, 3: 1e-9, 4: 1e-8 };
/** A kink costs the square of the spacing. Exercise along a ridge may be in a strip that the nodes miss, which costs more. */
const [KINK_ORDER, STRIP_ORDER] = [2, 1.5];

export function nodesAt(problem: BasketProblem, level: number): number {
  const axes = axesOf(problem);
  return Math.round(FIRST_NODES[axes] * 2 ** (level / axes));
}

/** `guide` is the problem that the lattice is turned to suit. Bumped problems share one, so that their errors nearly cancel. */
export function layoutOf(
  given: BasketProblem,
  guide: BasketProblem,
  level: number,
  nodes: number,
  { backend, tolerance }: Bench,
): Layout {
  const { problem, loss } = thinned(given);
  const share = WINDOW_SHARE * Math.min(widestDeviationOf(problem, maturityOf(problem)) / USUAL_DEVIATION, 1);
  const window = windowOf(problem, Math.max(share * tolerance, LEAST_WINDOW_ERROR[axesOf(problem)]));
  const lattice = latticeOf(problem, window, orientationFor(guide, level, nodes), nodes);
  const exposure = exposuresOf(problem, window.sizes).reduce(
    (sum, amount, asset) => sum + amount * liveVolatilityOf(problem, asset),
    0,
  );
  const unmoved = exposure * problem.factors.dropped * Math.sqrt(maturityOf(problem));
  return { lattice, rounding: roundingOf(lattice, backend), omitted: loss + unmoved };
}

export async function sampleOf(layout: Layout, { backend, afterJob }: Bench): Promise<Sample> {
  return { ...layout, reading: await induct(layout.lattice, backend, afterJob) };
}

/** Runs some problems on each level in turn, for as long as its work lasts and the lattices fit. */
export class Refinement {
  /** For each level that has run, a sample of each problem. */
  readonly levels: Sample[][] = [];
  private planned: Layout[] | undefined;

  constructor(
    private readonly guide: BasketProblem,
    private readonly bench: Bench,
    private workLeft: number,
    private readonly problemsAt: (nodes: number) => BasketProblem[] = () => [guide],
  ) {}

  /** The layouts of the level that would run next. */
  get next(): Layout[] {
    const { guide, bench, levels } = this;
    const nodes = nodesAt(guide, levels.length);
    this.planned ??= this.problemsAt(nodes).map((problem) => layoutOf(problem, guide, levels.length, nodes, bench));
    return this.planned;
  }

  /** Returns false if no further level can be run. */
  async advance(): Promise<boolean> {
    const { next, bench } = this;
    const work = next.reduce((sum, { lattice }) => sum + workOf(lattice), 0);
    if (!(work <= this.workLeft && next.every(({ lattice }) => fits(lattice, bench.backend)))) return false;
    if (!bench.budget.begin("basket", work, bench.backend)) return false;
    const samples: Sample[] = [];
    for (const layout of next) samples.push(await sampleOf(layout, bench));
    this.levels.push(samples);
    this.workLeft -= work;
    this.planned = undefined;
    return true;
  }

  /** Something read from each level, with the error that the spacing leaves in it. At least one level must have run. */
  estimateOf(read: (samples: Sample[], level: number) => number, order: number): Estimate {
    const trials = this.levels.map((samples, level) => ({
      value: read(samples, level),
      coarseness: coarsenessOf(samples[0].lattice),
    }));
    return { value: trials[trials.length - 1].value, error: spreadOf(trials, order) };
  }
}

/** The part of a price's error that no finer lattice would lessen. */
function fixedErrorOf({ lattice, rounding, omitted }: Layout): number {
  return lattice.window.errors[0] + rounding + omitted;
}

/** Refines until the price is within the tolerance, or can come no nearer. Its value is NaN if no lattice fits. */
export async function refinePrice(refinement: Refinement, tolerance: number): Promise<Estimate> {
  let estimate = { value: NaN, error: Infinity };
  while (await refinement.advance()) {
    const [sample] = refinement.levels[refinement.levels.length - 1];
    const order = isConvex(sample.lattice.problem) || isResolved(sample.lattice) ? KINK_ORDER : STRIP_ORDER;
    const { value, error } = refinement.estimateOf(([{ reading }]) => reading.value, order);
    const fixed = fixedErrorOf(sample);
    estimate = { value, error: error + fixed };
    if (estimate.error < tolerance || (fixed >= tolerance && error <= fixed)) break;
  }
  return estimate;
}
