// One solved boundary: the values that it gives, and what its residual may cost at each spot.

import type { Boundary } from "./boundary.js";
import { aimOf, type Estimate, type Order } from "./estimate.js";
import type { EuropeanPut } from "./european.js";
import type { SolvedBoundary } from "./march.js";
import { Premium } from "./premium.js";
import { PremiumTable } from "./premium-table.js";
import { curvatureAt } from "./residual.js";

/** A table costs about as much as a few times this many integrals. */
const DIRECT_READS = 4;
/** In reaches. Nearer the boundary the derivatives' integrands are too steep, and only the table serves. */
const NEAREST_INTEGRAL = 0.003;
/** How much faster than the premium the error may change, next to the boundary for each node, and away from it. */
const [ROUGHNESS_A_NODE, ROUGHNESS] = [2, 2];
/** Far out of the money, the premium aims for this many tolerances of the European value, so that it implies a vol. */
const WING_ALLOWANCE = 1000;
/** In residuals: a time value that shows the spot to be outside the true region. */
const CLEAR_TIME_VALUE = 4;

const price: Estimate = { value: NaN, error: NaN };

export class Solution {
  readonly boundary: Boundary;
  /** ln B today. */
  private readonly edge: number;
  readonly residual: number;
  /** The least ln B at any period's start. */
  private readonly lowest: number;
  private readonly european: EuropeanPut;
  private readonly sigma: number;
  private readonly maturity: number;
  private readonly tolerance: number;
  /** The distance over which the premium changes next to the boundary, and the one for the error. */
  private readonly reach: number;
  private readonly ripple: number;
  private readonly curvature: number;
  /** The drift's largest size and least value, and the highest top. */
  private readonly speed: number;
  private readonly leastDrift: number;
  private readonly ceiling: number;
  private premium?: Premium;
  private readonly tables: (PremiumTable | undefined)[] = [undefined, undefined, undefined];
  private readonly reads: number[] = [0, 0, 0];

  constructor({ boundary, residual, slope }: SolvedBoundary, european: EuropeanPut, tolerance: number) {
    const { periods, pieces } = boundary;
    const piece = pieces[periods.length - 1][pieces[periods.length - 1].length - 1];
    const { period } = piece;
    const depth = piece.depthAt(period.length);
    this.boundary = boundary;
    this.edge = period.logTop - depth;
    this.residual = residual;
    this.sigma = period.sigma;
    this.european = european;
    this.tolerance = tolerance;
    this.lowest = periods.reduce((least, { length }, i) => Math.min(least, boundary.levelAt(i, length)), Infinity);
    // A boundary that climbs fast has only a thin layer above it that is curved.
    const layer = period.sigma ** 2 / piece.climbAt(1);
    this.reach = Math.min(period.reachAt(period.length), layer);
    const spacing = period.reachAt(piece.to - piece.from) / (ROUGHNESS_A_NODE * piece.basis.size);
    this.ripple = Math.min(spacing, layer / (2 * ROUGHNESS), slope > 0 ? residual / slope : Infinity);
    this.curvature = curvatureAt(period, period.length, depth);
    this.maturity = periods.reduce((sum, { length }) => sum + length, 0);
    this.speed = periods.reduce((most, { drift }) => Math.max(most, Math.abs(drift)), 0);
    this.leastDrift = periods.reduce((least, { drift }) => Math.min(least, drift), Infinity);
    this.ceiling = periods.reduce((most, { logTop }) => Math.max(most, logTop), -Infinity);
  }

  /** Over which diffusion has smoothed whatever happens on the boundary, by the time that it is felt at this spot. */
  private blurAt(logSpot: number): number {
    const { sigma, speed } = this;
    const { periods } = this.boundary;
    const gap = logSpot - this.edge;
    let blur = Math.min(gap, sigma * Math.sqrt(Math.min(this.maturity, gap / speed)));
    // A later period's boundary may lie far above today's, and right at the spot.
    for (let index = periods.length - 2, wait = 0; index >= 0; index--) {
      wait += periods[index + 1].length;
      blur = Math.min(blur, Math.max(logSpot - periods[index].logTop - speed * wait, sigma * Math.sqrt(wait)));
    }
    return blur;
  }

