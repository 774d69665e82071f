// A step of a local model: a product with one dense matrix, or with a few whose lengths add up to it.

import type { AnyCommand, RealBuffer, Scratch } from "../../../backends/backend.js";
import { KERNEL_INTEGERS } from "../../../backends/kernels/catalogue.js";
import { type DatedTerms, maturityOf } from "../../../contracts/dated.js";
import { forwardRate } from "../../../market/curve.js";
import { SAME_TIME } from "../../../market/dividends.js";
import type { Path } from "../../barrier/leg.js";
import type { Lattice } from "../chain.js";
import { type Algebra, Exponentials, type Generator } from "../exponentials.js";
import { growthOf } from "../forward.js";
import type { LocalGenerator } from "./generator.js";

const { MATRIX_TILE } = KERNEL_INTEGERS;

type Shares = Record<"keepsLeft" | "keepsRight" | "divisor", number>;

function productOf(left: RealBuffer, right: RealBuffer, product: Scratch, inner: number, shares: Shares): AnyCommand {
  const settings = { inner, columns: right.length / inner, ...shares };
  return {
    kernel: "multiplyMatrices",
    items: product.length / MATRIX_TILE ** 2,
    settings,
    buffers: { left, right, product },
  };
}

function matrixAlgebra(size: number): Algebra {
  return {
    reals: size ** 2,
    multiply: (left, right, matrix, keepsLeft, divisor) => [
      productOf(left, right, matrix, size, { keepsLeft, keepsRight: 0, divisor }),
      { kernel: "balanceRows", items: size, settings: {}, buffers: { matrix } },
    ],
  };
}

function generatorOf(matrix: Float64Array, size: number): Generator {
  const sums = new Float64Array(size);
  for (let at = 0; at < matrix.length; at++) sums[Math.floor(at / size)] += Math.abs(matrix[at]);
  return { norm: Math.max(...sums), times: (length) => matrix.map((rate) => rate * length) };
}

/** Where a forward rate changes, before maturity. */
export function pillarsOf(terms: DatedTerms): number[] {
  const all = [terms.rate, terms.dividendYield].flatMap((curve) => (typeof curve === "number" ? [] : curve.times));
  return [...new Set(all)].filter((pillar) => pillar > 0 && pillar < maturityOf(terms)).sort((a, b) => a - b);
}

/**
 * The drift does not commute with the rest, so a step is cut at each pillar, and each forward rate has its generator.
 * With `bits`, times are rounded to so many, and a step is made of the powers of two that squaring passes through anyway.
 */
export function stepperOf(path: Path, local: LocalGenerator, isBackward: boolean, bits?: number): Lattice["stepper"] {
  const { rate, dividendYield } = path.terms;
  const { size } = local;
  const [maturity, pillars] = [maturityOf(path.terms), pillarsOf(path.terms)];
  const generators = new Map<number, Generator>();
  const generatorAt = (time: number): Generator => {
    const carry = forwardRate(rate, time) - forwardRate(dividendYield, time) + growthOf(path, false);
    const generator = generators.get(carry) ?? generatorOf(local.matrixAt(carry), size);
    generators.set(carry, generator);
    return generator;
  };
  return (program) => {
    const exponentials = new Exponentials(program, matrixAlgebra(size), maturity);
    const apply = (step: { matrix: Scratch }): void =>
      program.move(step, (before, after) => [
        isBackward
          ? productOf(step.matrix, before, after, size, { keepsLeft: 0, keepsRight: 1, divisor: 1 })
          : productOf(before, step.matrix, after, size, { keepsLeft: 1, keepsRight: 0, divisor: 1 }),
      ]);
    const advance = (earlier: number, later: number): void => {
      const generator = generatorAt((earlier + later) / 2);
      if (bits === undefined) {
        apply(exponentials.of(generator, later - earlier));
        return;
      }
      const tick = maturity / 2 ** bits;
      const ticks = Math.round(later / tick) - Math.round(earlier / tick);
      for (let power = 1; power <= ticks; power *= 2) {
        const step = exponentials.of(generator, power * tick);
        if (Math.floor(ticks / power) % 2 === 1) apply(step);
      }
    };
    return (earlier, later) => {
      const slack = SAME_TIME * maturity;
      const cuts = [earlier, ...pillars.filter((pillar) => pillar > earlier + slack && pillar < later - slack), later];
      const pieces = cuts.slice(1).map((end, index) => [cuts[index], end]);
      for (const [start, end] of isBackward ? pieces.reverse() : pieces) advance(start, end);
    };
  };
}
