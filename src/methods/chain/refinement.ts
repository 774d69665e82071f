// Refines each axis of a leg's grid until the differences along all of them vouch for its values.
// docs/markov-chain.md, "The error estimate", gives the reasons.

import type { Backend } from "../../backends/backend.js";
import { maturityOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";
import type { Estimate, Leg } from "../barrier/leg.js";
import { leverageOf } from "../induction/goal.js";
import type { Chain, Levels } from "./chain.js";
import { type Sample, Samples } from "./samples.js";
import { datesInJob, datesOnChain, exercisesOften } from "./schedule.js";
import { Unseen } from "./unseen.js";

const AXES = ["space", "variance", "dates"] as const;
type Axis = (typeof AXES)[number];
type Resolution = Record<Axis, number>;

/** The last change is multiplied by 2.5, which covers an error that falls by only √2 a level. */
const MARGIN = 2.5;
/** Where a level halves the cells, an error falls by 2 at least. */
const HALVING_MARGIN = 1.25;
/** In case the last change is small by chance, it counts as at least this share of the one before. */
const LEAST_SHRINKAGE: Record<Axis, number> = { space: 1 / 8, variance: 1 / 8, dates: 1 / 4 };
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

export interface Effort {
  backend: Backend;
  /** Of the back end's limit on work. */
  workShare: number;
  isLastResort: boolean;
  afterJob(): Promise<void>;
}

/** Richardson's extrapolant, which removes the error that is proportional to the spacing of the dates. */
function extrapolant(fine: Sample, coarse: Sample | undefined): Sample {
  if (!coarse) return fine;
  const blend = (name: keyof Sample): Float64Array => fine[name].map((value, at) => 2 * value - coarse[name][at]);
  return { values: blend("values"), slopes: blend("slopes"), checks: blend("checks"), readings: fine.readings };
}

export class Refinement {
  private readonly samples: Samples;
  private readonly unseen: Unseen;
  private readonly isAmerican: boolean;

  constructor(
    private readonly leg: Leg,
    private readonly chain: Chain,
    private readonly effort: Effort,
  ) {
    this.samples = new Samples(leg, chain, effort.backend, effort.afterJob);
    this.unseen = new Unseen(leg, chain);
    this.isAmerican = leg.paths[0].terms.isAmerican;
  }

  /** None where no grid is within the limit on work, or where a better precision should be left to try. */
  async run(): Promise<Estimate | undefined> {
    let now = this.first();
    if (!now) return undefined;
    for (;;) {
      if (!this.effort.isLastResort && this.roundingAt(now) > MOST_ROUNDING_SHARE * this.leg.tolerance)
        return undefined;
      const { estimate, wanted } = await this.judge(now);
      const next = this.refined(now, wanted);
      if (!next) return estimate;
      now = next;
    }
  }

  /** Away from the boundary, an American's extrapolant is off by about interest / (4 dates^(3/2)). */
  private first(): Resolution | undefined {
    const { terms } = this.leg.paths[0];
    const interest = Math.abs(accrued(terms.rate, maturityOf(terms)));
    const needed = Math.ceil(Math.log2((interest / (4 * this.leg.tolerance)) ** (2 / 3) / terms.times.length));
    const first = { ...this.chain.first, dates: 0 };
    if (this.isAmerican) first.dates = Math.min(Math.max(needed, FIRST_DATES), MOST_FIRST_DATES);
    while (!this.fits(first) && first.dates > FIRST_DATES) first.dates--;
    while (!this.fits(first) && first.space > COARSER_GRIDS) first.space--;
    return this.fits(first, this.effort.isLastResort ? FIRST_OVERRUN : 1) ? first : undefined;
  }

  private fits(resolution: Resolution, overrun = 1): boolean {
    const { leg, chain, effort } = this;
    const work = chain.workAt(resolution, datesInJob(leg.paths[0].terms, resolution.dates));
    return leg.paths.length * work <= overrun * WORK_UNITS * effort.workShare * effort.backend.limits.inductionWork;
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

  /** For each axis, the values on this grid and on the two coarser ones; and an American's finest two Bermudans. */
  private async series(now: Resolution): Promise<{ byAxis: Partial<Record<Axis, Sample[]>>; bermudans: Sample[] }> {
    const dateLevels = (count: number): number[] =>
      (this.isAmerican ? [0, 1, 2, 3].slice(0, count) : [0]).map((fewer) => now.dates - fewer);
    const bermudans = await this.samples.at(now, dateLevels(4));
    const finest = extrapolant(bermudans[0], bermudans[1]);
    const byAxis: Partial<Record<Axis, Sample[]>> = {};
    if (this.isAmerican) byAxis.dates = [0, 1, 2].map((at) => extrapolant(bermudans[at], bermudans[at + 1]));
    for (const axis of ["space", "variance"] as const satisfies (keyof Levels)[]) {
      if (axis === "variance" && !this.chain.hasLayers) continue;
      byAxis[axis] = [finest];
      for (const fewer of [1, 2]) {
        const [fine, coarse] = await this.samples.at({ ...now, [axis]: now[axis] - fewer }, dateLevels(2));
        byAxis[axis].push(extrapolant(fine, coarse));
      }
    }
    return { byAxis, bermudans };
  }

  /** `wanted` is each axis's largest error, over the room for it, among the values that miss their targets. */
  private async judge(now: Resolution): Promise<{ estimate: Estimate; wanted: Resolution }> {
    const { leg, chain } = this;
    const { byAxis, bermudans } = await this.series(now);
    const [{ values, checks, readings }] = byAxis.space as Sample[];
    const cell = chain.cellAt(now);
    const isSecondOrder = leg.reading === "exercise" && exercisesOften(leg.paths[0].terms);
    const shrinkage = { ...LEAST_SHRINKAGE, ...(isSecondOrder && { space: chain.spaceRatio ** -2 }) };
    const errorAlong = (axis: Axis, at: number): number => {
      const series = byAxis[axis];
      if (!series) return 0;
      const changeIn = (name: keyof Sample, fewer: number): number =>
        Math.abs(series[fewer][name][at] - series[fewer + 1][name][at]);
      // An error that swings with the spot may vanish here by chance, but then its slope does not.
      const [last, earlier] = [0, 1].map((fewer) =>
        Math.hypot(changeIn("values", fewer), cell * changeIn("slopes", fewer)),
      );
      const margin = axis === "space" && chain.spaceRatio >= 2 ? HALVING_MARGIN : MARGIN;
      const seen = margin * Math.max(last, shrinkage[axis] * earlier);
      const gain = leg.gainOf(at, readings, values[at]);
      if (axis === "variance" || gain === 0) return seen;
      if (axis === "space")
        return (
          seen +
          gain *
            this.unseen.inSpace(now, at, (margin * Math.max(changeIn("slopes", 0), changeIn("slopes", 1) / 2)) / gain)
        );
      return (
        seen +
        gain * this.unseen.inDates(now.dates, at, Math.abs(bermudans[0].values[at] - bermudans[1].values[at]) / gain)
      );
    };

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
