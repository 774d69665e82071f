// The put by finite differences, for markets where the fixed point does not apply. It needs no shape of the region.
// The unknown is the premium over the European, which starts at 0 with no kink. On a grid that moves with the drift,
// and in today's money, it solves the heat equation above the obstacle payoff − European.

import { SQRT_TWO_PI } from "../../math/normal.js";
import type { Estimate } from "./estimate.js";
import { EuropeanPut } from "./european.js";
import { type Period, type PutTerms, periodsOf } from "./period.js";
import { tailOf } from "./waits.js";

/** In standard deviations, to each side of the spot. */
const HALF_WIDTH = 6;
/** Of cells to each side, which is also about the number of steps. */
const [COARSEST, FINEST] = [16, 512];
/** The share of the premium that stands for the change before the coarsest grid. */
const COARSEST_MISS = 0.03;

class Lattice {
  /** At this step and the last. */
  private premiums: Float64Array;
  private earlier: Float64Array;
  private readonly obstacle: Float64Array;
  private readonly source: Float64Array;
  private readonly ratios: Float64Array;
  private readonly isExercised: Uint8Array;
  private readonly cells: number;
  readonly spacing: number;
  private lastStep = NaN;

  constructor(cells: number, deviation: number) {
    const size = 2 * cells + 1;
    this.cells = cells;
    this.spacing = (HALF_WIDTH * deviation) / cells;
    this.premiums = new Float64Array(size);
    this.earlier = new Float64Array(size);
    this.obstacle = new Float64Array(size);
    this.source = new Float64Array(size);
    this.ratios = new Float64Array(size);
    this.isExercised = new Uint8Array(size);
  }

  get premium(): number {
    return this.premiums[this.cells];
  }

  /** Whether the exercise region has an edge within this distance of the middle. */
  hasEdgeWithin(distance: number): boolean {
    const reach = Math.min(Math.ceil(distance / this.spacing), this.cells - 1);
    const near = this.isExercised.subarray(this.cells - reach, this.cells + reach + 1);
    return near.includes(0) && near.includes(1);
  }

  /** `middle` is the log spot at the grid's middle, and the rest are for the time left. */
  setObstacle(middle: number, deviation: number, interest: number, income: number, discount: number): void {
    const [cash, kept] = [Math.exp(-interest), Math.exp(-income)];
    for (let i = 0; i < this.obstacle.length; i++) {
      const logSpot = middle + (i - this.cells) * this.spacing;
      this.obstacle[i] = -1;
      if (logSpot >= 0) continue;
      const spot = Math.exp(logSpot);
      const d = (logSpot + interest - income) / deviation - deviation / 2;
      const density = (cash * Math.exp((-d * d) / 2)) / SQRT_TWO_PI;
      this.obstacle[i] = discount * (1 - spot - tailOf(d, density, cash) + tailOf(d + deviation, density, spot * kept));
    }
  }

  /** Solves diagonal × e − pull × (its neighbours) = source where the put is held. The ends do not diffuse. */
  private solveHeld(diagonal: number, pull: number, into: Float64Array): void {
    const { source, obstacle, ratios, isExercised } = this;
    const last = into.length - 1;
    for (let i = 0; i <= last; i++) {
      if (i === 0 || i === last || isExercised[i]) {
        ratios[i] = 0;
        into[i] = isExercised[i] ? obstacle[i] : Math.max(source[i] / (diagonal - 2 * pull), obstacle[i]);
      } else {
        const pivot = 1 / (diagonal - pull * ratios[i - 1]);
        ratios[i] = pull * pivot;
        into[i] = (source[i] + pull * into[i - 1]) * pivot;
      }
    }
    for (let i = last - 1; i > 0; i--) into[i] += ratios[i] * into[i + 1];
  }

