// Heston's and Bates's models: even nodes in the log-price, on layers of variance.

import type { Backend } from "../../../backends/backend.js";
import { maturityOf } from "../../../contracts/dated.js";
import type { Path } from "../../barrier/leg.js";
import type { Chain, Law, Levels, Mesh, Purpose } from "../chain.js";
import { lengthsOf, PRODUCTS } from "../exponentials.js";
import { finestSpreadOf } from "../schedule.js";
import type { Spectrum } from "./blocks.js";
import { layersOf, meanAt, type Span, topOf, varianceOf } from "./layers.js";
import { jumpExponents, stepperOf } from "./steps.js";
import { planWindow, type Window } from "./window.js";

const FEWEST_NODES = 64;
/** Even, since two layers share an FFT. */
const LAYER_COUNTS = [8, 10, 12, 16, 20, 26, 32, 40, 50, 64, 80];
/**
 * An exercise boundary leaves a kink in the variance, which matters most near today's. A barrier leaves none.
 * `unitShare` is of the mean variance, `termShare` of the nodes, and the first grid's `cellShare` of a step's deviation.
 */
const FOR_VALUES = { unitShare: 1.5, pull: 10, termShare: 1 / 2, cellShare: 1 };
const FOR_MASSES = { unitShare: 0.7, pull: 0, termShare: 3 / 8, cellShare: 1 / 2 };
/** The first grid is that for at least so many steps, and its level lies between these. */
const [FEWEST_STEPS, FIRST_LEVEL, MOST_FIRST_LEVEL] = [16, 2, 6];
/** Rounding costs so many roundoffs, and so many more for each date. */
const [LEAST_ROUNDOFFS, DATE_ROUNDOFFS] = [48, 1];
/** Of the top. */
const LEAST_UNIT = 1e-6;
/** Of the mean variance, on the paths where a large xi has let it fall. */
const QUIET_SHARE = 1 / 16;
/** Within a binding's default limit in double-float. */
const MOST_REALS = 2 ** 23;
/** A date's FFTs and edges cost about this many multiply-adds for each value, and its launches this many in all. */
const [VALUE_WORK, DATE_WORK] = [60, 2 ** 16];

function meshOf({ lower, period }: Window, nodes: number): Mesh {
  const cell = period / nodes;
  const origin = -lower / cell;
  return {
    positions: Float64Array.from({ length: nodes }, (_, node) => lower + node * cell),
    placeOf: (y) => origin + y / cell,
  };
}

/** Rises from 0 to 1 with four flat derivatives at either end. */
function smoothStep(x: number): number {
  return x >= 1 ? 1 : x ** 5 * (126 + x * (-420 + x * (540 + x * (-315 + 70 * x))));
}

/** `typical` is the mean variance over the life, and `early` the least mean up to the first date. */
function lawOf({ model, terms }: Path, typical: number, early: number): Law {
  const { xi, lambda = 0, jumpMean = 0, jumpVol = 0 } = model.values;
  const ofJumps = lambda * (jumpMean ** 2 + jumpVol ** 2);
  return {
    variance: early * Math.max(QUIET_SHARE, 1 / (1 + (xi ** 2 * maturityOf(terms)) / early) || 0),
    drift: (terms.isCall ? lambda : -lambda) * Math.expm1(jumpMean + jumpVol ** 2 / 2),
    activityAt: () => lambda,
    normalJumps: lambda > 0 ? { lambda, jumpMean, jumpVol } : undefined,
    typicalJumps: { rate: lambda, share: ofJumps && ofJumps / (ofJumps + typical) },
  };
}

export async function varianceChain(purpose: Purpose, planner: Backend): Promise<Chain> {
  const { path: first, isBackward, depth } = purpose;
  const { times } = first.terms;
  const maturity = maturityOf(first.terms);
  const variance = varianceOf(first);
  const typical = (variance.v0 + 4 * meanAt(variance, maturity / 2) + meanAt(variance, maturity)) / 6;
  const { unitShare, pull, termShare, cellShare } = isBackward ? FOR_VALUES : FOR_MASSES;
  // The top rises with the level, so that the differences see it too.
  const spanAt = (level: number): Span => {
    const top = topOf(variance, maturity, depth / 4 + level);
    return { top, unit: Math.max(unitShare * Math.min(typical, top), LEAST_UNIT * top), focus: variance.v0, pull };
  };
  const window = await planWindow(purpose, topOf(variance, maturity, depth), planner);
  const spectrumAt = ({ space }: Levels): Spectrum => {
    const nodes = FEWEST_NODES * 2 ** space;
    return {
      nodes,
      terms: nodes * termShare,
      spacing: ((isBackward ? -2 : 2) * Math.PI) / window.period,
    };
  };
  const spreadOver = (time: number): number => Math.sqrt(typical * time);
  const finest = isBackward ? Infinity : finestSpreadOf(first, spreadOver);
  const wantedCell = cellShare * spreadOver(maturity / Math.max(times.length, FEWEST_STEPS));
  const wantedLevel = Math.ceil(Math.log2(window.period / wantedCell / FEWEST_NODES)) || 0;
  const law = lawOf(first, typical, Math.min(variance.v0, meanAt(variance, times[0])));
  const cellAt = (levels: Levels): number => window.period / spectrumAt(levels).nodes;
  return {
    first: { space: Math.min(Math.max(wantedLevel, FIRST_LEVEL), MOST_FIRST_LEVEL), variance: FIRST_LEVEL },
    hasLayers: true,
    spaceRatio: 2,
    lawAt: () => law,
    cellAt,
    widestCellAt: cellAt,
    blurredAt: (levels) => (cellAt(levels) > finest ? finest : 0),
    workAt(levels, dates) {
      const { nodes, terms } = spectrumAt(levels);
      const size = LAYER_COUNTS[levels.variance];
      if (!(2 * terms * size ** 2 <= MOST_REALS && window.period < Infinity)) return Infinity;
      const ofDate = (isBackward ? 1 : 2) * size * (4 * terms * size + VALUE_WORK * nodes) + DATE_WORK;
      return lengthsOf(first.terms, 2 * terms * size ** 2) * PRODUCTS * 4 * terms * size ** 3 + dates * ofDate;
    },
    roundoffsAt: (_levels, dates) => LEAST_ROUNDOFFS + DATE_ROUNDOFFS * dates,
    async latticeAt(levels, path) {
      const spectrum = spectrumAt(levels);
      const mesh = meshOf(window, spectrum.nodes);
      const layers = layersOf(varianceOf(path), spanAt(levels.variance), LAYER_COUNTS[levels.variance]);
      return {
        mesh,
        layers: layers.weights,
        isHomogeneous: true,
        hasDefault: false,
        taper: mesh.positions.map((y) => smoothStep((y - window.lower) / window.margin)),
        nodeRates: new Float64Array(spectrum.nodes).fill((spectrum.nodes / window.period) ** 2),
        // With the highest frequencies cut, a barrier's overshoot does not build up.
        layerRates: layers.variances.map((v) => (isBackward ? v : Infinity)),
        layoutOf: (runs) => ({ runs, width: 2 }),
        stepper: stepperOf(path, layers, spectrum, await jumpExponents(path, spectrum, planner)),
      };
    },
  };
}
