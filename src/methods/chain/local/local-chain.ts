// A local Lévy model as one dense matrix over stretched nodes.

import type { AnyCommand, RealBuffer, Scratch } from "../../../backends/backend.js";
import { KERNEL_INTEGERS } from "../../../backends/kernels.js";
import { maturityOf } from "../../../contracts/dated.js";
import { SAME_TIME } from "../../../contracts/dates.js";
import { forwardRate } from "../../../market/curve.js";
import type { Path } from "../../barrier/leg.js";
import type { Chain, Lattice, Levels, Purpose } from "../chain.js";
import { type Algebra, Exponentials, type Generator, PRODUCTS } from "../exponentials.js";
import { growthOf } from "../forward.js";
import { Dynamics } from "./dynamics.js";
import { LocalGenerator } from "./generator.js";
import { meshOf, nodesOf, planStretch, stretched } from "./mesh.js";

const { MATRIX_TILE } = KERNEL_INTEGERS;
/** Between nodes at level 0, in the stretched coordinate. */
const COARSEST_STEP = 0.16;
const MOST_NODES = 1024;
/** A date's exercise costs about this many multiply-adds for each value, and its launches this many in all. */
const [VALUE_WORK, DATE_WORK] = [20, 2 ** 16];

const stepAt = ({ space }: Levels): number => COARSEST_STEP / Math.SQRT2 ** space;
const padded = (runs: number): number => MATRIX_TILE * Math.ceil(runs / MATRIX_TILE);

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

/** The drift does not commute with the rest, so a step is cut at each pillar, and each forward rate has its generator. */
function stepperOf(path: Path, local: LocalGenerator, isBackward: boolean): Lattice["stepper"] {
  const { rate, dividendYield } = path.terms;
  const { size } = local;
  const maturity = maturityOf(path.terms);
  const pillars = [
    ...new Set([rate, dividendYield].flatMap((curve) => (typeof curve === "number" ? [] : curve.times))),
  ];
  pillars.sort((a, b) => a - b);
  const generators = new Map<number, Generator>();
  const generatorAt = (time: number): Generator => {
    const carry = forwardRate(rate, time) - forwardRate(dividendYield, time) + growthOf(path, false);
    const generator = generators.get(carry) ?? generatorOf(local.matrixAt(carry), size);
    generators.set(carry, generator);
    return generator;
  };
  return (program) => {
    const exponentials = new Exponentials(program, matrixAlgebra(size), maturity);
    const advance = (earlier: number, later: number): void => {
      const step = exponentials.of(generatorAt((earlier + later) / 2), later - earlier);
      program.move(step, (before, after) => [
        isBackward
          ? productOf(step.matrix, before, after, size, { keepsLeft: 0, keepsRight: 1, divisor: 1 })
          : productOf(before, step.matrix, after, size, { keepsLeft: 1, keepsRight: 0, divisor: 1 }),
      ]);
    };
    return (earlier, later) => {
      const slack = SAME_TIME * maturity;
      const cuts = [earlier, ...pillars.filter((pillar) => pillar > earlier + slack && pillar < later - slack), later];
      const pieces = cuts.slice(1).map((end, index) => [cuts[index], end]);
      for (const [start, end] of isBackward ? pieces.reverse() : pieces) advance(start, end);
    };
  };
}

/** The rate of normal jumps with the same variance and kurtosis, and their share of the variance at the spot. */
function jumpsOf(dynamics: Dynamics): Chain["jumps"] {
  const { variance, jumpScale } = dynamics.at(0);
  const [second, fourth] = [2, 4].map(
    (power) => jumpScale * (dynamics.jumps?.sum((jump, rate) => rate * Math.min(Math.abs(jump), 1) ** power) ?? 0),
  );
  return fourth > 0 ? { rate: (3 * second ** 2) / fourth, share: second / (second + variance) } : { rate: 0, share: 0 };
}

export function localChain(purpose: Purpose): Chain {
  const { spot, depth, isBackward } = purpose;
  const planned = new Dynamics(purpose.path, spot, depth);
  const stretch = planStretch(purpose, planned);
  const nudge = stretch.width * 1e-6;
  return {
    first: { space: 2, variance: 0 },
    hasLayers: false,
    spaceRatio: Math.SQRT2,
    jumps: jumpsOf(planned),
    cellAt: (levels) => (stepAt(levels) * nudge) / (stretched(stretch, nudge) - stretched(stretch, 0)),
    workAt(levels, runs, dates, lengths) {
      const size = nodesOf(stretch, stepAt(levels));
      if (!(size <= MOST_NODES)) return Infinity;
      return lengths * PRODUCTS * size ** 3 + dates * (padded(runs) * size * (size + VALUE_WORK) + DATE_WORK);
    },
    roundoffsAt: (_levels, dates) => 16 + 2 * Math.sqrt(dates),
    async latticeAt(levels, path) {
      const mesh = meshOf(stretch, stepAt(levels));
      const local = new LocalGenerator(mesh, new Dynamics(path, spot, depth));
      const matrix = local.matrixAt(0);
      return {
        mesh,
        layers: [1],
        isHomogeneous: false,
        hasDefault: true,
        // An edge at maturity takes the high-order rule even where nothing moves.
        nodeRates: mesh.positions.map((_, node) =>
          Math.min(Math.max(-matrix[node * (local.size + 1)] / 2, 1e-9), 1e12),
        ),
        layerRates: [1],
        layoutOf: (runs) => ({ runs: padded(runs), width: isBackward ? padded(runs) : 1 }),
        stepper: stepperOf(path, local, isBackward),
      };
    },
  };
}
