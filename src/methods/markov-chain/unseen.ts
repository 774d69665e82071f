// Detail that every grid smooths alike, so that no difference between grids shows it.

import { type DatedTerms, maturityOf } from "../../contracts/dated.js";
import { COARSEST_DATES } from "../../contracts/exercise.js";
import { accrued } from "../../market/curve.js";
import type { Leg } from "../barrier/leg.js";
import type { Chain, Law, Levels } from "./chain.js";
import { timesOnChain } from "./schedule.js";

/** A grid sees a comb that has so many cells to a tooth, and a layer that has so many across it. */
const [CELLS_A_TOOTH, CELLS_A_LAYER] = [8, 2];
/** A grid smears a narrow peak over about so many cells. */
const SMEAR_CELLS = 4;
/** A peak has reached an edge when it is so many deviations away, and its height is taken at this share of that time. */
const [REACHING_DEVIATIONS, EARLY_SHARE] = [2, 0.6];
/** Jumps with a deviation under so many over the frequency leave peaks of their own. */
const NARROW_JUMPS = 3;
/** Jumps at a rate λ mislead as a spacing of this over λ would. */
const MISLEADING_JUMPS = 2.25;

const carryOver = ({ rate, dividendYield }: DatedTerms, time: number): number =>
  (accrued(rate, time) - accrued(dividendYield, time)) / time;

/** Where the drift leaves the exercise region, an American's time value lies within this of its strike. */
export function layerOf({ variance, drift }: Law, terms: DatedTerms): number {
  const away = drift + carryOver(terms, terms.times[0]);
  return away > 0 ? variance / (2 * away) : Infinity;
}

/** How fast the envelope of the characteristic function falls with time, at this frequency. */
function decayOf({ variance, normalJumps, activityAt }: Law, frequency: number): number {
  const ofJumps = normalJumps
    ? -normalJumps.lambda * Math.expm1(-((frequency * normalJumps.jumpVol) ** 2) / 2)
    : activityAt(Math.SQRT2 / frequency);
  return (variance * frequency ** 2) / 2 + ofJumps;
}

/** Each of its amounts is in the units of a leg's readings. */
export class Unseen {
  private readonly terms: DatedTerms;
  private readonly atSpot: Law;
  private readonly barriers: number[];

  constructor(
    private readonly leg: Leg,
    private readonly chain: Chain,
  ) {
    const [{ terms, lower, upper }] = leg.paths;
    this.terms = terms;
    this.atSpot = chain.lawAt(0);
    this.barriers = [lower, upper].filter(Number.isFinite);
  }

  /** Whether its payoff jumps, or is differentiated until it does. */
  private get hasJumps(): boolean {
    const { order, reading } = this.leg;
    return order > 0 || this.barriers.length > 0 || reading === "above" || reading === "below";
  }

  /** `slope` is the size of this reading's slope in the spot, and `slopeChange` what the last level did to it. */
  inSpace(levels: Levels, index: number, slope: number, slopeChange: number): number {
    const strike = this.leg.logStrikes?.[index];
    let most = 0;
    for (const edge of strike === undefined ? this.barriers : [...this.barriers, strike]) {
      const cell = this.chain.widestCellAt(levels, edge);
      // A smeared peak's slope is its mass over the smear, so the slope's change tells whether one lies on the edge.
      const ofPeak = this.hasJumps
        ? Math.min(this.peakAt(edge, cell) * this.magnified(cell), SMEAR_CELLS * cell * slopeChange)
        : 0;
      most = Math.max(most, ofPeak + this.combAt(cell));
    }
    // A hidden layer is worth no more than moving the barrier across it.
    if (this.barriers.length > 0) most += slope * this.chain.blurredAt(levels);
    const layer = layerOf(this.atSpot, this.terms);
    return most + (CELLS_A_LAYER * this.chain.cellAt(levels) > layer ? this.layerValueAt(layer, index) : 0);
  }

  /** `gain` is what the last level of dates added to this reading. */
  inDates(level: number, index: number, gain: number): number {
    const { variance, typicalJumps } = this.atSpot;
    // Dates that are further apart than the jumps see a diffusion in their place.
    const jumpsInStep = (typicalJumps.rate * maturityOf(this.terms)) / COARSEST_DATES / 2 ** level;
    const misleading = typicalJumps.share * Math.min(jumpsInStep ** 2, MISLEADING_JUMPS / jumpsInStep) * gain;
    const layer = layerOf(this.atSpot, this.terms);
    const [firstStep] = timesOnChain({ ...this.terms, times: this.terms.times.slice(0, 1) }, level);
    return misleading + (variance * firstStep > layer ** 2 ? this.layerValueAt(layer, index) : 0);
  }

  /** What the leg's derivative makes of detail of this size. */
  private magnified(size: number): number {
    return Math.min(size, 1) ** -this.leg.order * Math.max(1, this.leg.elasticity);
  }

  private layerValueAt(layer: number, index: number): number {
    if (!this.terms.isAmerican || layer === 0) return 0;
    const distance = Math.abs((this.leg.logStrikes as Float64Array)[index]);
    return layer * Math.exp(-distance / layer) * this.magnified(layer);
  }

  /** The mass in peaks narrower than a cell, such as the paths with no jump, when they can first be at an edge. */
  private peakAt(edge: number, cell: number): number {
    const { times } = this.terms;
    const [maturity, frequency] = [maturityOf(this.terms), Math.PI / cell];
    const laws = [this.atSpot, this.chain.lawAt(edge)];
    const arrivals = laws.map(({ variance, drift, normalJumps }) => {
      if (normalJumps && normalJumps.jumpVol * frequency < NARROW_JUMPS) return 0;
      const [speed, spread] = [
        Math.abs(drift + carryOver(this.terms, maturity)),
        REACHING_DEVIATIONS * Math.sqrt(variance),
      ];
      return ((2 * edge) / (spread + Math.sqrt(spread ** 2 + 4 * speed * Math.abs(edge)))) ** 2 || 0;
    });
    const time = Math.max(EARLY_SHARE * Math.min(...arrivals, maturity), this.terms.isAmerican ? 0 : times[0]);
    return Math.exp(-time * Math.min(...laws.map((law) => decayOf(law, frequency))));
  }

  /** Jumps of nearly one size leave a comb of peaks. Its height is the characteristic function's, less the paths with no jump. */
  private combAt(cell: number): number {
    const { normalJumps } = this.atSpot;
    const spacing = Math.abs(normalJumps?.jumpMean ?? 0);
    if (!normalJumps || spacing === 0 || CELLS_A_TOOTH * cell < spacing) return 0;
    const [[time], frequency] = [this.terms.times, (2 * Math.PI) / spacing];
    const inStep = normalJumps.lambda * Math.exp(-((frequency * normalJumps.jumpVol) ** 2) / 2);
    const height = -Math.exp(-time * decayOf(this.atSpot, frequency)) * Math.expm1(-time * inStep);
    // A kink is the integral of a jump.
    return height * this.magnified(2 / frequency) * (this.hasJumps ? 1 : Math.min(2 / frequency, 1));
  }
}
