// What a launch costs, from its sizes alone. Only the right order is needed.

import { type AnyCommand, type Command, Scratch } from "../backend.js";
import { type KernelName, NODE_WORK } from "./catalogue.js";

/** For each real that a launch goes over. */
const PASS_WORK = 2;

type Costs = { [Name in KernelName]?: (settings: Command<Name>["settings"], items: number) => number };

/** The kernels that do much more, or less, than go over their buffers once. */
const COSTS: Costs = {
  // These five go by a typical length of series or contour, which their launches do not give.
  seriesPlan: ({ derived }, items) => items * (derived ? 200 : 64) * NODE_WORK,
  seriesCoefficients: (_, items) => items * 64 * NODE_WORK,
  sumAtPoints: (_, items) => items * 64 * 64,
  sumAtOnePoint: (_, items) => items * 64 * 4,
  sumOnContour: (_, items) => items * 64 * 8,
  probeMoments: (_, items) => items * NODE_WORK,
  probeEnvelopes: (_, items) => items * 2 * NODE_WORK,
  contourTerms: (_, items) => items * NODE_WORK,
  fftJoin: ({ points, radix }) => points * Math.log2(radix),
  convolveLines: ({ lines, size }) => lines * size * Math.log2(size),
  weighLines: ({ nodes3 }, items) => 4 * items * nodes3,
  multiplyMatrices: ({ inner }, items) => 4 * items * inner,
  multiplyBlocks: ({ size }, items) => 4 * items * size,
  stepBlocks: ({ nodes, size, terms }, items) => (items * size * size * 2 * terms) / nodes,
  stepWeights: ({ firstAlias, lastAlias, isSeries }, items) =>
    items * NODE_WORK * (isSeries ? 1 : lastAlias - firstAlias + 1),
  stepCells: ({ channels }, items) => items * channels * channels,
  integrateCells: ({ size, channels }, items) => items * size * channels,
  integrateSeries: ({ terms }, items) => 16 * items * terms,
  dropCells: ({ channels }, items) => 24 * items * channels * channels,
  findExercise: ({ nodes }, items) => items * nodes,
  exerciseOnNodes: (_, items) => 8 * items,
  maskPowers: ({ powers }, items) => 128 * items * powers,
  expandStep: ({ order }, items) => 3 * items * (order + 1) ** 4,
  inductionTerms: (_, items) => items * NODE_WORK,
  expandJumps: (_, items) => 16 * items * NODE_WORK,
};

function longestScratchOf({ buffers }: AnyCommand): number {
  let longest = 0;
  for (const buffer of Object.values(buffers))
    if (buffer instanceof Scratch) longest = Math.max(longest, buffer.length);
  return longest;
}

/** In multiply-adds, of about a nanosecond on the CPU. The methods of series and contours keep their own jobs within the limit. */
export function workOf(command: AnyCommand): number {
  const cost = COSTS[command.kernel] as ((settings: AnyCommand["settings"], items: number) => number) | undefined;
  return cost ? cost(command.settings, command.items) : PASS_WORK * longestScratchOf(command);
}
