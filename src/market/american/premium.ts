// The early-exercise premium, ∫ r e^(−rs) Φ(−d₋) − q S e^(−qs) Φ(−d₊) ds, and its derivatives, by adaptive quadrature.
// Panels keep what does not depend on the spot.

import { SQRT_TWO_PI } from "../../math/normal.js";
import type { Boundary } from "./boundary.js";
import type { Estimate, Order } from "./estimate.js";
import {
  ASSET_WEIGHT,
  CASH_WEIGHT,
  DEVIATION,
  type Leg,
  outlookFrom,
  SHIFT,
  spanOf,
  TIME,
  tailOf,
  unitRuleOf,
  WAIT_FIELDS,
  writeWait,
} from "./waits.js";

const NODES = 16;
const MOST_SPLITS = 80;
/** The map from w to the wait does most of its moving before this. */
const FIRST_CUT = 0.3;
/** Changes in d between nodes, and beyond the outermost, that may hide a step or a spike. */
const [WIDEST_GAP, WIDEST_MARGIN] = [1.5, 0.2];
/** Beyond this d the density is negligible, and beyond the second a panel from 0 sees the integrand's rise. */
const [FAR, RISEN] = [8.5, 3];
/** The first nodes of a panel, too far apart in ratio to follow that rise. */
const EARLY_NODES = 2;
const ROUNDING = 4 * Number.EPSILON;

const rule = unitRuleOf(NODES);
/** Applied to the terms, these give the integrand's two highest Legendre coefficients, which stand for the error. */
const [LAST, LAST_BUT_ONE] = [NODES - 1, NODES - 2].map((degree) =>
  Float64Array.from(rule.nodes, (w) => {
    let [previous, value] = [0, 1];
    for (let n = 1; n <= degree; n++)
      [previous, value] = [value, ((2 * n - 1) * (2 * w - 1) * value - (n - 1) * previous) / n];
    return Math.sqrt(2 * degree + 1) * value;
  }),
);

/** A panel's record for each node, and then for its two ends. */
const [STEEPNESS, OFFSET, SPREAD, CASH, ASSET, GAIN, FIELDS] = [0, 1, 2, 3, 4, 5, 6];
const wait = new Float64Array(WAIT_FIELDS);

class Panel {
  /** Of the last sum. */
  value = NaN;
  error = NaN;
  rounding = NaN;
  private readonly boundary: Boundary;
  private readonly leg: Leg;
  private readonly from: number;
  private readonly to: number;
  private readonly records: number[] = [];
  private children?: [Panel, Panel];

  constructor(boundary: Boundary, leg: Leg, from: number, to: number) {
    this.boundary = boundary;
    this.leg = leg;
    this.from = from;
    this.to = to;
    const span = spanOf(leg);
    for (let k = 0; k < NODES + 2; k++) {
      const place = k < NODES ? rule.nodes[k] : k - NODES;
      writeWait(leg, span, from + place * (to - from), k < NODES ? rule.weights[k] * (to - from) : 0, wait, 0);
      const depth = boundary.depthAt(leg.index, wait[TIME]);
      const income = leg.period.dividendYield * wait[ASSET_WEIGHT];
      const gain = leg.period.gainAt(depth);
      this.records.push(1 / wait[DEVIATION], depth + wait[SHIFT], wait[DEVIATION], wait[CASH_WEIGHT], income, gain);
    }
  }

  halves(): [Panel, Panel] {
    const { boundary, leg, from, to } = this;
    const middle = (from + to) / 2;
    this.children ??= [new Panel(boundary, leg, from, middle), new Panel(boundary, leg, middle, to)];
    return this.children;
  }

  private dAt(k: number, logSpot: number): number {
    return (logSpot + this.records[k * FIELDS + OFFSET]) * this.records[k * FIELDS + STEEPNESS];
  }

  private hidesBeyond(node: number, end: number, logSpot: number): boolean {
    const inner = this.dAt(node, logSpot);
    const outer = this.dAt(end, logSpot);
    const isNear = inner * outer < 0 || Math.min(Math.abs(inner), Math.abs(outer)) < FAR;
    return isNear && Math.abs(inner - outer) > WIDEST_MARGIN;
  }

