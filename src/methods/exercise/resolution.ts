// What can be said of a grid before it is run. docs/early-exercise.md, "The error estimate", gives the reasons.

import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { maturityOf } from "../../contracts/dated.js";
import { COARSEST_DATES } from "../../contracts/exercise.js";
import type { Plan } from "./plan.js";
import { type Step, scheduleOf } from "./schedule.js";
import { isConv, nodesOf, type Scheme, workOf } from "./sweep.js";

const [FEWEST_TERMS, MOST_FIRST_TERMS] = [2 ** 7, 2 ** 12];
/** An American's estimate needs four levels of dates. */
const [FIRST_LEVEL, MOST_FIRST_LEVEL] = [3, 7];
/** The last difference is multiplied by at most the first, and by at least the second however fast the terms decay. */
const [MOST_MARGIN, LEAST_MARGIN] = [2, 1 / 8];
/** A date costs at least as much as this many nodes, in launches alone. */
const FEWEST_COSTED_NODES = 1024;
/** A window's steepness is about this many over the deviation at maturity. */
const DEVIATIONS = 5;
/** The search takes a region narrower than this for a ripple. */
const UNSEEN_CELLS = 9;
/** Jumps of one size, at a rate λ, make changes of about 3/λ in all, and mislead as a spacing of up to 1/λ would. This is twice that. */
const CHANGE_SHARE = 0.75;
/** Beyond these many terms, CONV's corrected quadrature gains on a bare kink. */
const CONV_TERMS = 300;

/** Under so many times a dividend, its drop stretches values past what the nodes hold. That is felt from this chance on. */
const [STRETCHED_BELOW, RARE_STRETCH] = [4, 1e-6];

/** A study with so many terms and, for an American, at a level of dates. */
export class Resolution {
  /** What the shortest step leaves of a term, beside one of half its frequency, at the top of the finer two grids. */
  readonly decay: number;
  /** What the last difference between grids is multiplied by. */
  readonly margin: number;
  private readonly schedules: (readonly Step[])[];
  private readonly shortestStep: number;

  constructor(
    private readonly plan: Plan,
    private readonly scheme: Scheme,
    readonly terms: number,
    readonly level: number,
  ) {
    this.schedules = plan.study.members.map(({ stencil }) => plan.scheduleOf(stencil.puts[0].terms, level).steps);
    this.shortestStep = Math.min(
      ...this.schedules.map((steps) =>
        steps.reduce((least, { length }) => Math.min(least, length || Infinity), Infinity),
      ),
    );
    const decayAt = (count: number): number =>
      plan.survival(count, this.shortestStep) / plan.survival(count / 2, this.shortestStep) || 0;
    // CONV's error is that of its quadrature, whatever the model. So is that of a drop which takes much of the
    // spot, and of a second search, which meets the first one's ripples.
    const isStretched = plan.chanceOfFalling(STRETCHED_BELOW) > RARE_STRETCH;
    const searchesTwice = this.schedules[0].some(({ search }) => search === KERNEL_INTEGERS.UPWARD_SEARCH);
    this.decay =
      isConv(scheme) || isStretched || searchesTwice ? 1 : Math.min(1, Math.max(decayAt(terms / 2), decayAt(terms)));
    this.margin = Math.max(MOST_MARGIN * this.decay, LEAST_MARGIN);
  }

  /** The first to try. It need not be right, only near enough to save rounds. */
  static first(plan: Plan, scheme: Scheme, tolerance: number, mostWork: number): Resolution {
    let first = new Resolution(plan, scheme, FEWEST_TERMS, firstLevel(plan, tolerance));
    while (
      first.terms < MOST_FIRST_TERMS &&
      first.guessedError() > tolerance &&
      first.workAt(2 * first.terms, first.level) < mostWork
    ) {
      first = first.at(2 * first.terms, first.level);
    }
    return first;
  }

  at(terms: number, level: number): Resolution {
    return new Resolution(this.plan, this.scheme, terms, level);
  }

  /** Of a round at another resolution, in the units of a back end's limit. */
  workAt(terms: number, level: number): number {
    const { isLimit, members } = this.plan.study;
    const nodes = Math.max(nodesOf(this.scheme, terms), FEWEST_COSTED_NODES);
    const dates = this.dates * 2 ** (level - this.level) * (isLimit ? 2 : 1);
    return members[0].stencil.puts.length * workOf(nodes, dates);
  }

