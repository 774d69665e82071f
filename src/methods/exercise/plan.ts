import { RECORDS } from "../../backends/kernels/catalogue.js";
import { offsetsOf } from "../../backends/kernels/records.js";
import { type DatedTerms, maturityOf } from "../../contracts/dated.js";
import { findSpectra, Spectrum } from "../induction/spectrum.js";
import { addProbe, chanceOf, findTails, reachOf, type Tails, widerOf } from "../induction/tails.js";
import { Probes } from "../probes.js";
import { crowdedEarly, withSecondRegions } from "./drops.js";
import { type Schedule, scheduleOf } from "./schedule.js";
import type { Study } from "./study.js";
import { MOST_TERMS } from "./sweep.js";
import { type PlannedWindow, planWindow, type Shape } from "./window.js";

const ENVELOPE = offsetsOf("Envelope");
const OCTAVES = Math.log2(MOST_TERMS) + 1;
/** The window gets this share of the tolerance. Its bounds count one excursion, so they are taken this many times. */
const WINDOW_SHARE = 0.1;
const EXCURSIONS = 4;

// What rounding costs, in roundoffs of the largest damped value: once, by the root of the dates, and at every date.
// docs/early-exercise.md says how they were measured.
const ROUNDOFFS = { plain: [16, 8, 2], damped: [8, 4, 1] } as const;

/** A study's window, and what its exponent says of the errors on it. */
export class Plan {
  /** Where the study's points are read. */
  readonly points: Float64Array;
  /** At the frequency of each power of two: the envelope of the exponent over a year, and its rounding in roundoffs. */
  private readonly decays: number[] = [];
  private readonly roundings: number[] = [];
  /** Only for a model whose characteristic function may revive. */
  readonly spectrum?: Spectrum;

  constructor(
    readonly study: Study,
    readonly shape: Shape,
    readonly tails: Tails,
    readonly window: PlannedWindow,
  ) {
    this.points = study.points.map((x) => Math.min(Math.max(x, window.least), window.most));
    if (study.put.model.type.definition.envelope) this.spectrum = new Spectrum(study.put, this.frequencyOf(1));
  }

  /** Of one of the study's puts, at a level of dates. */
  scheduleOf(terms: DatedTerms, level: number): Schedule {
    const { isCrowded, paid, put } = this.study;
    const schedule = scheduleOf(isCrowded ? crowdedEarly(terms, put.terms) : terms, level);
    return Math.log(paid) > this.window.lower ? withSecondRegions(schedule) : schedule;
  }

  frequencyOf(terms: number): number {
    return (2 * Math.PI * terms) / this.window.period;
  }

  /** The most that a step of this length leaves of a term, for a number of terms that is a power of two. */
  survival(terms: number, length: number): number {
    return Math.exp(length * (this.decays[Math.log2(terms)] - this.decays[0]));
  }

  /**
   * The times, under this step, at which the model changes its character, as many small jumps do when they stop looking
   * like a diffusion. Each is weighted by the change in the power that the exponent grows with, and they are added up.
   */
  changesWithin(step: number): number {
    const rates = this.decays.map((decay) => this.decays[0] - decay);
    const powerAt = (octave: number): number => Math.log2(rates[octave] / rates[octave - 1]);
    let sum = 0;
    for (let octave = 2; octave + 1 < OCTAVES; octave++) {
      if (rates[octave] * step > 1)
        sum += Math.min(Math.abs(powerAt(octave + 1) - powerAt(octave)), 2) / rates[octave] || 0;
    }
    return sum;
  }

  /** A bound on the chance that any point's spot, before its dividends, falls to so many times their sum. */
  chanceOfFalling(multiple: number): number {
    const { study, tails, window } = this;
    if (!study.put.terms.drops) return 0;
    const level = Math.log(multiple * study.paid);
    return study.put.terms.isCall
      ? chanceOf(tails.up, -level - window.most)
      : chanceOf(tails.down, window.least - level);
  }

