// The variance's matrices, one for each frequency.

import { Matrix } from "ml-matrix";
import { type AnyCommand, type RealBuffer, Scratch } from "../../../backends/backend.js";
import { type Algebra, Exponentials, type Generator, type Kept } from "../exponentials.js";
import type { Program } from "../program.js";
import type { Layers } from "./layers.js";

export interface Spectrum {
  nodes: number;
  terms: number;
  /** Between frequencies. It is negative for values, since the FFT turns the way that masses need. */
  spacing: number;
}

type Step = Pick<Kept, "length" | "matrix">;

/** The largest sum of moduli along a row of the generator, at this frequency. */
function normOf({ parts, variances: { length: size } }: Layers, frequency: number): number {
  const sums = new Float64Array(size);
  parts.forEach((part, power) => {
    for (const [at, entry] of part.entries()) sums[Math.floor(at / size)] += Math.abs(entry * frequency ** power);
  });
  return Math.max(...sums);
}

/** From the coefficients of Chebyshev's polynomials to their values on the layers, and back. */
function chebyshevMaps(size: number): [toValues: Matrix, toCoefficients: Matrix] {
  const all = Array.from({ length: size }, (_, index) => index);
  const toValues = new Matrix(
    all.map((layer) => all.map((degree) => Math.cos((Math.PI * layer * degree) / (size - 1)))),
  );
  const halvedEnds = Matrix.diag(all.map((i) => (i === 0 || i === size - 1 ? 0.5 : 1)));
  return [
    toValues,
    halvedEnds
      .mmul(toValues)
      .mmul(halvedEnds)
      .mul(2 / (size - 1)),
  ];
}

/**
 * Squares the matrices on coefficients, where the generator's large entries meet only the small ones of high degree.
 * On values, f32 would lose as many roundoffs as the generator's norm. Masses move by the transposes.
 */
export class Blocks {
  private readonly size: number;
  private readonly exponentials: Exponentials;
  private readonly generator: Generator;
  /** What a step's matrix is multiplied by, on its left and on its right. */
  private readonly maps: number[][];
  private readonly started: Scratch;
  private readonly halfway: Scratch;
  /** By the buffer that holds each on coefficients, which a later step may take over. */
  private readonly onValues = new Map<Scratch, { of: Kept; step: Step }>();

  constructor(
    private readonly program: Program,
    layers: Layers,
    { terms, spacing }: Spectrum,
    maturity: number,
  ) {
    const size = layers.variances.length;
    const reals = 2 * terms * size ** 2;
    this.size = size;
    [this.started, this.halfway] = [new Scratch(reals), new Scratch(reals)];
    const algebra: Algebra = { reals, multiply: (...factors) => [this.productOf(...factors)] };
    this.exponentials = new Exponentials(program, algebra, maturity);

    const [toValues, toCoefficients] = chebyshevMaps(size);
    const flat = (matrix: Matrix): number[] => (spacing < 0 ? matrix : matrix.transpose()).to1DArray();
    const parts = layers.parts.flatMap((part, power) => {
      const onCoefficients = toCoefficients.mmul(Matrix.from1DArray(size, size, part)).mmul(toValues);
      return flat(onCoefficients.mul(spacing ** power));
    });
    const maps = spacing < 0 ? [toValues, toCoefficients] : [toCoefficients, toValues];
    this.maps = maps.map((map) => [...flat(map), ...new Float64Array(2 * size ** 2)]);
    this.generator = {
      norm: normOf(layers, terms * spacing),
      times: (length) => this.start(parts.map((entry) => entry * length)),
    };
  }

  /** Lists what makes a step's matrices on values, unless they are still there. */
  of(length: number): Step {
    const kept = this.exponentials.of(this.generator, length);
    const known = this.onValues.get(kept.matrix);
    if (known?.of === kept) return known.step;
    const matrix = known?.step.matrix ?? new Scratch(this.started.length);
    const { commands } = this.program;
    commands.push(this.productOf(this.start(this.maps[0]), kept.matrix, this.halfway, 0, 1));
    commands.push(this.productOf(this.halfway, this.start(this.maps[1]), matrix, 0, 1));
    const step = { length: kept.length, matrix };
    this.onValues.set(kept.matrix, { of: kept, step });
    return step;
  }

  private start(parts: number[]): Scratch {
    const { size, started: blocks } = this;
    this.program.commands.push({
      kernel: "startBlocks",
      items: blocks.length / 2,
      settings: { size },
      buffers: { parts, blocks },
    });
    return blocks;
  }

  private productOf(
    left: RealBuffer,
    right: RealBuffer,
    product: Scratch,
    keepsLeft: number,
    divisor: number,
  ): AnyCommand {
    const settings = { size: this.size, keepsLeft, divisor };
    return { kernel: "multiplyBlocks", items: product.length / 8, settings, buffers: { left, right, product } };
  }
}
