// The American put under Black–Scholes, by the fixed point of its exercise boundary.

import { aimOf, type Estimate, type Order } from "./estimate.js";
import { EuropeanPut } from "./european.js";
import { type SolvedBoundary, solveBoundary } from "./march.js";
import { hasOneBoundary, type Period, type PutTerms, periodsOf, rewardsExercise } from "./period.js";
import { Solution } from "./solution.js";

export type { Estimate, PutTerms };

interface SolvedPut {
  /**
   * For strike 1 and the spot S = exp(logSpot). Order 0 is the price, 1 is S × delta and 2 is S² × gamma. It is exactly
   * intrinsic inside the exercise region. Later reads come from a table, so may differ from the first within their
   * errors.
   */
  read(logSpot: number, order: Order, into: Estimate): void;
  /**
   * The ends of the exercise region at a time from 0 to the maturity, as ln(S / strike). Undefined where it has none.
   */
  regionAt(time: number): { lower: number; upper: number } | undefined;
}

/** Derivatives near the boundary may need a finer one. Each has this share of the last one's residual. */
const REFINEMENT = 0.01;
/** Rounding keeps residuals from going much lower. */
const FINEST_AIM = 2e-14;
/** The work grows with the square of the number of periods. */
const MOST_PERIODS = 48;
const LEAST_DEVIATION = 1e-8;

class HeldPut extends EuropeanPut implements SolvedPut {
  regionAt(): undefined {
    return undefined;
  }
}

class ExercisablePut implements SolvedPut {
  private readonly european: EuropeanPut;
  private readonly maturity: number;
  private readonly tolerance: number;
  /** Each finer than the last. */
  private readonly solutions: Solution[];
  private isFinest = false;

  constructor(terms: PutTerms, tolerance: number, first: SolvedBoundary) {
    this.european = new EuropeanPut(terms);
    this.maturity = terms.maturity;
    this.tolerance = tolerance;
    this.solutions = [new Solution(first, this.european, tolerance)];
  }

  /** Says whether it added a solution. */
  private refine(): boolean {
    const { boundary, residual } = this.solutions[this.solutions.length - 1];
    const aim = Math.max(REFINEMENT * residual, FINEST_AIM);
    const solved = this.isFinest || residual <= FINEST_AIM ? undefined : solveBoundary(boundary.periods, aim);
    const isBetter = solved !== undefined && solved.residual < residual / 2;
    if (isBetter) this.solutions.push(new Solution(solved, this.european, this.tolerance));
    this.isFinest = !isBetter;
    return isBetter;
  }

  read(logSpot: number, order: Order, into: Estimate): void {
    const { solutions, tolerance } = this;
    const aim = aimOf(order, tolerance);
    let level = 0;
    let error = solutions[0].errorAt(logSpot, order);
    while (order > 0 && error > aim && (level + 1 < solutions.length || this.refine())) {
      error = solutions[++level].errorAt(logSpot, order);
    }
    solutions[level].read(logSpot, order, into);
    into.error += error;
  }

  regionAt(time: number): { lower: number; upper: number } {
    const { boundary } = this.solutions[0];
    const { periods } = boundary;
    let left = Math.max(this.maturity - time, 0);
    let index = 0;
    for (; index + 1 < periods.length && left > periods[index].length; index++) left -= periods[index].length;
    const upper = boundary.levelAt(index, Math.min(left, periods[index].length));
    return { lower: -Infinity, upper: Math.min(upper, periods[index].logTop) };
  }
}

/** Not with no volatility or too many pillars, nor where the region has two boundaries or exists only at times. */
export function hasFixedPoint(terms: PutTerms, periods: Period[] = periodsOf(terms)): boolean {
  if (!(terms.sigma * Math.sqrt(terms.maturity) >= LEAST_DEVIATION)) return false;
  return !periods.some(rewardsExercise) || (periods.length <= MOST_PERIODS && periods.every(hasOneBoundary));
}

/**
 * One boundary for every strike. It aims for a price error under `tolerance`, and for orders 1 and 2 under 100 and 1000
 * times that. Undefined where there is no fixed point, or the iteration does not find it.
 */
export function solvePut(terms: PutTerms, tolerance: number): SolvedPut | undefined {
  const periods = periodsOf(terms);
  if (!hasFixedPoint(terms, periods)) return undefined;
  if (!periods.some(rewardsExercise)) return new HeldPut(terms);
  const solved = solveBoundary(periods, Math.max(aimOf(0, tolerance), FINEST_AIM));
  return solved && new ExercisablePut(terms, tolerance, solved);
}
