// Builds the boundary piece by piece from expiry, each as long as its residual allows.

import { Boundary, type Piece } from "./boundary.js";
import { collocate } from "./collocation.js";
import type { Period } from "./period.js";
import { type Miss, missAt, residualOf } from "./residual.js";
import { SEED_SIZE, seedOf } from "./seed.js";
import { unitRuleOf } from "./waits.js";

export interface SolvedBoundary {
  boundary: Boundary;
  /** What its error may cost a price. */
  residual: number;
  /** The same for S × delta, next to today's boundary. */
  slope: number;
}

const SEED_RULE = 6;
/** With more nodes, the opening piece swings too far before its first. */
const LARGEST_OPENING_SIZE = 11;
const LARGEST_RULE = 100;
/** On the clock. Later, a period's first piece no longer fits. */
const LONGEST_FIRST = 1.5;
/** The factors by which the clock may grow in a piece that does not start at 0. */
const [LEAST_STRIDE, MOST_STRIDE] = [1.05, 16];
/** After this many failures in a row, each doubles the residual that will do. */
const PATIENCE = 5;
/** In one period. */
const MOST_ATTEMPTS = 48;
/** A piece inherits the residual of those before it, and may add a little. */
const INHERITANCE = 1.1;

function finer(ruleSize: number): number {
  return Math.round(1.25 * ruleSize) + 1;
}

/**
 * With q > r the boundary changes form when the strike comes within reach of r/q, unless that is too soon to matter.
 */
function firstClockOf(period: Period, index: number, aim: number): number {
  const change = (period.logTop / period.sigma / 3) ** 2;
  const matters = index === 0 && period.rate * change > 30 * aim;
  return Math.min(LONGEST_FIRST, matters ? period.clockAt(change) : Infinity);
}

class March implements SolvedBoundary {
  readonly boundary: Boundary;
  residual = 0;
  slope = 0;
  private readonly aim: number;
  private readonly size: number;
  private readonly seedStep: number;
  private readonly lastStep: number;
  private ruleSize: number;

  constructor(periods: readonly Period[], aim: number) {
    // These sizes let one piece do for most puts of up to a few years.
    const digits = -Math.log10(aim);
    this.boundary = new Boundary(periods);
    this.aim = aim;
    this.size = Math.max(SEED_SIZE, Math.round(1.3 * digits - 2.2));
    this.ruleSize = Math.max(SEED_RULE, Math.round(2.6 * digits - 6));
    this.lastStep = 30 * Math.sqrt(aim);
    this.seedStep = Math.sqrt(this.lastStep);
  }

  /** Undefined where the iteration fails. */
  private attempt(index: number, from: number, to: number): Piece | undefined {
    const { boundary } = this;
    const rule = unitRuleOf(this.ruleSize);
    const seed = seedOf(boundary, index, from, to);
    if (!collocate(boundary, index, seed, seed.isOpening ? unitRuleOf(SEED_RULE) : rule, this.seedStep))
      return undefined;
    const piece = seed.withSize(seed.isOpening ? Math.min(this.size, LARGEST_OPENING_SIZE) : this.size);
    return collocate(boundary, index, piece, rule, this.lastStep) ? piece : undefined;
  }

  /** Two rules that are near in size can err alike all along a settled boundary, so its end gets a far finer one. */
  private check(index: number, piece: Piece): Miss {
    const rule = unitRuleOf(finer(this.ruleSize));
    return residualOf(this.boundary, index, piece, rule, piece.isOpening ? rule : unitRuleOf(2 * this.ruleSize + 5));
  }

  /** Whether the rule, rather than the polynomial, keeps the piece from its aim. */
  private isRuleCoarse(index: number, piece: Piece): boolean {
    const missWith = (size: number, time: number): number =>
      missAt(this.boundary, index, piece, time, unitRuleOf(size)).value;
    return [piece.to, piece.timeAt(piece.basis.nodes[0])].some(
      (time) => Math.abs(missWith(this.ruleSize, time) - missWith(2 * this.ruleSize, time)) > this.aim / 4,
    );
  }

  /** Says whether it reached the period's start. */
  cross(index: number): boolean {
    const period = this.boundary.periods[index];
    const end = period.clockAt(period.length);
    let [from, clock, failures] = [0, 0, 0];
    let next = firstClockOf(period, index, this.aim);
    for (let attempts = 0; attempts < MOST_ATTEMPTS; attempts++) {
      if (next * LEAST_STRIDE ** 0.5 > end) next = end;
      const to = next === end ? period.length : period.timeAt(next);
      const piece = this.attempt(index, from, to);
      const miss = piece && this.check(index, piece);
      const allowed = Math.max(this.aim, INHERITANCE * this.residual) * 2 ** Math.max(failures - PATIENCE, 0);
      if (piece && miss && miss.value <= allowed) {
        this.boundary.pieces[index].push(piece);
        this.residual = Math.max(this.residual, miss.value);
        this.slope = miss.slope;
        if (next === end) return true;
        const stride = clock > 0 ? (next / clock) ** (failures === 0 ? 1.5 : 1) : MOST_STRIDE / 2;
        [from, clock, next, failures] = [to, next, next * Math.min(stride, MOST_STRIDE), 0];
        continue;
      }
      failures++;
      const isRuleAtFault = piece ? this.isRuleCoarse(index, piece) : failures % 3 === 0;
      if (isRuleAtFault && this.ruleSize < LARGEST_RULE) this.ruleSize = finer(this.ruleSize);
      else if (clock > 0) next = clock * Math.max(Math.sqrt(next / clock), LEAST_STRIDE);
      else next /= index === 0 ? 8 : 4;
    }
    return false;
  }
}

/** In every period the region must reach down to 0. Undefined where the iteration fails. */
export function solveBoundary(periods: readonly Period[], aim: number): SolvedBoundary | undefined {
  const march = new March(periods, aim);
  return periods.every((_, index) => march.cross(index)) ? march : undefined;
}