  /** Whether a window of the other shape would have a shorter period, and so need fewer terms. */
  isBeatenBy(shape: Shape, share: number): boolean {
    return (windowOf(this.study, this.tails, shape, share)?.period ?? Infinity) < this.window.period;
  }

  /** What rounding may cost a value at x = 0, or its derivative of this order, in roundoffs. */
  roundoffs(terms: number, dates: number, lastStep: number, order: number): number {
    const { damping, growth, lower, steepness } = this.window;
    const maturity = maturityOf(this.study.put.terms);
    const [once, byRoot, byDate] = ROUNDOFFS[damping === 0 ? "plain" : "damped"];
    const peak = Math.min(-Math.expm1(lower), 1 / (1 + 2 * damping));
    let exponent = 0;
    let noisiest = steepness / 4;
    for (let octave = 0, count = 1; count <= terms; octave++, count *= 2) {
      const u = this.frequencyOf(count);
      const surviving = this.survival(count, maturity / 4);
      // An octave of the payoff's spectrum, 1/(πu²), twice over.
      exponent += (surviving * maturity * this.roundings[octave] * u) / (1 + damping ** 2 + u * u) / 2;
      if (this.survival(Math.max(count / 2, 1), lastStep) > 0.1) noisiest = Math.max(noisiest, u / 2);
    }
    const drift = this.tails.up.drift + this.tails.down.drift;
    const own = peak * (once + byRoot * Math.sqrt(dates) + byDate * dates) + exponent + 2 * drift;
    return Math.exp(growth) * own * Math.max(1, noisiest) ** order;
  }

  addProbes(probes: Probes): void {
    for (let octave = 0; octave < OCTAVES; octave++) {
      addProbe(probes, this.study.put, 1, -this.window.damping, this.frequencyOf(2 ** octave));
    }
  }

  takeProbes(results: Float64Array, first: number): void {
    for (let probe = first; probe < first + OCTAVES; probe++) {
      this.decays.push(results[probe * RECORDS.Envelope.length + ENVELOPE.bound]);
      this.roundings.push(Math.sqrt(results[probe * RECORDS.Envelope.length + ENVELOPE.variance]));
    }
  }
}

/** The error that a study's window is planned to add to a measure with this tolerance. */
export const windowErrorOf = (tolerance: number): number => WINDOW_SHARE * tolerance;

function windowOf(study: Study, tails: Tails, shape: Shape, share: number): PlannedWindow | undefined {
  const depths = study.goal.measures.map((measure) => {
    const depth = Math.log((EXCURSIONS * study.leverage) / windowErrorOf(share * study.toleranceOf(measure)));
    // What comes from the ends is about as steep as the bound that holds it.
    return (
      Math.max(depth, 1) +
      measure.order * Math.log(1 + reachOf(tails.down, depth).power + reachOf(tails.up, depth).power)
    );
  });
  const least = study.points.reduce((a, b) => Math.min(a, b));
  const most = study.points.reduce((a, b) => Math.max(a, b));
  const { drops, isCall } = study.put.terms;
  return planWindow(tails, shape, [least, most], Math.max(...depths), drops && { share: study.paid, isCall });
}

/** Plans each study to this share of its tolerances, but for any whose tails have no bound. */
export async function planStudies(studies: readonly Study[], shape: Shape, share: number): Promise<Plan[]> {
  const { planner } = studies[0].goal;
  // A bump may bring a tail that the model lacks, as that of a jump rate from 0 does.
  const puts = studies.map(({ members }) => members[0].stencil.puts);
  const found = await findTails(puts.flat(), planner);
  const plans = studies.flatMap((study, index) => {
    const tails = found.splice(0, puts[index].length).reduce(widerOf);
    const window = windowOf(study, tails, shape, share);
    return window ? [new Plan(study, shape, tails, window)] : [];
  });
  const probes = new Probes();
  for (const plan of plans) plan.addProbes(probes);
  const results = await probes.run("probeEnvelopes", planner);
  for (const [index, plan] of plans.entries()) plan.takeProbes(results, index * OCTAVES);
  await findSpectra(
    plans.flatMap(({ spectrum }) => spectrum ?? []),
    planner,
  );
  return plans;
}
