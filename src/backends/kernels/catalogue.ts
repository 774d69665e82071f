/**
 * What each kernel takes. The WGSL structs and bindings, the AssemblyScript classes and the host's
 * offsets are all made from this one description. docs/methods.md defines the orders and the formulas.
 */

import { BASKET_INTEGERS, BASKET_KERNELS, BASKET_RECORDS } from "./basket.js";
import { CHAIN_INTEGERS, CHAIN_KERNELS, CHAIN_RECORDS } from "./chain.js";
import { DENSITY_INTEGERS, DENSITY_KERNELS, DENSITY_RECORDS } from "./density.js";
import { EXPANSION_INTEGERS, EXPANSION_KERNELS, EXPANSION_RECORDS } from "./expansion.js";
import { INDUCTION_INTEGERS, INDUCTION_KERNELS, INDUCTION_RECORDS } from "./induction.js";

/**
 * Records are runs of reals. Counts and offsets are stored as reals too, so one buffer type serves.
 * A field `constants` is the offset of an integrand's constants.
 */
export const RECORDS = {
  /** `tolerance` is in the units of SeriesPlan's errors. */
  SeriesSlice: ["constants", "maturity", "carry", "tolerance"],
  /**
   * The nodes are `step` apart. The range of ln(S / forward) is π / step wide, and leftParts / RANGE_PARTS of it
   * lies below 0. `mass` bounds the sum of the coefficients' moduli. At order 0, errors are fractions of the larger
   * of the discounted strike and the prepaid forward, and otherwise of the discount factor.
   */
  SeriesPlan: ["step", "leftParts", "terms", "rangeError", "seriesError", "mass"],
  /** A run of one slice's nodes, which follows `termsBefore` others. */
  SeriesTile: ["constants", "maturity", "step", "leftParts", "termsBefore", "terms", "firstOutput"],
  /** A run of points x at which to sum Re Σ cₙ exp(i m step (x − shift)), for n = 1 … terms. m goes up from 1 by the kernel's `stride`. */
  SumTile: ["step", "shift", "firstCoefficient", "terms", "firstPoint", "points", "firstOutput"],
  /** A place within half a step of the `nearest` of a periodic run of values, and the angle to turn it by. */
  Place: ["firstValue", "nearest", "offset", "angle"],
  /** A value of iu. */
  Probe: ["constants", "maturity", "re", "im"],
  /** The outputs of the programs `moment` and `envelope`. */
  Moment: ["bound", "margin"],
  Envelope: ["bound", "variance", "weightNorm", "weightVariance"],
  /** A value of iu on a contour, with all of its term that does not depend on the model or the strike. */
  ContourNode: ["constants", "maturity", "re", "im", "factorRe", "factorIm"],
  ContourTerm: ["re", "im", "exponentRe", "exponentIm", "factorRe", "factorIm"],
  /** An even number of terms to sum at one strike, as Re Σ factor × exp(exponent − iu × moneyness − logScale). */
  ContourRun: ["firstTerm", "terms", "moneyness", "logScale"],
  ContourSum: ["even", "odd"],
  ...INDUCTION_RECORDS,
  ...DENSITY_RECORDS,
  ...CHAIN_RECORDS,
  ...EXPANSION_RECORDS,
  ...BASKET_RECORDS,
} as const;

export type RecordName = keyof typeof RECORDS;

export const KERNEL_INTEGERS = {
  /** A range is split at a multiple of 1 / RANGE_PARTS, so that the phase of its end is exact. */
  RANGE_PARTS: 256,
  /** The number of terms in a series is a multiple of this. */
  TERM_GROUP: 4,
  // Where a series has its nodes: at every multiple of the step, at the odd ones, or half a step below each on a damped line.
  COSINE_SERIES: 0,
  MIDPOINT_SERIES: 1,
  FLAT_SERIES: 2,
  TILE_TERMS: 256,
  TILE_POINTS: 128,
  /** Golden-section steps in the search for the best moment on each side. */
  MOMENT_STEPS: 13,
  /** The longest FFT in any device's workgroup memory: in double-float it fills WebGPU's default 16 KiB. */
  WORKGROUP_RADIX: 1024,
  ...INDUCTION_INTEGERS,
  ...DENSITY_INTEGERS,
  ...CHAIN_INTEGERS,
  ...EXPANSION_INTEGERS,
  ...BASKET_INTEGERS,
} as const;

