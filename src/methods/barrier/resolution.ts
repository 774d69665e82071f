// What can be said of a mesh before it is run. docs/barriers.md, "The error estimate", gives the reasons.

import { maturityOf } from "../../contracts/dated.js";
import { groupBy } from "../../math/statistics.js";
import { leverageOf } from "../induction/goal.js";
import { aliasesOf, ringingAt } from "./aliases.js";
import { type Course, courseOf, type Step } from "./course.js";
import type { Leg } from "./leg.js";
import { type Basis, isSeries, type Mesh, meshOf, realsOf, resolutionOf } from "./mesh.js";
import { distanceOf, type Peak, peaksAlong } from "./peaks.js";
import { type Plan, roundoffsOver } from "./plan.js";

/** The last difference is multiplied by this many times the error's share that lies beyond it, and by at least the second. */
const [MARGIN, LEAST_MARGIN] = [3, 1.5];
/** However fast the terms decay, the difference before counts for this much. */
const LEAST_SHRINKAGE = 1 / 12;
/** Within this many radians of the highest frequency, every mesh takes a point to be on the barrier. */
const GRAZING = 4;
const UNSEEN_OCTAVES = 16;
/** What a drop adds to a date's rounding, and to its work for each cell. */
const [DROP_ROUNDOFFS, DROP_WORK] = [8, 600];
/** A date costs at least as much as this many reals, in launches alone. An alias costs this much work at each frequency. */
const [FEWEST_COSTED_REALS, ALIAS_WORK] = [1024, 200];
/** The launches of one date on a GPU. */
const LAUNCH_WORK = 2 ** 13;

/** The steps after the first, with those of about one length counted as one kind. */
function typicalSteps({ steps }: Course): Step[] {
  const alike = groupBy(steps.slice(1), ({ length }) => Math.round(2 * Math.log2(length)));
  return [...alike.values()].map((all) => ({ ...all[0], count: all.reduce((sum, { count }) => sum + count, 0) }));
}

/** A study on a mesh of some size. */
export class Resolution {
  readonly mesh: Mesh;
  /** For the error from the barrier: what the last difference between meshes is multiplied by. */
  readonly margin: number;
  private readonly frequency: number;
  private readonly ripple: number;
  private readonly course: Course;
  /** About what doubling the mesh leaves of the error from the barrier. */
  private readonly fall: number;

  constructor(
    private readonly plan: Plan,
    private readonly basis: Basis,
    size: number,
  ) {
    this.mesh = meshOf(plan.window, basis, size);
    this.frequency = resolutionOf(basis, this.mesh);
    this.ripple = plan.spectrum.rippleFrom(this.frequency);
    this.course = courseOf(plan.study[0].paths[0].terms);
    const steps = plan.window.isBarrier.includes(true) ? typicalSteps(this.course) : [];
    const [seen, ...unseen] = Array.from({ length: UNSEEN_OCTAVES }, (_, octave) =>
      steps.reduce((sum, step) => sum + this.detailAt(this.frequency * 2 ** (octave - 0.5), step), 0),
    );
    // CONV's error is that of its quadrature, whatever the model.
    this.fall = Math.max(unseen[0] / seen || 0, basis.name === "conv" ? 1 / 8 : 0);
    this.margin = Math.max((MARGIN * unseen.reduce((sum, detail) => sum + detail)) / seen || 0, LEAST_MARGIN);
  }

  /** In the units of a back end's limit. */
  get work(): number {
    const { plan, basis, mesh, course } = this;
    const reals = Math.max(realsOf(basis, mesh.size), FEWEST_COSTED_REALS);
    const dates = course.times.length * reals * (Math.log2(mesh.size) + basis.channels - 1);
    const aliasesAt = (index: number): number =>
      isSeries(basis) ? 1 / 8 : aliasesOf(plan, basis, mesh, course, index).aliases;
    const weights = course.steps.reduce((sum, _, index) => sum + ALIAS_WORK * mesh.size * aliasesAt(index), 0);
    const { paths } = plan.study[0];
    return paths.length * (dates + weights + DROP_WORK * mesh.size * (paths[0].terms.drops?.length ?? 0));
  }

  /** What a GPU spends beside that on launches, in the same units. A step that is new needs buffers of its own. */
  get launchWork(): number {
    const { times, steps } = this.course;
    return this.plan.study[0].paths.length * LAUNCH_WORK * (times.length + 2 * steps.length);
  }

  /** Whether it can tell the paths from the window's own ends. */
  get seesClearance(): boolean {
    return !this.isAt(0, this.plan.window.clearance);
  }

  /** What the difference between the coarser two meshes would have shrunk to. A payoff's kink, or a digital's jump, meets the density at maturity. */
  shrinkageOf({ paths, reading }: Leg): number {
    const [{ spectrum }, maturity] = [this.plan, maturityOf(paths[0].terms)];
    const atMaturity =
      spectrum.survival(this.frequency / 2, maturity) / spectrum.survival(this.frequency / 4, maturity);
    return Math.min(Math.max(this.fall, atMaturity / (reading === "cashBelow" ? 1 : 2) || 0, LEAST_SHRINKAGE), 1);
  }