  /** What rounding may cost a measure of this order at x = 0. An American's extrapolation triples it. */
  roundoffs(order: number): number {
    const { study } = this.plan;
    const lastStep = Math.min(...this.schedules.map((steps) => steps[steps.length - 1].length));
    return this.plan.roundoffs(this.terms, this.dates, lastStep, order) * study.leverage * (study.isLimit ? 3 : 1);
  }

  /**
   * Bermudans head for the American of the model as it looks over a step. Where it looks otherwise over a shorter time,
   * they miss by about this share of the last one's gain, and no difference shows it.
   */
  get misleadingShare(): number {
    const spacing = maturityOf(this.plan.study.put.terms) / COARSEST_DATES / 2 ** this.level;
    return (CHANGE_SHARE * this.plan.changesWithin(spacing)) / spacing;
  }

  /** What every grid may miss alike, in a measure of this order. */
  unseen(order: number): number {
    return this.narrowRegion(order) + this.ruinKink(order) + this.comb(order);
  }

  /** Where two boundaries meet, a region may be too narrow for every grid. It gains the cube of its width. */
  private narrowRegion(order: number): number {
    const { study, window } = this.plan;
    const steps = study.members[0].stencil.puts.flatMap(({ terms }) => this.plan.scheduleOf(terms, this.level).steps);
    if (!steps.some(({ isBounded }) => isBounded)) return 0;
    const width = (UNSEEN_CELLS * window.period) / nodesOf(this.scheme, this.terms);
    // The gain's curvature and the density are both about 1 over the deviation.
    return (study.leverage * width ** 3 * (window.steepness / DEVIATIONS) ** (2 + order)) / 12;
  }

  /** A dividend that takes the whole spot leaves a kink between two nodes, as steep as the dividend. */
  private ruinKink(order: number): number {
    const { study, window } = this.plan;
    const cell = window.period / nodesOf(this.scheme, this.terms);
    const density = (this.plan.chanceOfFalling(1) * window.steepness) / DEVIATIONS;
    return (study.leverage * Math.min(study.paid, 1) * cell ** 2 * density * window.steepness ** order) / 12;
  }

  /** Jumps of one size leave a comb of peaks. Its teeth meet a kink's terms, which fall as the square of the frequency. */
  private comb(order: number): number {
    const { study, window, spectrum } = this.plan;
    const [frequency, maturity] = [this.plan.frequencyOf(this.terms), maturityOf(study.put.terms)];
    const share = Math.min((spectrum?.rippleFrom(frequency) ?? 0) * maturity, 1);
    const density = (share * this.plan.survival(this.terms, maturity / 2) * window.steepness) / DEVIATIONS / 2;
    return (study.leverage * density * Math.PI ** 2 * frequency ** (order - 2)) / 3;
  }

  private get dates(): number {
    return Math.max(...this.schedules.map(({ length }) => length));
  }

  /** Each date leaves a kink, whose spectrum falls as the square of the frequency. */
  private guessedError(): number {
    const { plan, terms } = this;
    const survival = isConv(this.scheme)
      ? Math.min(1, CONV_TERMS / terms)
      : plan.survival(terms / 2, this.shortestStep);
    const density = plan.window.steepness / DEVIATIONS / 2;
    return (this.margin * density * survival) / plan.frequencyOf(terms / 2) ** 2;
  }
}

/** Away from the boundary, an extrapolant is off by about interest / (10 dates^(3/2)). */
function firstLevel({ study }: Plan, tolerance: number): number {
  const { terms } = study.put;
  if (!study.isLimit) return 0;
  const interest = scheduleOf(terms, 0).steps.reduce((sum, step) => sum + Math.max(step.interest, step.carry, 0), 0);
  const dates = (interest / (10 * tolerance)) ** (2 / 3);
  const level = Math.ceil(Math.log2(dates / Math.max(terms.times.length, COARSEST_DATES)));
  return Math.min(Math.max(level, FIRST_LEVEL), MOST_FIRST_LEVEL);
}