/** The series planner's settings; docs/methods.md gives the reasons. */
export const KERNEL_REALS = {
  /** The real part of iu along the flat transform's line. */
  FLAT_DAMPING: 0.5,
  LEAST_POWER: 1e-4,
  /** A log-moment beyond this is no use to a tail bound, and may have been clamped. */
  LARGEST_LOG_MOMENT: 1e4,
  /** Stands for "no bound". */
  UNBOUNDED: 1e30,
  // Shares of the tolerance.
  RANGE_SHARE: 0.07,
  FAR_TAIL_SHARE: 0.02,
  LEAST_TRUNCATION_SHARE: 0.04,
  MOST_TRUNCATION_SHARE: 0.5,
  SPENT_SHARE: 0.99,
  /** ∫ du/u over all the frequencies at which a 64-bit strike can be told from its neighbour. */
  FAR_TAIL_SPAN: 40,
  /** A Greek's terms may grow with the frequency, so its tail ends only where the envelope is below this. */
  EXTINCT: 1e-26,
  /** How much a Greek's terms may grow between two frequencies of the descent, and of the climb. */
  RUNG_GROWTH: 2,
  OCTAVE_GROWTH: 8,
  /** The ratio of neighbouring frequencies in the sum that bounds the truncated tail: 2^(−1/4). */
  DESCENT_RATIO: 0.8408964152537145,
  /** The rung that would pass the budget is bisected until its ratio exceeds this: twice. */
  FINEST_RATIO: 0.97,
  // How many roundoffs each unit of a source of rounding is taken to cost.
  BASE_ROUNDING: 2,
  SUM_ROUNDING: 3,
  EXPONENT_ROUNDING: 1,
  CARRY_ROUNDING: 2,
  /** The error of a log-moneyness that the host forms in 64 bits. */
  MONEYNESS_ERROR: 4e-16,
} as const;

/** About what one evaluation of an exponent costs, in complex multiply-adds. */
export const NODE_WORK = 64;

export interface KernelSignature {
  /** Unsigned integers. */
  settings: readonly string[];
  /** Each buffer's element type. */
  buffers: Readonly<Record<string, RecordName | "real" | "complex">>;
  /** How many of the last buffers are written: one, if left out. The others are only read. */
  written?: number;
  /** A plan needs few digits, so a GPU makes it in f32 whatever precision it is for. */
  plans?: true;
}

const SUM = {
  settings: ["stride"],
  buffers: { tiles: "SumTile", points: "real", coefficients: "complex", sums: "real" },
} as const;

export const KERNELS = {
  /** An item is a slice. `derived` is 1 for anything but a price. */
  seriesPlan: {
    settings: ["order", "derived", "series", "maxTerms"],
    buffers: { constants: "real", slices: "SeriesSlice", plans: "SeriesPlan" },
    plans: true,
  },
  /** An item is a tile of up to TILE_TERMS nodes. */
  seriesCoefficients: {
    settings: ["order", "series"],
    buffers: { constants: "real", tiles: "SeriesTile", coefficients: "complex" },
  },
  /** An item is a tile of up to TILE_POINTS points. */
  sumAtPoints: SUM,
  /** An item is a tile of one point. */
  sumAtOnePoint: SUM,
  /**
   * Joins transforms of length `span` in pairs, on the way to Σ xₙ exp(2πi jn / size). An item is a butterfly.
   * Each input stands for 2^repeatBits equal ones, which is all that the first passes make of trailing zeros.
   */
  fftPass: { settings: ["size", "span", "repeatBits"], buffers: { before: "complex", after: "complex" } },
  /** exp(2πi n / items). */
  unitRoots: { settings: [], buffers: { roots: "complex" } },
  /**
   * Joins transforms of length `span`, `radix` at a time, on the way to the same sum. An item is WORKGROUP_RADIX of all the `points`, or `radix` if that is more.
   * If `multiplies` is 1, each real of the input is first multiplied by its like in `factors`.
   */
  fftJoin: {
    settings: ["points", "size", "span", "radix", "multiplies"],
    buffers: { roots: "complex", before: "complex", factors: "complex", after: "complex" },
  },
  /** The real part of the turned Lagrange interpolant on 2 × reach + 1 values. An item is a place. */
  interpolate: {
    settings: ["size", "reach", "firstResult"],
    buffers: { places: "Place", values: "complex", results: "real" },
  },
  probeMoments: { settings: [], buffers: { constants: "real", probes: "Probe", results: "Moment" }, plans: true },
  probeEnvelopes: { settings: [], buffers: { constants: "real", probes: "Probe", results: "Envelope" }, plans: true },
  contourTerms: { settings: [], buffers: { constants: "real", nodes: "ContourNode", terms: "ContourTerm" } },
  sumOnContour: { settings: [], buffers: { runs: "ContourRun", terms: "ContourTerm", sums: "ContourSum" } },
  ...INDUCTION_KERNELS,
  ...DENSITY_KERNELS,
  ...CHAIN_KERNELS,
  ...EXPANSION_KERNELS,
  ...BASKET_KERNELS,
} as const satisfies Record<string, KernelSignature>;

export type KernelName = keyof typeof KERNELS;