  /** Differences that go on shrinking as they should add up to this many times the last. */
  marginOf(leg: Leg): number {
    const shrinkage = Math.min(this.shrinkageOf(leg), 1 / 2);
    return Math.max(this.margin, (MARGIN * shrinkage) / (1 - shrinkage));
  }

  /** What rounding may cost a leg's readings, in roundoffs. */
  roundoffsOf(leg: Leg): number {
    const { spectrum, window, tails, steepness } = this.plan;
    const { terms, spot } = leg.paths[0];
    const { times, events = [] } = courseOf(terms);
    const maturity = times[times.length - 1];
    let exponent = 0;
    for (const [octave, frequency] of spectrum.frequencies.entries()) {
      if (frequency > this.frequency) break;
      const share = spectrum.survival(frequency, maturity / 4) * Math.min(1, steepness / frequency);
      exponent = Math.max(
        exponent,
        share * maturity * (spectrum.roundings[octave] + frequency * ((tails.up.drift + tails.down.drift) / maturity)),
      );
    }
    // A derivative's density is as large as its highest frequency makes it, until that has decayed.
    const heightOn = (date: number): number =>
      Math.max(Math.min(spectrum.decayedFrom(times[date], 2, 0), this.frequency), steepness / 4, 1);
    const sizeOn = (date: number): number => heightOn(date) ** leg.order;
    let sum = (roundoffsOver(1) + exponent) * sizeOn(0);
    for (let date = 1; date < times.length; date *= 2) {
      sum += (roundoffsOver(Math.min(2 * date, times.length)) - roundoffsOver(date)) * sizeOn(date);
    }
    for (const [date, { drop }] of events.entries()) {
      // The shift is found from logarithms, and its error moves mass from cell to cell.
      const shift = Math.min(drop / spot, 1) * (1 + Math.abs(Math.log(drop / spot)) + Math.abs(this.mesh.origin));
      if (drop > 0) sum += (DROP_ROUNDOFFS + shift * heightOn(date)) * sizeOn(date);
    }
    return Math.exp(window.amplification) * sum * leverageOf(leg);
  }

  /** The mass that is still too narrow for the mesh when it passes a barrier. Every mesh halves it, and so they agree. */
  grazingOf(leg: Leg): number {
    const { window } = this.plan;
    const { times, events } = courseOf(leg.paths[0].terms);
    const levels = window.alive.filter((_, side) => window.isBarrier[side]);
    const watched = levels.length > 0 ? times.length - Number(leg.endsUnwatched) : 0;
    const peaks = this.peaksOf(leg);
    let most = 0;
    for (let date = 0; date < watched; date++) {
      const peak = peaks(date);
      if (peak.mass <= Math.max(most, Number.EPSILON ** 2)) break;
      if (events?.[date].isDate !== false) most = Math.max(most, ...levels.map((level) => this.across(peak, level)));
    }
    return most * this.magnificationOf(leg);
  }

  /** The same at a strike. Unless it is a digital's, the payoff has only a kink, where one peak costs only a Greek. */
  kinkOf(leg: Leg): (index: number) => number {
    const { logStrikes, order, elasticity, paths, reading } = leg;
    if (!logStrikes) return () => 0;
    const peak = this.peaksOf(leg)(courseOf(paths[0].terms).times.length - 1);
    // Jumps of one size leave a comb of peaks, which coarse meshes all take for its smooth outline.
    const inside = this.frequency / 2;
    const comb = this.plan.spectrum.survival(inside, peak.time) * Math.min(this.ripple * peak.time, 1);
    const magnification = this.magnificationOf(leg);
    if (reading) return (index) => magnification * Math.max(comb, this.across(peak, logStrikes[index]));
    const ofComb = (magnification * comb) / (Math.PI * inside);
    const size = peak.mass * (order > 0 ? this.frequency ** (order - 1) : elasticity);
    return (index) => ofComb + (this.isAt(0, distanceOf(peak, logStrikes[index])) ? size : 0);
  }

  /** Of a narrow peak's mass, in a leg's readings. */
  private magnificationOf(leg: Leg): number {
    return this.frequency ** leg.order * leverageOf(leg);
  }

  /** What a peak may put on the wrong side of a level. Only the main peak's place is known, so any other is taken to graze. */
  private across(peak: Peak, level: number): number {
    const distance = distanceOf(peak, level);
    const share = this.isAt(0, distance) ? 1 : ringingAt(distance, this.basis, this.mesh);
    return peak.mass * Math.max(share, Math.min(this.ripple * peak.time, 1));
  }

  private peaksOf({ paths }: Leg): (date: number) => Peak {
    return peaksAlong(paths[0], this.plan.spectrum, this.frequency, this.mesh.cell);
  }

  private isAt(a: number, b: number): boolean {
    return Math.abs(a - b) * this.frequency < GRAZING;
  }

  /** The error from one octave beside a barrier, up to a factor. A step leaves the cut's jump alone, or smooths it away. */
  private detailAt(frequency: number, { length, carry, count }: Step): number {
    const { spectrum } = this.plan;
    const left = spectrum.survival(frequency, length);
    const change = Math.hypot(1 - left, frequency * (length * spectrum.driftAt(frequency) + carry));
    return (count * Math.min(change, left)) / frequency;
  }
}