  /** By Doob's inequality, the spot falls to the highest top with a probability under exp(−remoteness² / 2). */
  private remotenessOf(logSpot: number): number {
    const { sigma, maturity, leastDrift } = this;
    const height = Math.max(logSpot - this.ceiling, 0);
    if (height < leastDrift * maturity) return (2 * Math.sqrt(leastDrift * height)) / sigma;
    return Math.max(height + leastDrift * maturity, 0) / (sigma * Math.sqrt(maturity));
  }

  /** A boundary that has climbed crossed spots of almost no time value, so a small residual does not place it. */
  private isSideUnknown(logSpot: number, doubt: number): boolean {
    if (this.lowest >= this.edge || logSpot < this.lowest - doubt) return false;
    this.read(logSpot, 0, price);
    return price.value + Math.expm1(logSpot) <= CLEAR_TIME_VALUE * this.residual + price.error;
  }

  /** What the boundary's error may cost. */
  errorAt(logSpot: number, order: Order): number {
    const { residual, ripple, curvature } = this;
    const gap = logSpot - this.edge;
    // The true boundary is within this of the edge, and between the two the spot is on the wrong side.
    const doubt = residual / ripple / curvature;
    let across = order > 0 && Math.abs(gap) <= doubt ? doubt : 0;
    if (order > 0 && this.isSideUnknown(logSpot, doubt)) {
      across = Math.max(doubt, 2 * Math.sqrt((CLEAR_TIME_VALUE * residual) / curvature));
    } else if (gap < -doubt - (order === 0 ? this.reach : 0)) {
      return 0;
    }
    // The residual counts only on the paths that reach the boundary.
    const away = this.remotenessOf(logSpot);
    const reached = away > 0 ? residual * Math.exp((-away * away) / 2) : residual;
    if (order === 0) return reached;
    const roughness = (1 + away) / (gap > 0 ? Math.max(ripple, this.blurAt(logSpot) / ROUGHNESS) : ripple);
    if (order === 1) return reached * roughness + curvature * across;
    return reached * roughness * (1 + 2 * roughness) + (across > 0 ? 2 * curvature : 0);
  }

  /** The error leaves out the boundary's. */
  read(logSpot: number, order: Order, into: Estimate): void {
    if (logSpot <= this.edge) {
      into.value = order === 0 ? -Math.expm1(logSpot) : order === 1 ? -Math.exp(logSpot) : 0;
      into.error = Number.EPSILON * Math.abs(into.value);
      return;
    }
    this.european.read(logSpot, order, into);
    const { value, error } = into;
    const inWing = order === 0 ? WING_ALLOWANCE * this.tolerance * Math.abs(value) : Infinity;
    this.readPremium(logSpot, order, Math.min(aimOf(order, this.tolerance), inWing), into);
    into.value += value;
    into.error += error;
    if (order === 0) into.value = Math.max(into.value, value, logSpot < 0 ? -Math.expm1(logSpot) : 0);
  }

  private readPremium(logSpot: number, order: Order, aim: number, into: Estimate): void {
    this.premium ??= new Premium(this.boundary);
    const isSteep = order > 0 && logSpot - this.edge < NEAREST_INTEGRAL * this.reach;
    if (isSteep || ++this.reads[order] > DIRECT_READS) {
      const table = this.tables[order] ?? this.tabulate(this.premium, order);
      table.read(logSpot, into);
      if (isSteep || into.error <= aim) return;
    }
    this.premium.read(logSpot, order, aim, into);
  }

  private tabulate(premium: Premium, order: Order): PremiumTable {
    const size = Math.round(-1.6 * Math.log10(this.tolerance) + 1 + 2 * order);
    const smoothnessAt = (logSpot: number): number => Math.max(this.reach, this.blurAt(logSpot));
    const table = new PremiumTable(premium, order, aimOf(order, this.tolerance), size, this.edge, smoothnessAt);
    this.tables[order] = table;
    return table;
  }
}
