// Doubles a study's terms, and an American's dates, until the differences between grids vouch for its values.
// docs/early-exercise.md, "The error estimate", gives the reasons.

import type { Backend } from "../../backends/backend.js";
import { COARSEST_DATES } from "../../contracts/exercise.js";
import { type Plan, windowErrorOf } from "./plan.js";
import type { ReadInduction } from "./readings.js";
import { type Blend, blendedAt, gapBetween, Sample } from "./sample.js";
import { scheduleOf } from "./schedule.js";
import { isConv, MOST_TERMS, nodesOf, type Scheme } from "./sweep.js";

const FEWEST_TERMS = 128;
const MOST_FIRST_TERMS = 2 ** 12;
/** An American's estimate needs four levels of dates. */
const FIRST_LEVEL = 3;
const MOST_FIRST_LEVEL = 7;
/** The last difference is multiplied by at most the first, and by at least the second however fast the terms decay. */
const [MOST_GRID_MARGIN, LEAST_GRID_MARGIN] = [2, 1 / 8];
/** Beside the boundary, the extrapolant's error falls by only √2 a level: what is left is 2.41 times the last change. */
const DATE_MARGIN = 2.5;
/** At best, it falls by this much. */
const BEST_DATE_GAIN = 4;
/** A date costs at least as much as this many nodes, in launches alone. */
const FEWEST_COSTED_NODES = 1024;
/** A trade may ask for ten Greeks, so each gets only this share of the limit. */
const GREEK_SHARE = 1 / 4;
/** Where no grid within the limit could meet the target, only this share of the limit is spent. */
const HOPELESS_SHARE = 1 / 32;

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
  terms: number;
  level = 0;
  private readonly points: Float64Array;
  private readonly isAmerican: boolean;
  private readonly samples = new Map<string, Sample>();
  private unrun: ReadInduction[] = [];

  constructor(
    readonly plan: Plan,
    private readonly effort: Effort,
  ) {
    const { study, window } = plan;
    this.points = study.points.map((x) => Math.min(Math.max(x, window.least), window.most));
    this.isAmerican = study.put.terms.isAmerican;
    this.values = new Float64Array(study.goal.measures.length * this.points.length);
    this.errors = new Float64Array(this.values.length);
    const tolerance = effort.share * Math.min(...study.goal.measures.map((measure) => study.toleranceOf(measure)));
    if (this.isAmerican) this.level = this.firstLevel(tolerance);
    this.terms = FEWEST_TERMS;
    while (
      this.terms < MOST_FIRST_TERMS &&
      this.guessedError() > tolerance &&
      this.work(2 * this.terms, this.level) < this.limit
    )
      this.terms *= 2;
  }

  /** Whether rounding leaves room for some measure to meet its target. */
  get isPromising(): boolean {
    const { study, window } = this.plan;
    const undamping = Math.exp(-window.damping * window.least);
    return study.goal.measures.some(
      (measure) => undamping * this.roundingOf(measure.order) < 0.7 * study.toleranceOf(measure),
    );
  }

  /** Those that the next `judge` needs. */
  inductions(): ReadInduction[] {
    this.blends();
    return this.unrun.splice(0);
  }

  /** Fills the values and errors. Returns whether another round is worth running. */
  judge(): boolean {
    const { grid, dates } = this.estimate();
    const terms = grid > 1 && 4 * grid >= dates ? 2 * this.terms : this.terms;
    const level = dates > 1 && 4 * dates >= grid ? this.level + 1 : this.level;
    const work = this.work(terms, level);
    // Doubling the work never gains much more than this from the dates, nor from terms that do not decay.
    const needed = work * Math.max(dates / BEST_DATE_GAIN, this.lastDecay() > 0.5 ? Math.sqrt(grid) / 2 : 1);
    const limit = needed > 4 * this.limit ? HOPELESS_SHARE * this.limit : this.limit;
    if ((terms === this.terms && level === this.level) || terms > MOST_TERMS || work > limit) return false;
    [this.terms, this.level] = [terms, level];
    return true;
  }

  private get limit(): number {
    const isPrice = !this.plan.study.goal.measures[0].ledger.quantity.derived;
    return this.effort.backend.limits.inductionWork * (isPrice ? 1 : GREEK_SHARE);
  }

  private get dates(): number {
    return scheduleOf(this.plan.study.put.terms, this.level).steps.length;
  }

  /** It leaves the most of a high frequency. */
  private shortestStep(): number {
    let shortest = Infinity;
    for (const { stencil } of this.plan.study.members) {
      for (const { length } of scheduleOf(stencil.puts[0].terms, this.level).steps)
        shortest = Math.min(shortest, length);
    }
    return shortest;
  }

  /** Away from the boundary, an extrapolant is off by about interest / (10 dates^(3/2)). */
  private firstLevel(tolerance: number): number {
    const { terms } = this.plan.study.put;
    const interest = scheduleOf(terms, 0).steps.reduce((sum, step) => sum + Math.max(step.interest, step.carry, 0), 0);
    const wanted = Math.ceil(
      Math.log2((interest / (10 * tolerance)) ** (2 / 3) / Math.max(terms.times.length, COARSEST_DATES)),
    );
    return Math.min(Math.max(wanted, FIRST_LEVEL), MOST_FIRST_LEVEL);
  }

  /** Each date leaves a kink, whose spectrum falls as the square of the frequency. */
  private guessedError(): number {
    const { plan, terms } = this;
    const frequency = plan.frequencyOf(terms / 2);
    const survival = isConv(this.effort.scheme)
      ? Math.min(1, 300 / terms)
      : plan.survival(terms / 2, this.shortestStep());
    return (this.gridMargin() * 0.1 * plan.window.steepness * survival) / frequency ** 2;
  }

  private work(terms: number, level: number): number {
    const { put, members } = this.plan.study;
    const nodes = Math.max(nodesOf(this.effort.scheme, terms), FEWEST_COSTED_NODES);
    const dates = this.dates * 2 ** (level - this.level) * (put.terms.isAmerican ? 2 : 1);
    return members[0].stencil.puts.length * dates * nodes * Math.log2(nodes);
  }

  /** What a step leaves of the middle grid's last term, beside the coarse grid's. CONV's error is that of its quadrature. */
  private lastDecay(): number {
    if (isConv(this.effort.scheme)) return 1;
    const step = this.shortestStep();
    return Math.min(1, this.plan.survival(this.terms / 2, step) / this.plan.survival(this.terms / 4, step)) || 0;
  }

  private gridMargin(): number {
    return Math.min(Math.max(MOST_GRID_MARGIN * this.lastDecay(), LEAST_GRID_MARGIN), MOST_GRID_MARGIN);
  }

  private roundingOf(order: number): number {
    const { plan, effort } = this;
    const lastStep = Math.min(
      ...plan.study.members.map(
        ({ stencil }) => (scheduleOf(stencil.puts[0].terms, this.level).steps.at(-1) as { length: number }).length,
      ),
    );
    const roundoffs = plan.roundoffs(this.terms, this.dates, lastStep, order);
    return effort.backend.roundoff * roundoffs * plan.study.leverage * (this.isAmerican ? 3 : 1);
  }

  /** Where two boundaries meet, a region may fit between two nodes of every grid. It gains the cube of its width. */
  private unseenRegion(order: number): number {
    const { study, window } = this.plan;
    const hasTwoEnds = study.members[0].stencil.puts.some(({ terms }) =>
      scheduleOf(terms, this.level).steps.some(({ isBounded }) => isBounded),
    );
    const cell = window.period / nodesOf(this.effort.scheme, this.terms);
    // The gain's curvature and the density are both about 1 over the deviation, which is 5 over the steepness.
    return hasTwoEnds ? (study.leverage * cell ** 3 * (window.steepness / 5) ** (2 + order)) / 12 : 0;
  }

  private sample(terms: number, level: number): Sample {
    const key = `${terms} ${level}`;
    let sample = this.samples.get(key);
    if (!sample) {
      sample = new Sample(this.plan.study, this.plan.window, this.points, terms, (own) => scheduleOf(own, level));
      this.samples.set(key, sample);
      this.unrun.push(...sample.inductions.splice(0));
    }
    return sample;
  }

  /** An American's is Richardson's extrapolant, which removes the error that is proportional to the spacing. */
  private blend(terms: number, level: number): Blend {
    if (!this.isAmerican) return [[1, this.sample(terms, level)]];
    return [
      [2, this.sample(terms, level)],
      [-1, this.sample(terms, level - 1)],
    ];
  }

  private blends(): { byTerms: Blend[]; byDates: Blend[] } {
    const { terms, level } = this;
    return {
      byTerms: [1, 2, 4].map((part) => this.blend(terms / part, level)),
      byDates: this.isAmerican ? [0, 1, 2].map((fewer) => this.blend(terms, level - fewer)) : [],
    };
  }

  private estimate(): Shortfall {
    const { study, window } = this.plan;
    const { byTerms, byDates } = this.blends();
    const [gridMargin, decay] = [this.gridMargin(), this.lastDecay()];
    const worst: Shortfall = { grid: 0, dates: 0 };
    for (const [index, measure] of study.goal.measures.entries()) {
      const tolerance = this.effort.share * study.toleranceOf(measure);
      const [rounding, unseen] = [this.roundingOf(measure.order), this.unseenRegion(measure.order)];
      for (const [point, x] of this.points.entries()) {
        const at = index * this.points.length + point;
        const grid =
          unseen +
          gridMargin *
            Math.max(gapBetween(byTerms[0], byTerms[1], at), (decay / 3) * gapBetween(byTerms[1], byTerms[2], at));
        const dates = !this.isAmerican
          ? 0
          : DATE_MARGIN *
            Math.max(gapBetween(byDates[0], byDates[1], at), gapBetween(byDates[1], byDates[2], at) / BEST_DATE_GAIN);
        const fixed =
          rounding * Math.exp(-window.damping * x) +
          windowErrorOf(tolerance) +
          Math.abs(blendedAt(byTerms[0], at, "checks"));
        this.values[at] = blendedAt(byTerms[0], at);
        this.errors[at] = grid + dates + fixed;

        const target =
          0.98 *
          (tolerance * Math.exp(Math.max(study.points[point], 0)) +
            this.effort.share * measure.ledger.quantity.ownShare * Math.abs(this.values[at]));
        const isReachable = fixed < 0.8 * target;
        if (this.errors[at] <= target || !(isReachable || this.effort.isLastResort)) continue;
        const room = isReachable ? (target - fixed) / (this.isAmerican ? 2 : 1) : 2 * fixed;
        worst.grid = Math.max(worst.grid, grid / room);
        worst.dates = Math.max(worst.dates, dates / room);
      }
    }
    return worst;
  }
}
