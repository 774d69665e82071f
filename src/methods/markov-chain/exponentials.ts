// exp(length × generator) − I, by Taylor's series and squaring.

import { type AnyCommand, type RealBuffer, Scratch } from "../../backends/backend.js";
import type { DatedTerms } from "../../contracts/dated.js";
import type { Program } from "./program.js";

/** A kind of matrix. */
export interface Algebra {
  reals: number;
  /** keepsLeft × left + left × right / divisor. */
  multiply(left: RealBuffer, right: RealBuffer, product: Scratch, keepsLeft: number, divisor: number): AnyCommand[];
}

export interface Generator {
  /** Bounds its eigenvalues. */
  norm: number;
  /** Lists whatever makes its multiple. */
  times(length: number): RealBuffer;
}

/** Slow modes lose the fourth power of the first step's share of the whole. */
const FEWEST_SQUARINGS = 9;
/** The series of four terms is stable out to 2.6, and the modes near that die in the squarings. */
const LARGEST_NORM = 2;
/** Products for one matrix, about. */
export const PRODUCTS = 24;
/** The matrices of a job that are kept for later dates. */
export const MOST_KEPT_REALS: number = 2 ** 24;
const MOST_KEPT = 64;
/** For counting work, lengths that agree to so many digits are one. */
const LENGTH_DIGITS = 9;
/** Steps that differ by less than this share of the maturity are equal but for rounding. */
const ROUNDING = 2 ** -48;

/** A matrix is squared up from a kept one that is this part of its length. */
const PARTS = [1 / 2, 1 / 4, 1 / 8];

export interface Kept {
  generator: Generator;
  length: number;
  matrix: Scratch;
}

const roomFor = (reals: number): number => Math.min(Math.max(Math.floor(MOST_KEPT_REALS / reals), 2), MOST_KEPT);

const counts = new WeakMap<DatedTerms, { distinct: number; changes: number }>();

/** How many matrices of so many reals the contract's own steps need. Where all cannot be kept, any change may take one. */
export function lengthsOf(terms: DatedTerms, reals: number): number {
  let count = counts.get(terms);
  if (!count) {
    const steps = terms.times.map((time, date) => (time - (terms.times[date - 1] ?? 0)).toPrecision(LENGTH_DIGITS));
    count = { distinct: new Set(steps).size, changes: steps.filter((step, date) => step !== steps[date - 1]).length };
    counts.set(terms, count);
  }
  return count.distinct <= roomFor(reals) ? count.distinct : count.changes;
}

export class Exponentials {
  /** The longest unused first. */
  private readonly kept: Kept[] = [];
  private spare: Scratch;

  constructor(
    private readonly program: Program,
    private readonly algebra: Algebra,
    private readonly maturity: number,
  ) {
    this.spare = new Scratch(algebra.reals);
  }

  /** Lists what makes the matrix, unless it is still there. The result stands for it until then. */
  of(generator: Generator, length: number): Readonly<Kept> {
    const known = this.indexOf(generator, length);
    const hasPart = (): boolean => PARTS.some((share) => this.indexOf(generator, share * length) >= 0);
    const found =
      known >= 0
        ? this.kept.splice(known, 1)[0]
        : this.make(generator, length, hasPart() ? this.of(generator, length / 2) : undefined);
    this.kept.push(found);
    return found;
  }

  private indexOf(generator: Generator, length: number): number {
    return this.kept.findIndex(
      (kept) => kept.generator === generator && Math.abs(kept.length - length) <= ROUNDING * this.maturity,
    );
  }

  private make(generator: Generator, length: number, half: Kept | undefined): Kept {
    const { reals } = this.algebra;
    const isFull = this.kept.length >= roomFor(reals);
    let matrix = isFull ? (this.kept.shift() as Kept).matrix : new Scratch(reals);
    const multiply = (left: RealBuffer, right: RealBuffer, keepsLeft: number, divisor: number): void => {
      this.program.commands.push(...this.algebra.multiply(left, right, this.spare, keepsLeft, divisor));
      [matrix, this.spare] = [this.spare, matrix];
    };
    if (half) multiply(half.matrix, half.matrix, 2, 1);
    else {
      const squarings = Math.max(Math.ceil(Math.log2((length * generator.norm) / LARGEST_NORM)), FEWEST_SQUARINGS);
      const first = generator.times(length / 2 ** squarings);
      for (const divisor of [4, 3, 2]) multiply(first, divisor === 4 ? first : matrix, 1, divisor);
      // (I + E)² − I = 2E + E².
      for (let count = 0; count < squarings; count++) multiply(matrix, matrix, 2, 1);
    }
    return { generator, length, matrix };
  }
}