  /** A second-order backward difference over a step of this variance, with Howard's iteration on where to exercise. */
  step(variance: number, isFirst: boolean): void {
    const { premiums, earlier, source, obstacle, isExercised } = this;
    // The premium has a kink in time where rates change, so a period's first step looks no further back.
    const growth = isFirst ? 0 : variance / this.lastStep;
    const pull = variance / (2 * this.spacing ** 2);
    const diagonal = (1 + 2 * growth) / (1 + growth) + 2 * pull;
    for (let i = 0; i < source.length; i++)
      source[i] = (1 + growth) * premiums[i] - (growth * growth * earlier[i]) / (1 + growth);
    const next = earlier;
    for (let rounds = 0, hasChanged = true; hasChanged && rounds < source.length; rounds++) {
      this.solveHeld(diagonal, pull, next);
      hasChanged = false;
      for (let i = 1; i < source.length - 1; i++) {
        const held = (source[i] + pull * (next[i - 1] + next[i + 1])) / diagonal;
        // A tie keeps its choice, so that rounding cannot make the iteration cycle.
        if (Math.abs(obstacle[i] - held) <= 4 * Number.EPSILON * Math.abs(held)) continue;
        hasChanged ||= obstacle[i] > held !== (isExercised[i] === 1);
        isExercised[i] = obstacle[i] > held ? 1 : 0;
      }
    }
    [this.premiums, this.earlier, this.lastStep] = [next, premiums, variance];
  }
}

/** The error is what comparing grids cannot show: beside an edge, they may all put the spot on its wrong side. */
function premiumOn(
  cells: number,
  { sigma, maturity }: PutTerms,
  periods: readonly Period[],
  logSpot: number,
): Estimate {
  const lattice = new Lattice(cells, sigma * Math.sqrt(maturity));
  const allInterest = periods.reduce((sum, { rate, length }) => sum + rate * length, 0);
  let middle = periods.reduce((sum, { drift, length }) => sum + drift * length, logSpot);
  let [left, interest, income] = [0, 0, 0];
  for (const { length, rate, dividendYield, drift } of periods) {
    // Steps are even in the root of the time to the period's end, where exercise may leave a kink.
    const steps = (Math.ceil((COARSEST * length) / maturity + 1) * cells) / COARSEST;
    for (let k = 1; k <= steps; k++) {
      const step = (length * (2 * k - 1)) / steps ** 2;
      left += step;
      interest += rate * step;
      income += dividendYield * step;
      middle -= drift * step;
      lattice.setObstacle(middle, sigma * Math.sqrt(left), interest, income, Math.exp(interest - allInterest));
      lattice.step(sigma * sigma * step, k === 1);
    }
  }
  const { rate, dividendYield, drift } = periods[periods.length - 1];
  const blur = lattice.spacing + (Math.abs(drift) * maturity) / cells;
  const gain = Math.abs(rate - dividendYield * Math.exp(logSpot));
  const error = lattice.hasEdgeWithin(2 * blur) ? gain * Math.min((blur / sigma) ** 2, maturity) : 0;
  return { value: lattice.premium, error: error + cells * Number.EPSILON * Math.abs(lattice.premium) };
}

/** Doubles the grid until the price settles. The error is an estimate from the last two changes, and no bound. */
export function priceOnLattice(terms: PutTerms, logSpot: number, tolerance: number, into: Estimate): void {
  const periods = periodsOf(terms);
  let premium = premiumOn(COARSEST, terms, periods, logSpot).value;
  let [change, error] = [COARSEST_MISS * Math.abs(premium), Infinity];
  for (let cells = 2 * COARSEST; cells <= FINEST && error > tolerance; cells *= 2) {
    const next = premiumOn(cells, terms, periods, logSpot);
    error = 3 * Math.max(Math.abs(next.value - premium), change / 2) + next.error;
    [premium, change] = [next.value, Math.abs(next.value - premium)];
  }
  new EuropeanPut(terms).read(logSpot, 0, into);
  into.value += premium;
  into.error += error;
}
