/**
 * What each kernel takes. The WGSL structs and bindings, the AssemblyScript classes and the host's
 * offsets are all made from this one description.
 */

/** Records are runs of reals. Counts and offsets are stored as reals too, so one buffer type serves. */
export const RECORDS = {
  /** `constants` is the offset of the model's constants; `tolerance` is in the units of CosPlan's errors. */
  CosSlice: ["constants", "maturity", "carry", "tolerance"],
  /**
   * The nodes are step × (1 … terms). The range of ln(S / forward) is π / step wide, and
   * leftParts / RANGE_PARTS of it lies below 0. Errors are fractions of the larger of the discounted strike
   * and the prepaid forward, or for a digital of the discount factor.
   */
  CosPlan: ["step", "leftParts", "terms", "rangeError", "seriesError"],
  /** A run of one slice's nodes, which follows `termsBefore` others. */
  CosTile: ["constants", "maturity", "step", "leftParts", "termsBefore", "terms", "firstOutput"],
  /** A run of points x at which to sum Re Σ cₙ exp(i n step (x − shift)), for n = 1 … terms. */
  SumTile: ["step", "shift", "firstCoefficient", "terms", "firstPoint", "points", "firstOutput"],
} as const;

export type RecordName = keyof typeof RECORDS;

export const KERNEL_INTEGERS = {
  /** A range is split at a multiple of 1 / RANGE_PARTS, so that the phase of its end is exact. */
  RANGE_PARTS: 256,
  /** The number of terms in a series is a multiple of this. */
  TERM_GROUP: 4,
  TILE_TERMS: 256,
  TILE_POINTS: 128,
  /** Golden-section steps in the search for the best moment on each side. */
  MOMENT_STEPS: 13,
} as const;

/** The COS planner's settings; docs/methods.md gives the reasons. */
export const KERNEL_REALS = {
  LEAST_ORDER: 1e-4,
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
  DIGITAL_TAIL_SPAN: 40,
  /** The ratio of neighbouring frequencies in the sum that bounds the truncated tail: 2^(−1/4). */
  DESCENT_RATIO: 0.8408964152537145,
  // How many roundoffs each unit of a source of rounding is taken to cost.
  BASE_ROUNDING: 2,
  SUM_ROUNDING: 3,
  EXPONENT_ROUNDING: 1,
  CARRY_ROUNDING: 2,
  /** The error of a log-moneyness that the host forms in 64 bits. */
  MONEYNESS_ERROR: 4e-16,
} as const;

export interface KernelSignature {
  /** Unsigned integers. */
  settings: readonly string[];
  /** Each buffer's element type. The last buffer is written, and the others only read. */
  buffers: Readonly<Record<string, RecordName | "real" | "complex">>;
}

const SUM = {
  settings: [],
  buffers: { tiles: "SumTile", points: "real", coefficients: "complex", sums: "real" },
} as const;

export const KERNELS = {
  /** An item is a slice. */
  cosPlan: {
    settings: ["digital", "maxTerms"],
    buffers: { constants: "real", slices: "CosSlice", plans: "CosPlan" },
  },
  /** An item is a tile of up to TILE_TERMS nodes. */
  cosCoefficients: {
    settings: ["digital"],
    buffers: { constants: "real", tiles: "CosTile", coefficients: "complex" },
  },
  /** An item is a tile of up to TILE_POINTS points. */
  sumAtPoints: SUM,
  /** An item is a tile of one point. */
  sumAtOnePoint: SUM,
} as const satisfies Record<string, KernelSignature>;

export type KernelName = keyof typeof KERNELS;
