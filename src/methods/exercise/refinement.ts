// Doubles a study's terms, and an American's dates, until the differences between grids vouch for its values.
// docs/early-exercise.md, "The error estimate", gives the reasons.

import type { Backend } from "../../backends/backend.js";
import { type Plan, windowErrorOf } from "./plan.js";
import type { ReadInduction } from "./readings.js";
import { Resolution } from "./resolution.js";
import { type Blend, blendedAt, checkAt, gapBetween, Sample, type SignalName } from "./sample.js";
import { MOST_TERMS, type Scheme } from "./sweep.js";

/** Beside the boundary, the extrapolant's error falls by only √2 a level: what is left is 2.41 times the last change. */
const DATE_MARGIN = 2.5;
/** At best, it falls by this much. */
const BEST_DATE_GAIN = 4;
/** With no decay, doubling the terms divides the error by about this. */
const PLAIN_TERM_GAIN = 3;
/** A precision that has a better one behind it is not tried if rounding alone takes this share of the target. */
const MOST_ROUNDING_SHARE = 0.7;
/** Leaves room for the rounding of the estimate itself. */
const TARGET_SHARE = 0.98;
/** A trade may ask for ten Greeks, so each gets only this share of the limit. */
const GREEK_SHARE = 1 / 4;
/** Where no grid within the limit could meet the target, only this share of the limit is spent. */
const HOPELESS_SHARE = 1 / 32;

/** The first round also runs the two coarser grids, and their dates cost nearly as much. */
const FIRST_ROUND = 2;
/** On a GPU its launches alone take as long as this many of the smallest grid, as measured on lavapipe. */
const FIRST_GRIDS = 4;

export interface Effort {
  backend: Backend;
  scheme: Scheme;
  /** Of each measure's tolerance. */
  share: number;
  /** Nothing better follows, so it goes on even where rounding alone misses the target. */
  isLastResort: boolean;
}

/** How far each kind of error is from what it may be, at the worst point. Above 1, it must fall. */
interface Shortfall {
  grid: number;
  dates: number;
}

export class Refinement {
  /** As a sample's. */
  readonly values: Float64Array;
  readonly errors: Float64Array;
  resolution: Resolution;
  private readonly samples = new Map<string, Sample>();
  private unrun: ReadInduction[] = [];

  constructor(
    readonly plan: Plan,
    private readonly effort: Effort,
  ) {
    const { study, points } = plan;
    this.values = new Float64Array(study.goal.measures.length * points.length);
    this.errors = new Float64Array(this.values.length);
    const tolerance = effort.share * Math.min(...study.goal.measures.map((measure) => study.toleranceOf(measure)));
    const room = study.budget.roomFor("induction", effort.backend) / FIRST_ROUND;
    this.resolution = Resolution.first(plan, effort.scheme, tolerance, Math.min(this.limit, room));
  }

  /** Whether rounding leaves room for some measure to meet its target. */
  get isPromising(): boolean {
    const { study, window } = this.plan;
    const undamping = Math.exp(-window.damping * window.least);
    return study.goal.measures.some(
      (measure) => undamping * this.roundingOf(measure.order) < MOST_ROUNDING_SHARE * study.toleranceOf(measure),
    );
  }

  /** Pays for the first round, if its trades can. */
  begin(): boolean {
    const { resolution: first, plan, effort } = this;
    const launching = effort.backend.name === "gpu" ? FIRST_GRIDS * first.workAt(1, first.level) : 0;
    const work = Math.max(FIRST_ROUND * first.workAt(first.terms, first.level), launching);
    return plan.study.budget.begin("induction", work, effort.backend);
  }

  /** Those that the next `judge` needs. */
  inductions(): ReadInduction[] {
    this.blends();
    return this.unrun.splice(0);
  }

  /** Fills the values and errors. Returns whether another round is worth running. */
  judge(): boolean {
    const { grid, dates } = this.estimate();
    const now = this.resolution;
    // Each grows if it must, unless the other's error hides it.
    const terms = grid > 1 && 4 * grid >= dates ? 2 * now.terms : now.terms;
    const level = dates > 1 && 4 * dates >= grid ? now.level + 1 : now.level;
    const work = now.workAt(terms, level);
    // Doubling the work never gains much more than this from the dates, nor from terms that do not decay.
    const needed = work * Math.max(dates / BEST_DATE_GAIN, now.decay > 0.5 ? Math.sqrt(grid) / 2 : 1);
    const limit = needed > 4 * this.limit ? HOPELESS_SHARE * this.limit : this.limit;
    if ((terms === now.terms && level === now.level) || terms > MOST_TERMS || work > limit) return false;
    if (!this.plan.study.budget.refine("induction", work, this.effort.backend)) return false;
    this.resolution = now.at(terms, level);
    return true;
  }

