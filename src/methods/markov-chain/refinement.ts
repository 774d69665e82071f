// Refines each axis of a leg's grid until the differences along all of them vouch for its values.
// docs/markov-chain.md, "The error estimate", gives the reasons.

import type { Backend } from "../../backends/backend.js";
import { maturityOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";
import type { Estimate, Leg } from "../barrier/leg.js";
import type { Budget } from "../budget.js";
import { leverageOf } from "../induction/goal.js";
import type { Chain } from "./chain.js";
import { AXES, type Axis, Changes, type Resolution } from "./changes.js";
import { Samples } from "./samples.js";
import { datesInJob, datesOnChain } from "./schedule.js";

/** About what a level divides an error by. */
const USUAL_GAIN = 3;
/** Changes that have not met their target may not be falling yet. */
const UNSETTLED_MARGIN = 3;
/** Of the tolerance, for the paths that a grid leaves out. */
export const LOST_SHARE = 0.1;
/** A precision that has a better one behind it is not tried if rounding alone takes this share of the target. */
const MOST_ROUNDING_SHARE = 0.6;
/** Leaves room for the rounding of the estimate itself. */
const TARGET_SHARE = 0.98;
/** A multiply-add takes about a quarter as long as a unit of a back end's limit. */
const WORK_UNITS = 4;
/** Along each axis, below the one that gives the values. */
const COARSER_GRIDS = 2;
/** An American's estimate needs four levels of dates. */
const [FIRST_DATES, MOST_FIRST_DATES] = [3, 7];
/** The least grid that has an estimate may take this many times the limit, since the other choice is no price at all. */
const FIRST_OVERRUN = 3;

interface Effort {
  backend: Backend;
  /** Of the back end's limit on work. */
  workShare: number;
  isLastResort: boolean;
  budget: Budget;
  afterJob(): Promise<void>;
}

export class Refinement {
  private readonly changes: Changes;
  private readonly isAmerican: boolean;

  constructor(
    private readonly leg: Leg,
    private readonly chain: Chain,
    private readonly effort: Effort,
  ) {
    this.changes = new Changes(leg, chain, new Samples(leg, chain, effort.backend, effort.afterJob));
    this.isAmerican = leg.paths[0].terms.isAmerican;
  }

  /** None where no grid is within the limit on work, or where a better precision should be left to try. */
  async run(): Promise<Estimate | undefined> {
    const { budget, backend } = this.effort;
    let now = this.first();
    if (!now || this.needsDigits(now) || !budget.begin("chain", this.workAt(now), backend)) return undefined;
    for (;;) {
      const { estimate, wanted } = await this.judge(now);
      const next = this.refined(now, wanted);
      if (next && this.needsDigits(next)) return undefined;
      if (!next || !budget.refine("chain", this.workAt(next), backend)) return estimate;
      now = next;
    }
  }

  private needsDigits(resolution: Resolution): boolean {
    return !this.effort.isLastResort && this.roundingAt(resolution) > MOST_ROUNDING_SHARE * this.leg.tolerance;
  }

  /** Away from the boundary, an American's extrapolant is off by about interest / (4 dates^(3/2)). */
  private first(): Resolution | undefined {
    const { terms } = this.leg.paths[0];
    const interest = Math.abs(accrued(terms.rate, maturityOf(terms)));
    const needed = Math.ceil(Math.log2((interest / (4 * this.leg.tolerance)) ** (2 / 3) / terms.times.length));
    const first = { ...this.chain.first, dates: 0 };
    if (this.isAmerican) first.dates = Math.min(Math.max(needed, FIRST_DATES), MOST_FIRST_DATES);
    const room = this.effort.budget.roomFor("chain", this.effort.backend);
    const isTooCostly = (): boolean => !this.fits(first) || this.workAt(first) > room;
    while (isTooCostly() && first.dates > FIRST_DATES) first.dates--;
    while (isTooCostly() && first.space > COARSER_GRIDS) first.space--;
    return this.fits(first, this.effort.isLastResort ? FIRST_OVERRUN : 1) ? first : undefined;
  }

  private fits(resolution: Resolution, overrun = 1): boolean {
    const { workShare, backend } = this.effort;
    return this.workAt(resolution) <= overrun * WORK_UNITS * workShare * backend.limits.inductionWork;
  }

  private workAt(resolution: Resolution): number {
    const { paths } = this.leg;
    return paths.length * this.chain.workAt(resolution, datesInJob(paths[0].terms, resolution.dates));
  }

  /** Of a reading. A derivative magnifies it by the cell's width, and an extrapolant triples it. */
  private roundingAt(resolution: Resolution): number {
    const { leg, chain } = this;
    const magnified = Math.max(1, 1 / chain.cellAt(resolution)) ** leg.order;
    const roundoffs = chain.roundoffsAt(resolution, datesOnChain(leg.paths[0].terms, resolution.dates));
    const ofLevel = roundoffs * Math.sqrt(magnified) + 4 * magnified;
    return this.effort.backend.roundoff * ofLevel * leverageOf(leg) * (this.isAmerican ? 3 : 1);
  }

  /** The neediest axes, until the others leave room for them; or as many of those as fit. */
  private refined(now: Resolution, wanted: Resolution): Resolution | undefined {
    const axes = AXES.filter((axis) => wanted[axis] > 0).sort((a, b) => wanted[b] - wanted[a]);
    const enough = Math.max(1 - wanted[axes[0]] / USUAL_GAIN, wanted[axes[0]] / USUAL_GAIN);
    let left = 0;
    while (axes.length > 1 && left + wanted[axes[axes.length - 1]] < enough) left += wanted[axes.pop() as Axis];
    for (; axes.length > 0; axes.pop()) {
      const next = { ...now, ...Object.fromEntries(axes.map((axis) => [axis, now[axis] + 1])) };
      if (this.fits(next)) return next;
    }
    return undefined;
  }

  /** `wanted` is each axis's largest error, over the room for it, among the values that miss their targets. */
  private async judge(now: Resolution): Promise<{ estimate: Estimate; wanted: Resolution }> {
    const { leg } = this;
    const { finest, errorAlong } = await this.changes.at(now);
    const { values, checks, readings } = finest;
    const wanted = { space: 0, variance: 0, dates: 0 };
    const ofReading = this.roundingAt(now) + LOST_SHARE * (leg.leastTolerance ?? leg.tolerance);
    const errors = values.map((value, at) => {
      const parts = AXES.map((axis) => errorAlong(axis, at));
      const ofGrid = parts[0] + parts[1] + parts[2];
      const fixed = leg.gainOf(at, readings, value) * ofReading + Math.abs(checks[at]);
      const target = TARGET_SHARE * leg.targetOf(at, value);
      if (ofGrid + fixed <= target) return ofGrid + fixed;
      const room = fixed < 0.8 * target ? target - fixed : fixed;
      for (const [index, axis] of AXES.entries()) {
        // A grid that is unstable gives no number at all.
        if (!(ofGrid <= room))
          wanted[axis] = Math.max(wanted[axis], Number.isNaN(parts[index]) ? Infinity : parts[index] / room);
      }
      return UNSETTLED_MARGIN * ofGrid + fixed;
    });
    return { estimate: { values, errors }, wanted };
  }
}
