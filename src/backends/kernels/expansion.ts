/**
 * What the kernels of the adjoint expansion take; catalogue.ts joins them to the rest. They price a put of strike 1 in
 * y = ln(S / spot), and hold powers of s = power × y. docs/adjoint.md gives the formulas.
 */

export const EXPANSION_RECORDS = {
  /**
   * A model expanded about the spot, on a cosine series from y = `lower`. `constants` are those of its jumps, whose
   * exponent is analytic within `clearance` of the frequencies. For the put that a call equals, `isDual` is 1 and the
   * sign of `power` is turned. The powers stop growing at |y| = `reach`. Then come the coefficients at the spot,
   * and the parts of those that go with S^power.
   */
  Expansion: [
    ...["constants", "clearance", "isDual", "power", "reach", "lower", "width", "keptTerms"],
    ...["variance", "hazard", "jumpScale", "localVariance", "localHazard", "localJumpScale"],
  ],
  /** From a date back to the one before. A default in between leaves the put worth `afterDefault` on the later date. */
  ExpansionStep: ["length", "carry", "interest", "afterDefault"],
  /** Today's value of an induction or a payoff, differentiated by a quadratic in ∂/∂y. */
  ExpansionReading: ["expansion", "induction", "afterDefault", "constant", "linear", "quadratic", "firstSum"],
} as const;

export const EXPANSION_INTEGERS = {
  HIGHEST_ORDER: 8,
  /** Cauchy's formula takes this many points, on a circle this many times nearer than any singularity. */
  CIRCLE_POINTS: 16,
  CIRCLE_MARGIN: 4,
  /** Up to this many times |power|, integrating a power by parts would cancel, and this many terms of a series serve. */
  LOW_FREQUENCY: 3,
  LOW_FREQUENCY_TERMS: 28,
  // What a reading is of.
  PUT_READING: 0,
  DIGITAL_READING: 1,
  INDUCTION_READING: 2,
} as const;

/** Tables have `order` + 1 entries for each of `terms` frequencies, and `terms` is a power of two. */
const TABLE = ["terms", "order"] as const;
/** An induction keeps the first `powers` of those, on four times as many `nodes` as terms. */
const GRID = ["nodes", "powers"] as const;

export const EXPANSION_KERNELS = {
  /** The Taylor coefficients of the jumps' exponent, the mth times power^m. An item is a frequency. */
  expandJumps: { settings: TABLE, buffers: { constants: "real", expansions: "Expansion", jumps: "complex" } },
  /** The discounted characteristic function of each expansion's step of this `date`, by powers. An item is a frequency. */
  expandStep: {
    settings: [...TABLE, "date", "dates"],
    buffers: { expansions: "Expansion", steps: "ExpansionStep", jumps: "complex", factors: "complex" },
  },
  /** The series that multiplies each power in the continuation value. `owners` are the inductions' expansions. An item is a term. */
  carryPowers: {
    settings: [...GRID, "order", "dates"],
    buffers: {
      owners: "real",
      steps: "ExpansionStep",
      cuts: "Cut",
      factors: "complex",
      cosines: "real",
      roots: "complex",
      packed: "complex",
    },
  },
  /** The series of each power, set to 0 on the exercise region and outside the window. An item is a term. */
  maskPowers: {
    settings: GRID,
    buffers: { owners: "real", expansions: "Expansion", cuts: "Cut", roots: "complex", packed: "complex" },
  },
  /** Sums the `parts` of the continuation value, times the powers or, if `masked` is 1, their `masks`. An item is a node. */
  sumPowers: {
    settings: [...GRID, "masked"],
    buffers: { owners: "real", expansions: "Expansion", parts: "real", masks: "real", values: "real" },
  },
  /** The value's cosine coefficients: the masked continuation value's, and the payoff's. An item is a term. */
  exercisedCosines: {
    settings: ["nodes"],
    buffers: { inductions: "Induction", cuts: "Cut", roots: "complex", packed: "complex", cosines: "real" },
    written: 2,
  },
  /** A series for the kernels that sum one. Its term of frequency 0 goes straight to `sums`. An item is a term. */
  readExpansion: {
    settings: [...TABLE, "kind"],
    buffers: {
      expansions: "Expansion",
      readings: "ExpansionReading",
      factors: "complex",
      cosines: "real",
      coefficients: "complex",
      sums: "real",
    },
    written: 2,
  },
} as const;
