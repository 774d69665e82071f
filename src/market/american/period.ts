// The life of a put of strike 1, cut where a forward rate changes. Times run back from expiry.

import { forwardRate, type Rate } from "../curve.js";

export interface PutTerms {
  sigma: number;
  maturity: number;
  rate: Rate;
  dividendYield: Rate;
}

/** Keeps the clock's formulas clear of 0/0. */
const SLOWEST_SETTLING = 1e-3;

/** A stretch of flat rates, with the scales on which the exercise boundary moves in it. */
export class Period {
  readonly sigma: number;
  readonly length: number;
  readonly rate: number;
  readonly dividendYield: number;
  /** Of the log spot. */
  readonly drift: number;
  /** min(1, r/q), above which exercise earns nothing, and its log. */
  readonly top: number;
  readonly logTop: number;
  /** The boundary nears the perpetual put's about as exp(−settling × time). */
  readonly settling: number;

  constructor(sigma: number, length: number, rate: number, dividendYield: number) {
    this.sigma = sigma;
    this.length = length;
    this.rate = rate;
    this.dividendYield = dividendYield;
    this.drift = rate - dividendYield - (sigma * sigma) / 2;
    this.top = dividendYield > rate && rate > 0 ? rate / dividendYield : 1;
    this.logTop = Math.log(this.top);
    this.settling = Math.max(rate + (this.drift / sigma) ** 2 / 2, SLOWEST_SETTLING / length);
  }

  /** Runs like time until the boundary has settled, and like its logarithm after. */
  clockAt(time: number): number {
    return Math.log1p(this.settling * time);
  }

  timeAt(clock: number): number {
    return Math.expm1(clock) / this.settling;
  }

  /** About how far the log boundary moves: σ√time at first, and no further once it has settled. */
  reachAt(time: number): number {
    return this.sigma * Math.sqrt(time / (1 + this.settling * time));
  }

  /** r − qS: what exercise earns a year, at the spot that is `depth` below the top in logs. */
  gainAt(depth: number): number {
    const { rate, dividendYield, top } = this;
    if (dividendYield <= 0) return rate - dividendYield * Math.exp(-depth);
    return Math.max(rate - dividendYield, 0) - dividendYield * top * Math.expm1(-depth);
  }
}

/** Whether r − qS is above 0 at any spot in the money. */
export function rewardsExercise({ rate, dividendYield }: Period): boolean {
  return rate > Math.min(dividendYield, 0);
}

/** With a rate below 0, a spot near 0 is worth holding, and the region has a second boundary. */
export function hasOneBoundary(period: Period): boolean {
  return rewardsExercise(period) && period.rate >= 0;
}

/** Two forwards that rounding alone tells apart. */
function isSame(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-13 * Math.abs(a);
}

/** The last period first. */
export function periodsOf({ sigma, maturity, rate, dividendYield }: PutTerms): Period[] {
  if (typeof rate === "number" && typeof dividendYield === "number") {
    return [new Period(sigma, maturity, rate, dividendYield)];
  }
  const curves = [rate, dividendYield];
  const pillars = curves.flatMap((curve) => (typeof curve === "number" ? [] : curve.times));
  const times = [...new Set([maturity, ...pillars.filter((time) => time > 0 && time < maturity)])].sort(
    (a, b) => b - a,
  );
  const ends = times.filter(
    (time, i) =>
      i === 0 || !curves.every((curve) => isSame(forwardRate(curve, time), forwardRate(curve, times[i - 1]))),
  );
  return ends.map((end, i) => {
    const length = end - (ends[i + 1] ?? 0);
    return new Period(sigma, length, forwardRate(rate, end), forwardRate(dividendYield, end));
  });
}

/** The times inside the put's life at which a forward rate changes, the last first. */
export function rateChangesOf(market: Omit<PutTerms, "sigma">): number[] {
  let time = market.maturity;
  const starts = periodsOf({ ...market, sigma: 1 }).map(({ length }) => {
    time -= length;
    return time;
  });
  return starts.slice(0, -1);
}