  private get limit(): number {
    const isPrice = !this.plan.study.goal.measures[0].ledger.quantity.derived;
    return this.effort.backend.limits.inductionWork * (isPrice ? 1 : GREEK_SHARE);
  }

  private roundingOf(order: number): number {
    return this.effort.backend.roundoff * this.resolution.roundoffs(order);
  }

  private sample(terms: number, level: number): Sample {
    const key = `${terms} ${level}`;
    let sample = this.samples.get(key);
    if (!sample) {
      const { study, window, points } = this.plan;
      sample = new Sample(study, window, points, terms, (own) => this.plan.scheduleOf(own, level));
      this.samples.set(key, sample);
      this.unrun.push(...sample.inductions.splice(0));
    }
    return sample;
  }

  /** An American's is Richardson's extrapolant, which removes the error that is proportional to the spacing. */
  private blend(terms: number, level: number): Blend {
    if (!this.plan.study.isLimit) return [[1, this.sample(terms, level)]];
    return [
      [2, this.sample(terms, level)],
      [-1, this.sample(terms, level - 1)],
    ];
  }

  private blends(): { byTerms: Blend[]; byDates: Blend[] } {
    const { terms, level } = this.resolution;
    return {
      byTerms: [1, 2, 4].map((part) => this.blend(terms / part, level)),
      byDates: this.plan.study.isLimit ? [0, 1, 2].map((fewer) => this.blend(terms, level - fewer)) : [],
    };
  }

  private estimate(): Shortfall {
    const { study, window, points } = this.plan;
    const { share, isLastResort } = this.effort;
    const { margin, decay } = this.resolution;
    const { byTerms, byDates } = this.blends();
    const datesErrorAt = study.isLimit ? datesErrorOf(byDates, this.resolution.misleadingShare) : () => 0;
    const [shrinkage, isBumped] = [decay / PLAIN_TERM_GAIN, study.members[0].stencil.puts.length > 1];
    const worst: Shortfall = { grid: 0, dates: 0 };
    let at = 0;
    for (const measure of study.goal.measures) {
      const [tolerance, ownShare] = [share * study.toleranceOf(measure), share * measure.ledger.quantity.ownShare];
      const [rounding, unseen] = [this.roundingOf(measure.order), this.resolution.unseen(measure.order)];
      for (let point = 0; point < points.length; point++, at++) {
        // Detail finer than every grid is missing from all their differences in a parameter, but shows in the value itself.
        const unresolved = isBumped ? lastChange(byTerms, at, shrinkage, "undifferenced") : 0;
        const grid = unseen + margin * Math.max(lastChange(byTerms, at, shrinkage), unresolved);
        const dates = datesErrorAt(at);
        const undamping = Math.exp(-window.damping * points[point]);
        const fixed = rounding * undamping + windowErrorOf(tolerance) + checkAt(byTerms[0], at);
        this.values[at] = blendedAt(byTerms[0], at);
        this.errors[at] = grid + dates + fixed;

        const scale = Math.exp(Math.max(study.points[point], 0));
        const target = TARGET_SHARE * (tolerance * scale + ownShare * Math.abs(this.values[at]));
        const isReachable = fixed < 0.8 * target;
        if (this.errors[at] <= target || !(isReachable || isLastResort)) continue;
        const room = isReachable ? (target - fixed) / (study.isLimit ? 2 : 1) : 2 * fixed;
        worst.grid = Math.max(worst.grid, grid / room);
        worst.dates = Math.max(worst.dates, dates / room);
      }
    }
    return worst;
  }
}

/** The gap between the finest two of three, or what the gap before would have shrunk to, in case the last is small by chance. */
function lastChange(
  finestFirst: readonly Blend[],
  at: number,
  shrinkage: number,
  name: SignalName = "measured",
): number {
  return Math.max(
    gapBetween(finestFirst[0], finestFirst[1], at, name),
    shrinkage * gapBetween(finestFirst[1], finestFirst[2], at, name),
  );
}

function datesErrorOf(extrapolants: readonly Blend[], misleadingShare: number): (at: number) => number {
  const [finest, coarser] = extrapolants[0].map(([, sample]): Blend => [[1, sample]]);
  return (at) =>
    DATE_MARGIN * lastChange(extrapolants, at, 1 / BEST_DATE_GAIN) +
    misleadingShare * gapBetween(finest, coarser, at, "measured");
}
