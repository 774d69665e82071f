// Inverts a price that is known only to within an error, by secants inside a bracket.

import { atOnce, type Stepwise } from "../../math/stepwise.js";
import type { Estimate } from "./estimate.js";

export interface FoundVol {
  vol: number;
  /** d price / d vol there, to a few percent or better. */
  vega: number;
  /** What the pricer's own error may cost the vol. */
  error: number;
}

/** The secants are taken on a function of the time value that is nearly linear in the vol. */
export interface Straightening {
  of(timeValue: number): number;
  /** At the quote: d time value / d straightened, and d straightened / d ln(time value). */
  pace: number;
  span: number;
}

export interface VolTask {
  priceAt(vol: number, tolerance: number): Estimate;
  floor: number;
  /** The quote, less the floor. */
  timeValue: number;
  largestVol: number;
  straightening: Straightening;
}

/** A miss of this share of the price's error, or of the tolerance, ends the search. */
const CLOSE_ENOUGH = 0.1;
/** Vega's difference is this many errors, but between these shares of the time value. */
const [ERRORS_APART, NEAREST_SHARE, FURTHEST_SHARE] = [40, 1e-4, 0.1];
const MOST_PRICES = 60;

interface Trial extends Estimate {
  vol: number;
  /** The straightened time value, less that of the quote. */
  miss: number;
}

/** The root is nearly linear in the vol even where the spot is about to fall into the exercise region. */
export function byRoot(timeValue: number): Straightening {
  const root = Math.sqrt(timeValue);
  return { of: Math.sqrt, pace: 2 * root, span: root / 2 };
}

export class VolSearch {
  private readonly task: VolTask;
  /** The next vol to try, and the slope of `miss` there. */
  private vol: number;
  private slope: number;

  /** Starts from a guess at the vol and its vega. */
  constructor(task: VolTask, vol: number, vega: number) {
    this.task = task;
    this.vol = vol;
    this.slope = vega / task.straightening.pace;
  }

  private trialAt(vol: number, tolerance: number): Trial {
    const { priceAt, floor, timeValue, straightening } = this.task;
    const { value, error } = priceAt(vol, tolerance);
    return { vol, value, error, miss: straightening.of(Math.max(value - floor, 0)) - straightening.of(timeValue) };
  }

  /** The trial that ends the search, which leaves the vol a step further on. */
  close(tolerance: number): Trial | undefined {
    return atOnce(this.closing(tolerance));
  }

  /** The same, with a step for each price. */
  *closing(tolerance: number): Stepwise<Trial | undefined> {
    const { floor, timeValue, largestVol } = this.task;
    let [low, high] = [0, Infinity];
    let last: Trial | undefined;
    for (let prices = 0; prices < MOST_PRICES; prices++) {
      if (!(this.vol < largestVol)) return undefined;
      const trial = this.trialAt(this.vol, tolerance);
      yield;
      if (trial.miss > 0) high = trial.vol;
      else low = trial.vol;
      // A price at the floor shows no slope, and nor do two that are within their errors.
      const isInformative = trial.value - floor > trial.error;
      if (isInformative && last && Math.abs(trial.value - last.value) > trial.error) {
        this.slope = (trial.miss - last.miss) / (trial.vol - last.vol);
      }
      if (isInformative) last = trial;
      const enough = Math.max(trial.error, CLOSE_ENOUGH * Math.min(tolerance, tolerance * 100 * timeValue));
      if (Math.abs(trial.value - floor - timeValue) <= enough || high - low <= 4 * Number.EPSILON * low) return trial;
      const next = this.stepFrom(trial);
      const isSound = isInformative && next > Math.max(low, trial.vol / 4) && next < Math.min(high, 4 * trial.vol);
      this.vol = isSound ? next : high < Infinity ? (low + high) / 2 : 4 * low;
    }
    return undefined;
  }

  /** Takes one more step, with the slope that the search has. */
  stepFrom({ vol, miss }: Trial): number {
    return vol - miss / this.slope;
  }

  /** Takes one more step, with a slope from a price far enough away for the errors not to matter. */
  finish(trial: Trial, tolerance: number): FoundVol | undefined {
    const { floor, timeValue, straightening } = this.task;
    const share = Math.min(Math.max((ERRORS_APART * trial.error) / timeValue, NEAREST_SHARE), FURTHEST_SHARE);
    const above = this.trialAt(
      trial.vol + Math.min((share * straightening.span) / Math.abs(this.slope), trial.vol / 10),
      tolerance,
    );
    const rise = above.value - trial.value;
    const doubt = trial.error + above.error;
    if (!(rise > 2 * doubt && timeValue > 2 * trial.error)) return undefined;
    const slope = (above.miss - trial.miss) / (above.vol - trial.vol);
    const vega = straightening.pace * slope;
    const missed = Math.abs(trial.value - floor - timeValue);
    const error = (2 * (trial.error + missed * (share + doubt / rise))) / vega;
    return { vol: trial.vol - trial.miss / slope, vega, error };
  }
}
