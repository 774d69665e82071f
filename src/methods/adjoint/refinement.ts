// Refines the series until the expansion's values stop changing. That says nothing of how near they are to the truth.

import type { Backend } from "../../backends/backend.js";
import { Budget } from "../budget.js";
import { gridTermsOf } from "../exercise/sweep.js";
import { leverageOf } from "../induction/goal.js";
import { readAtMaturity } from "./at-maturity.js";
import { readBermudans, workOf } from "./bermudan.js";
import type { Expansion, Grid, Scheme, Trial } from "./expansion.js";
import { type Plan, SERIES_SHARE } from "./plan.js";
import { areAlike } from "./tables.js";

export const MOST_EXPANSION_TERMS: number = 2 ** 16;
/** With no diffusion a series may diverge, so it is given only a few doublings, and a share of the limit on work. */
const [MOST_DOUBLINGS, WORK_SHARE] = [4, 1 / 16];
const FEWEST_TERMS = 32;
/** Of expanding one step at one frequency, over the fourth power of the order. */
const TABLE_WORK = 1.5;
/** Each doubling of the terms widens the window this much, so that one comparison tests both. */
const WIDENING = 1.2;

/** About how many roundoffs of the scale a value is off by, as measured in f32. The last part is Cauchy's formula's. */
function roundoffsOf({ steps, model }: Expansion, order: number): number {
  return 8 + 1.5 * steps.length + Math.abs(model.power) ** order / 2;
}

interface Means {
  scheme: Scheme;
  /** What the caller fixed of the grid. */
  fixed: { N?: number; L?: number };
  backend: Backend;
  afterJob(): Promise<void>;
}

export class Refinement {
  /** For each measure, a value at each strike. */
  values: Float64Array[] = [];
  trials: Trial[] = [];
  /** Whether more digits would leave the values as they are, as far as the tolerance can tell. */
  readonly isPrecise: boolean;
  private readonly target: number;
  private readonly mostTerms: number;

  constructor(
    readonly plan: Plan,
    private readonly means: Means,
  ) {
    const { study, expansions, grid } = plan;
    const { scheme, fixed, backend } = means;
    const dates = expansions[0].steps.length;
    const rounding = roundoffsOf(expansions[0], scheme.order) * backend.roundoff * leverageOf(study.stencil);
    this.isPrecise = rounding < 2 * SERIES_SHARE * study.tolerance;
    this.target = Math.max(SERIES_SHARE * study.tolerance, rounding);
    let most = Math.min(grid.terms * 2 ** MOST_DOUBLINGS, MOST_EXPANSION_TERMS);
    while (most > FEWEST_TERMS && workOf(most, dates, scheme) > WORK_SHARE * backend.limits.inductionWork) most /= 2;
    this.mostTerms = fixed.N ?? most;
    this.moveTo({ ...grid, terms: fixed.N ?? Math.min(grid.terms, most) });
  }

  /** Pays for a round with so many terms, if its trades can. Each strike has a share of its own. */
  affords(round: "begin" | "refine", terms: number = this.trials[0].grid.terms): boolean {
    const { study, expansions } = this.plan;
    const { scheme, backend } = this.means;
    const [{ steps }] = expansions;
    const dates = steps.length;
    const ofTables =
      TABLE_WORK *
      steps.filter((step, date) => date === 0 || !areAlike(steps[date - 1], step)).length *
      gridTermsOf(terms) *
      (scheme.order + 1) ** 4;
    const work = expansions.length * (workOf(terms, dates, scheme) + ofTables);
    return Budget.of([study.slice])[round]("expansion", work, backend);
  }

  /** Takes the trials' values, and says whether finer ones are to follow. */
  judge(): boolean {
    const { study } = this.plan;
    const [before, { lower, width, terms }] = [this.values, this.trials[0].grid];
    this.values = study.valuesOf(this.trials);
    if (terms >= this.mostTerms) return false;
    if (before.length > 0 && !(study.gapBetween(before, this.values) > this.target)) return false;
    if (!this.affords("refine", 2 * terms)) return false;
    const growth = this.means.fixed.L === undefined ? WIDENING : 1;
    this.moveTo({ lower: growth * lower, width: growth * width, terms: 2 * terms });
    return true;
  }

  private moveTo(grid: Grid): void {
    this.trials = this.plan.expansions.map((expansion) => ({
      expansion,
      grid,
      values: new Float64Array(expansion.derivatives.length * expansion.strikes.length),
    }));
  }
}

async function readTrials(
  all: readonly Trial[],
  isDigital: boolean,
  { scheme, backend, afterJob }: Means,
): Promise<void> {
  const bySize = new Map<string, Trial[]>();
  for (const trial of all) {
    const size = `${gridTermsOf(trial.grid.terms)} ${trial.expansion.steps.length}`;
    if (!bySize.get(size)?.push(trial)) bySize.set(size, [trial]);
  }
  for (const trials of bySize.values()) {
    if (trials[0].expansion.steps.length > 1) await readBermudans(trials, scheme, backend, afterJob);
    else await readAtMaturity(trials, scheme.order, isDigital, backend, afterJob);
  }
}

/** Leaves out any plan whose trades cannot pay for it. */
export async function refine(plans: readonly Plan[], means: Means): Promise<Refinement[]> {
  const all = plans.map((plan) => new Refinement(plan, means)).filter((refinement) => refinement.affords("begin"));
  for (let open = all; open.length > 0; open = open.filter((refinement) => refinement.judge())) {
    const trials = open.flatMap((refinement) => refinement.trials);
    await readTrials(trials, plans[0].study.isDigital, means);
  }
  return all;
}
