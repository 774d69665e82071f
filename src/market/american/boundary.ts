// The exercise boundary B, by its depth ln(top / B), in polynomial pieces. A time is counted back from its period's
// end.

import { type Basis, basisOf } from "./basis.js";
import type { Period } from "./period.js";

/** The power of the place that an error in the opening piece is weighed by. */
const OPENING_WEIGHT = 14;
/** Above any true ln(depth / reach). It tames the polynomial before its first node. */
const LARGEST_OPENING = 4;

/**
 * At expiry the depth goes as σ√(τ ln 1/τ). So in the opening piece, ln(depth / reach) is a polynomial in the eighth
 * root of the clock. In the others the depth itself is one in the square root, as which it leaves a change of rates.
 */
export class Piece {
  readonly period: Period;
  readonly isOpening: boolean;
  readonly from: number;
  readonly to: number;
  readonly basis: Basis;
  /** Of the polynomial, at the basis's nodes. */
  readonly values: number[] = [];
  private readonly firstRoot: number;
  private readonly lastRoot: number;

  constructor(period: Period, isOpening: boolean, from: number, to: number, size: number) {
    this.period = period;
    this.isOpening = isOpening;
    this.from = from;
    this.to = to;
    this.basis = basisOf(size, isOpening ? OPENING_WEIGHT : 0);
    this.firstRoot = Math.sqrt(period.clockAt(from));
    this.lastRoot = Math.sqrt(period.clockAt(to));
  }

  /** From 0 to 1. */
  placeOf(time: number): number {
    const share = (Math.sqrt(this.period.clockAt(time)) - this.firstRoot) / (this.lastRoot - this.firstRoot);
    return this.isOpening ? Math.sqrt(Math.sqrt(share)) : share;
  }

  timeAt(place: number): number {
    if (place === 1) return this.to;
    const share = this.isOpening ? place * place * (place * place) : place;
    const root = this.firstRoot + share * (this.lastRoot - this.firstRoot);
    return this.period.timeAt(root * root);
  }

  depthAt(time: number): number {
    const value = this.basis.valueAt(this.placeOf(time), this.values);
    return this.isOpening ? this.period.reachAt(time) * Math.exp(Math.min(value, LARGEST_OPENING)) : value;
  }

  /** How fast ln B rises with the time left, just before this place. 0 where it falls. */
  climbAt(place: number): number {
    const [earlier, time] = [this.timeAt(0.9 * place), this.timeAt(place)];
    return this.isOpening ? 0 : Math.max(this.depthAt(earlier) - this.depthAt(time), 0) / (time - earlier);
  }

  /** The same curve on more nodes. */
  withSize(size: number): Piece {
    const piece = new Piece(this.period, this.isOpening, this.from, this.to, size);
    for (const node of piece.basis.nodes) piece.values.push(this.basis.valueAt(node, this.values));
    return piece;
  }
}

export class Boundary {
  /** The last period first. */
  readonly periods: readonly Period[];
  /** Of each period, from its end. */
  readonly pieces: Piece[][];

  constructor(periods: readonly Period[]) {
    this.periods = periods;
    this.pieces = periods.map(() => []);
  }

  depthAt(period: number, time: number): number {
    const pieces = this.pieces[period];
    let index = pieces.length - 1;
    while (index > 0 && pieces[index].from >= time) index--;
    return pieces[index].depthAt(time);
  }

  /** ln B. */
  levelAt(period: number, time: number): number {
    return this.periods[period].logTop - this.depthAt(period, time);
  }
}
