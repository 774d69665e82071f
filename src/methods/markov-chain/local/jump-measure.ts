// A Lévy measure as a quadrature rule.

import { legendreRule } from "../../../math/legendre-rule.js";
import type { JumpLaw } from "../../../models/jump-law.js";

/** Called with a jump, its rate, and that rate × (exp(jump) − 1). */
type Visit = (jump: number, rate: number, gain: number) => void;

/** Pieces grow by this ratio from the smallest jump, and the rule is exact on each to about twelve digits. */
const [SMALLEST_JUMP, RATIO] = [1e-12, 1.3];
const RULE = legendreRule(6);
const LARGEST_JUMP = 1e8;
/** A tail ends where its density, and that of the dual measure, is below the exponential of this. */
const LEAST_LOG_DENSITY = -46;
/** Deviations of a normal jump that are kept, and pieces in each. */
const [DEVIATIONS, PIECES] = [9, 2];

function knotsOf({ logDensity, peak }: JumpLaw): number[] {
  if (peak) {
    const { mean, deviation } = peak;
    // The dual measure's peak lies a variance higher.
    const count = Math.ceil(PIECES * (2 * DEVIATIONS + deviation));
    return Array.from({ length: count + 1 }, (_, knot) => mean + deviation * (knot / PIECES - DEVIATIONS));
  }
  return [-1, 1].flatMap((sign) => {
    const side: number[] = [];
    for (let size = SMALLEST_JUMP; size < LARGEST_JUMP; size *= RATIO) side.push(sign * size);
    const last = side.findLastIndex((jump) => logDensity(jump) + Math.max(jump, 0) > LEAST_LOG_DENSITY);
    side.length = Math.min(last + 2, side.length);
    return sign < 0 ? side.reverse() : side;
  });
}

/** The put's jumps. A call's are mirrored, and weighted by the asset. */
export class JumpMeasure {
  /** The variance of the jumps that are too small for any piece. */
  readonly fineVariance: number = 0;
  private readonly knots: number[];

  constructor(
    private readonly law: JumpLaw,
    private readonly isDual: boolean,
  ) {
    const knots = knotsOf(law);
    this.knots = isDual ? knots.map((knot) => -knot).reverse() : knots;
    if (law.peak) return;
    const densities = Math.exp(law.logDensity(SMALLEST_JUMP)) + Math.exp(law.logDensity(-SMALLEST_JUMP));
    this.fineVariance = (densities * SMALLEST_JUMP ** 3) / (2 - law.activity);
  }

  /** Visits the jumps above `from`, up to and with `to`. */
  forEach(from: number, to: number, visit: Visit): void {
    const { knots, law } = this;
    if (law.peak?.deviation === 0) {
      if (knots[0] > from && knots[0] <= to) this.visitOne(knots[0], Math.log(law.peak.rate), visit);
      return;
    }
    let [first, end] = [0, knots.length - 1];
    while (first < end) {
      const middle = (first + end + 1) >> 1;
      [first, end] = knots[middle] <= from ? [middle, end] : [first, middle - 1];
    }
    for (let knot = first; knot < knots.length - 1 && knots[knot] < to; knot++) {
      if (!law.peak && knots[knot] === -knots[knot + 1]) continue;
      const start = Math.max(knots[knot], from);
      const half = (Math.min(knots[knot + 1], to) - start) / 2;
      const logHalf = Math.log(half);
      for (let node = 0; node < RULE.nodes.length && half > 0; node++) {
        const jump = start + half * (1 + RULE.nodes[node]);
        this.visitOne(jump, law.logDensity(this.isDual ? -jump : jump) + logHalf, visit, RULE.weights[node]);
      }
    }
  }

  sum(term: (jump: number, rate: number, gain: number) => number): number {
    let sum = 0;
    this.forEach(-Infinity, Infinity, (jump, rate, gain) => {
      sum += term(jump, rate, gain);
    });
    return sum;
  }

  private visitOne(jump: number, plainLogRate: number, visit: Visit, weight = 1): void {
    const logRate = plainLogRate - (this.isDual ? jump : 0);
    const rate = weight * Math.exp(logRate);
    visit(jump, rate, jump < 1 ? rate * Math.expm1(jump) : weight * Math.exp(logRate + jump) - rate);
  }
}
