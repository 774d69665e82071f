// One solved boundary: the premium that it gives, and what its residual may cost at each spot.

import type { Boundary } from "./boundary.js";
import type { Estimate, Order } from "./estimate.js";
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

export class Solution {
  readonly boundary: Boundary;
  /** ln B today. */
  readonly edge: number;
  readonly residual: number;
  private readonly sigma: number;
  private readonly maturity: number;
  private readonly digits: number;
  /** The distance over which the premium changes next to the boundary, and the one for the error. */
  private readonly reach: number;
  private readonly ripple: number;
  private readonly curvature: number;
  /** The largest size of the drift, all that it can take off the log spot, and the highest top. */
  private readonly speed: number;
  private readonly fall: number;
  private readonly ceiling: number;
  private premium?: Premium;
  private readonly tables: (PremiumTable | undefined)[] = [undefined, undefined, undefined];
  private readonly reads: number[] = [0, 0, 0];

  constructor({ boundary, residual }: SolvedBoundary, tolerance: number) {
    const { periods, pieces } = boundary;
    const piece = pieces[periods.length - 1][pieces[periods.length - 1].length - 1];
    const { period } = piece;
    const depth = piece.depthAt(period.length);
    this.boundary = boundary;
    this.edge = period.logTop - depth;
    this.residual = residual;
    this.sigma = period.sigma;
    this.digits = -Math.log10(tolerance);
    this.reach = period.reachAt(period.length);
    this.ripple = period.reachAt(piece.to - piece.from) / (ROUGHNESS_A_NODE * piece.basis.size);
    this.curvature = curvatureAt(period, period.length, depth);
    this.maturity = periods.reduce((sum, { length }) => sum + length, 0);
    this.speed = periods.reduce((most, { drift }) => Math.max(most, Math.abs(drift)), 0);
    this.fall = periods.reduce((sum, { drift, length }) => sum + Math.max(-drift, 0) * length, 0);
    this.ceiling = periods.reduce((most, { logTop }) => Math.max(most, logTop), -Infinity);
  }

  /** Over which diffusion has smoothed whatever happens on the boundary, by the time that it is felt at this spot. */
  private blurAt(logSpot: number): number {
    const gap = logSpot - this.edge;
    return Math.min(gap, this.sigma * Math.sqrt(Math.min(this.maturity, gap / this.speed)));
  }

  /** What the boundary's error may cost. */
  errorAt(logSpot: number, order: Order): number {
    const { residual, ripple, curvature } = this;
    const gap = logSpot - this.edge;
    // The true boundary is within this of the edge, and between the two the spot is on the wrong side.
    const doubt = residual / ripple / curvature;
    const across = Math.abs(gap) > doubt ? 0 : order === 2 ? 2 * curvature : order === 1 ? curvature * doubt : 0;
    if (gap < -doubt) return 0;
    // The residual counts only on the paths that reach the boundary.
    const away = Math.max(logSpot - this.ceiling - this.fall, 0) / (this.sigma * Math.sqrt(this.maturity));
    const reached = away > 0 ? residual * Math.exp((-away * away) / 2) : residual;
    if (order === 0) return reached;
    const roughness = (1 + away) / (gap > 0 ? Math.max(ripple, this.blurAt(logSpot) / ROUGHNESS) : ripple);
    return across + reached * roughness * (order === 1 ? 1 : 1 + 2 * roughness);
  }

  /** For a spot above the edge. Every read of an order has the same `aim`, and `ownAim` is at most that. */
  readPremium(logSpot: number, order: Order, aim: number, ownAim: number, into: Estimate): void {
    this.premium ??= new Premium(this.boundary);
    const isSteep = order > 0 && logSpot - this.edge < NEAREST_INTEGRAL * this.reach;
    if (isSteep || ++this.reads[order] > DIRECT_READS) {
      const table = this.tables[order] ?? this.tabulate(this.premium, order, aim);
      table.read(logSpot, into);
      if (isSteep || into.error <= ownAim) return;
    }
    this.premium.read(logSpot, order, ownAim, into);
  }

  private tabulate(premium: Premium, order: Order, aim: number): PremiumTable {
    const size = Math.round(1.6 * this.digits + 1 + 2 * order);
    const smoothnessAt = (logSpot: number): number => Math.max(this.reach, this.blurAt(logSpot));
    const table = new PremiumTable(premium, order, aim, size, this.edge, smoothnessAt);
    this.tables[order] = table;
    return table;
  }
}