  /** What the nodes may miss at the panel's ends. From a wait of 0, d falls from infinity. */
  private unseen(logSpot: number, order: Order): number {
    if (this.hidesBeyond(NODES - 1, NODES + 1, logSpot)) return Infinity;
    if (this.from > 0 || this.leg.wait > 0) return this.hidesBeyond(0, NODES, logSpot) ? Infinity : 0;
    if (order > 0) return this.dAt(EARLY_NODES, logSpot) > RISEN ? 0 : Infinity;
    let unseen = 0;
    for (let k = 0; k < EARLY_NODES; k++) {
      const d = this.dAt(k, logSpot);
      unseen +=
        (Math.abs(this.records[k * FIELDS + GAIN]) * this.records[k * FIELDS + CASH]) /
        (d > 0 ? 2 * Math.exp((d * d) / 2) : 1);
    }
    return unseen;
  }

  sum(logSpot: number, spot: number, order: Order): void {
    const { records } = this;
    const { rate } = this.leg.period;
    let total = 0;
    let size = 0;
    let last = 0;
    let lastButOne = 0;
    let previous = NaN;
    let unseen = this.unseen(logSpot, order);
    for (let k = 0, at = 0; k < NODES; k++, at += FIELDS) {
      const steepness = records[at + STEEPNESS];
      const d = (logSpot + records[at + OFFSET]) * steepness;
      if (d * previous < 0 && Math.abs(d - previous) > WIDEST_GAP) unseen = Infinity;
      previous = d;
      const density = records[at + CASH] * Math.exp((-d * d) / 2) * (1 / SQRT_TWO_PI);
      const gain = records[at + GAIN];
      let term: number;
      if (order === 2) {
        term = density * steepness * (rate + gain * d * steepness);
      } else {
        const income = tailOf(d + records[at + SPREAD], (rate - gain) * density, spot * records[at + ASSET]);
        term = (order === 0 ? rate * tailOf(d, density, records[at + CASH]) : -gain * density * steepness) - income;
        size += Math.abs(income);
      }
      total += term;
      size += Math.abs(term);
      last += LAST[k] * term;
      lastButOne += LAST_BUT_ONE[k] * term;
    }
    this.value = total;
    this.error = Math.abs(last) + Math.abs(lastButOne) + unseen;
    this.rounding = ROUNDING * size * (1 + Math.abs(logSpot));
  }
}

export class Premium {
  private readonly roots: Panel[];
  private readonly open: Panel[] = [];

  constructor(boundary: Boundary) {
    const { periods } = boundary;
    const { legs } = outlookFrom(periods, periods.length - 1, periods[periods.length - 1].length, 0);
    this.roots = [];
    for (const leg of legs)
      this.roots.push(new Panel(boundary, leg, 0, FIRST_CUT), new Panel(boundary, leg, FIRST_CUT, 1));
  }

  /** For a spot above the boundary. The error is the quadrature's alone. */
  read(logSpot: number, order: Order, aim: number, into: Estimate): void {
    const { roots, open } = this;
    const spot = Math.exp(logSpot);
    let count = 0;
    for (; count < roots.length; count++) {
      open[count] = roots[count];
      open[count].sum(logSpot, spot, order);
    }
    for (;;) {
      let value = 0;
      let error = 0;
      let rounding = 0;
      let worst = 0;
      for (let i = 0; i < count; i++) {
        value += open[i].value;
        error += open[i].error;
        rounding += open[i].rounding;
        if (open[i].error > open[worst].error) worst = i;
      }
      into.value = value;
      into.error = error + rounding;
      if (error <= Math.max(aim, rounding) || count >= roots.length + MOST_SPLITS) return;
      const halves = open[worst].halves();
      open[worst] = halves[0];
      open[count++] = halves[1];
      halves[0].sum(logSpot, spot, order);
      halves[1].sum(logSpot, spot, order);
    }
  }
}
