// A local Lévy model as one dense matrix over stretched nodes.

import { KERNEL_INTEGERS } from "../../../backends/kernels/catalogue.js";
import type { Chain, Levels, Purpose } from "../chain.js";
import { lengthsOf, MOST_KEPT_REALS, PRODUCTS } from "../exponentials.js";
import { Dynamics } from "./dynamics.js";
import { LocalGenerator } from "./generator.js";
import { meshOf, nodesOf, planStretch, stretched } from "./mesh.js";
import { pillarsOf, stepperOf } from "./steps.js";

const { MATRIX_TILE } = KERNEL_INTEGERS;
/** Between nodes at level 0, in the stretched coordinate. */
const COARSEST_STEP = 0.16;
const MOST_NODES = 1024;
/** A date's exercise costs about this many multiply-adds for each value, and a launch this many. */
const [VALUE_WORK, LAUNCH_WORK] = [20, 2 ** 15];
/** Beyond those of the tolerance and the dates' count, a time is kept to so many bits. The first of them takes so many products. */
const [SPARE_BITS, MOST_BITS, FIRST_PRODUCTS] = [4, 44, 12];

/** Rounding costs so many roundoffs, and so many times the root of the products that values or masses go through. */
const [LEAST_ROUNDOFFS, VALUE_ROUNDOFFS, MASS_ROUNDOFFS] = [10, 0.5, 4];

const stepAt = ({ space }: Levels): number => COARSEST_STEP / Math.SQRT2 ** space;
const padded = (runs: number): number => MATRIX_TILE * Math.ceil(runs / MATRIX_TILE);

/** The cheaper of a matrix for each length of step, and powers of two that serve them all. */
function stepsFor(purpose: Purpose, size: number, dates: number): { work: number; launches: number; bits?: number } {
  const { path, logStrikes, isBackward, depth } = purpose;
  const runs = padded(isBackward ? logStrikes.length : 1);
  const pillars = pillarsOf(path.terms).length;
  const workOf = (products: number, launches: number): number =>
    products * size ** 3 +
    launches * (runs * size ** 2 + LAUNCH_WORK) +
    dates * (runs * size * VALUE_WORK + LAUNCH_WORK);
  const direct = { work: workOf((lengthsOf(path.terms, size ** 2) + 2 * pillars) * PRODUCTS, dates), launches: dates };
  const bits = Math.min(Math.ceil(depth / Math.LN2 + Math.log2(dates)) + SPARE_BITS, MOST_BITS);
  const launches = ((dates + pillars) * bits) / 2;
  const work = workOf((pillars + 1) * (bits + FIRST_PRODUCTS), launches);
  return work < direct.work && (bits + 1) * size ** 2 <= MOST_KEPT_REALS ? { work, launches, bits } : direct;
}

export function localChain(purpose: Purpose): Chain {
  const { spot, depth, isBackward } = purpose;
  const planned = new Dynamics(purpose.path, spot, depth);
  const stretch = planStretch(purpose, planned);
  const nudge = stretch.width * 1e-6;
  const sizeAt = (levels: Levels): number => nodesOf(stretch, stepAt(levels));
  return {
    first: { space: 2, variance: 0 },
    hasLayers: false,
    spaceRatio: Math.SQRT2,
    lawAt: (y) => planned.lawAt(y),
    widestCellAt: (levels, y) => stepAt(levels) * Math.hypot(stretch.width, y),
    // Its mesh has a focus as narrow as each layer.
    blurredAt: () => 0,
    cellAt: (levels) => (stepAt(levels) * nudge) / (stretched(stretch, nudge) - stretched(stretch, 0)),
    workAt: (levels, dates) =>
      sizeAt(levels) <= MOST_NODES ? stepsFor(purpose, sizeAt(levels), dates).work : Infinity,
    roundoffsAt: (levels, dates) =>
      LEAST_ROUNDOFFS +
      (isBackward ? VALUE_ROUNDOFFS : MASS_ROUNDOFFS) * Math.sqrt(stepsFor(purpose, sizeAt(levels), dates).launches),
    async latticeAt(levels, path, dates) {
      const mesh = meshOf(stretch, stepAt(levels));
      const local = new LocalGenerator(mesh, new Dynamics(path, spot, depth));
      const matrix = local.matrixAt(0);
      return {
        mesh,
        layers: [1],
        isHomogeneous: false,
        hasDefault: true,
        nodeRates: mesh.positions.map((_, node) => -matrix[node * (local.size + 1)] / 2),
        layerRates: [1],
        layoutOf: (runs) => ({ runs: padded(runs), width: isBackward ? padded(runs) : 1 }),
        stepper: stepperOf(path, local, isBackward, stepsFor(purpose, local.size, dates).bits),
      };
    },
  };
}
