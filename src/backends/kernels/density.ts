/**
 * What the kernels of a forward sweep take; catalogue.ts joins them to the rest. A sweep holds the density of the paths
 * that no barrier has stopped, times exp(damping × log-return). docs/barriers.md gives the formulas.
 */

export const DENSITY_RECORDS = {
  /**
   * One step on a grid whose cells are `cell` wide. A frequency ω, in radians a cell, is summed with `aliases` more on
   * either side, each filtered by exp(−(sharpness × ω)^12). The first step starts `node` + `offset` cells into
   * the grid, and its terms are multiplied by a quadratic in iu, which differentiates it in the spot.
   */
  Passage: [
    ...["constants", "isDual", "damping", "cell", "length", "carry", "aliases", "sharpness"],
    ...["node", "offset", "constant", "linear", "quadratic"],
  ],
  /**
   * The integral of one run's density, between two places that are counted in cells, times
   * cash × exp(cashRate × y) − asset × exp(assetRate × y), where y is 0 at the upper one.
   * It goes to `result`, which then moves on by 1, ready for the next date.
   */
  Span: [
    ...["run", "fromNode", "fromOffset", "toNode", "toOffset"],
    ...["cash", "cashRate", "asset", "assetRate", "result"],
  ],
  /** A cash dividend: the logarithm of its share of the spot at the lower edge of the first cell. */
  CellDrop: ["logShare", "cell"],
  /** A node of Gauss's rule on [0, 1]. */
  GaussNode: ["place", "weight"],
} as const;

export const DENSITY_INTEGERS = {
  /** Legendre polynomials in a cell, up to degree 7. */
  MOST_CHANNELS: 8,
  /** Below this argument, spherical Bessel functions come from so many terms of their series. */
  BESSEL_SERIES_BELOW: 4,
  BESSEL_TERMS: 14,
  /** The recurrence for a cell's exponential moments starts from this degree. */
  MOMENT_DEGREES: 16,
} as const;

const INTEGRAL = { buffers: { density: "complex", spans: "Span", results: "real" }, written: 2 } as const;

export const DENSITY_KERNELS = {
  /**
   * A step's matrix at each of a run's first `count` frequencies, from the aliases `firstAlias` to `lastAlias` away, which
   * are added to those before. `columns` is 1 for the first step. `isSeries` is 1 where a cell is a node. An item is a frequency.
   */
  stepWeights: {
    settings: ["size", "count", "channels", "columns", "isSeries", "firstAlias", "lastAlias"],
    buffers: { constants: "real", passages: "Passage", weights: "complex" },
  },
  /** Multiplies the cells' transform by those matrices, or starts it. Channels go in pairs. An item is a frequency. */
  stepCells: { settings: ["size", "channels", "starts"], buffers: { weights: "complex", packed: "complex" } },
  /** The same for a series, which it also leaves in `density`. An item is four nodes. */
  stepSeries: {
    settings: ["nodes", "terms", "rule", "starts"],
    buffers: { weights: "complex", roots: "complex", density: "complex", packed: "complex" },
    written: 2,
  },
  /** From the cells just before a dividend to those just after, with a Gauss node for each channel. An item is a cell. */
  dropCells: {
    settings: ["size", "channels"],
    buffers: { drops: "CellDrop", rule: "GaussNode", before: "complex", after: "complex" },
  },
  /** An item is a span. */
  integrateCells: { settings: ["size", "channels"], ...INTEGRAL },
  integrateSeries: { settings: ["nodes", "terms"], ...INTEGRAL },
} as const;
