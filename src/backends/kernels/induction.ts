/**
 * What the kernels of a backward induction take; catalogue.ts joins them to the rest. An induction holds the value of
 * a put of strike 1 as a Fourier series in x = ln(S / strike). docs/early-exercise.md gives the formulas.
 */

export const INDUCTION_RECORDS = {
  /**
   * The series is of exp(damping × x) × value, with this period, from x = `lower`. `isDual` is 1 for the put that
   * a call equals. `topNode` is the last in the money. Each step keeps only the first `keptTerms`.
   */
  Induction: ["constants", "isDual", "lower", "period", "damping", "topNode", "keptTerms", "firstStep"],
  /**
   * From an exercise date back to the one before. `isBounded` is 1 if the exercise region of the later date may
   * have a lower end, and `repeats` if the step before this one in the induction was the same.
   */
  InductionStep: ["length", "carry", "interest", "isBounded", "repeats", "search"],
  /** A cash dividend: the logarithm of its share of the strike. Values are read no higher than `lastNode`. */
  NodeDrop: ["logShare", "lastNode"],
  /**
   * One frequency: the exponent over a year, what turns the payoff at a cut into its coefficient, the step's factor
   * less 1, the value just before a date's exercise is decided, and that value carried back a step.
   */
  InductionTerm: [
    ...["exponentRe", "exponentIm", "factorRe", "factorIm", "growthRe", "growthIm"],
    ...["valueRe", "valueIm", "carriedRe", "carriedIm"],
  ],
  /**
   * One end of the latest date's exercise region, `offset` cells past a node. There the damping is `weight`, the
   * damped payoff is `payoff`, and the gain from exercise changes by `slope` in a cell. `dates` counts those searched.
   */
  Cut: ["dates", "node", "offset", "place", "weight", "payoff", "slope"],
  /** The ends of a date's exercise region. They are equal where there is none. */
  Region: ["lower", "upper"],
  /** The last step of an induction, to today. Each term is multiplied by a quadratic in iu, which differentiates it. */
  Reading: ["induction", "length", "carry", "interest", "constant", "linear", "quadratic"],
} as const;

export const INDUCTION_INTEGERS = {
  // How a date's exercise is applied. CONV's two discretisations keep the grid still, or move it onto the kink.
  COS_RULE: 0,
  HILBERT_RULE: 1,
  STILL_GRID_RULE: 2,
  MOVING_GRID_RULE: 3,
  // Where a date's region is looked for: down from the strike, up from the window's edge, or not at all.
  DOWNWARD_SEARCH: 0,
  UPWARD_SEARCH: 1,
  NO_SEARCH: 2,
  /** A cut is the root of the polynomial through this many nodes, found by this many bracketed Newton steps. */
  CUT_NODES: 8,
  CUT_STEPS: 6,
  /** A truncated series ripples, with this many nodes to a wave or half as many. */
  RIPPLE_NODES: 4,
  /** The mean over a wave, taken four times over, reaches this many nodes to either side. */
  SMOOTHING_REACH: 6,
  /** A drop interpolates on this many nodes to either side. The highest frequency turns by a quarter between two. */
  DROP_REACH: 8,
  /** A reading is summed on this many times as many nodes as it has terms. */
  READING_PADDING: 4,
  /**
   * The imaginary part of a reading is the Hilbert transform of its value, times tanh(k / this) at the kth frequency.
   * Without that factor it would reach as far as the ends of the window, where values mean nothing.
   */
  LEANING_TERMS: 4,
} as const;

/** All the inductions of a launch have the same numbers of `nodes` and `terms`, which are powers of two. */
const GRID = ["nodes", "terms", "rule"] as const;

export const INDUCTION_KERNELS = {
  /** An item is a term. */
  inductionTerms: { settings: GRID, buffers: { constants: "real", inductions: "Induction", terms: "InductionTerm" } },
  /** Tabulates the payoff, and starts from nothing being left after maturity. An item is a node. */
  inductionNodes: {
    settings: GRID,
    buffers: { inductions: "Induction", payoffs: "real", values: "real", cuts: "Cut" },
    written: 3,
  },
  /** From a mirrored window's values just after a dividend to those just before. An item is a node, up to the mirror. */
  dropNodes: { settings: GRID, buffers: { inductions: "Induction", drops: "NodeDrop", after: "real", before: "real" } },
  /** Finds the next date's exercise region from the continuation values. An item is an induction. */
  findExercise: {
    settings: GRID,
    buffers: {
      inductions: "Induction",
      steps: "InductionStep",
      payoffs: "real",
      values: "real",
      cuts: "Cut",
      regions: "Region",
    },
    written: 2,
  },
  /** The series of the region's indicator, or of the continuation value on the moved grid. An item is four nodes. */
  cutSeries: { settings: GRID, buffers: { cuts: "Cut", roots: "complex", terms: "InductionTerm", packed: "complex" } },
  /** Turns continuation values into CONV's gains from exercise. An item is a node. */
  exerciseGains: {
    settings: [...GRID, "correctsKinks"],
    buffers: { inductions: "Induction", cuts: "Cut", values: "real" },
  },
  /** Applies the exercise, and carries the value back a step. An item is four nodes. */
  stepBack: {
    settings: GRID,
    buffers: {
      inductions: "Induction",
      steps: "InductionStep",
      cuts: "Cut",
      roots: "complex",
      terms: "InductionTerm",
      packed: "complex",
    },
    written: 2,
  },
  /** Today's series, padded with zeros. An item is one of its entries. */
  readInduction: {
    settings: [...GRID, "tapers"],
    buffers: { inductions: "Induction", readings: "Reading", terms: "InductionTerm", series: "complex" },
  },
} as const;
