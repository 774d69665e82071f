/**
 * What the kernels of a basket take; catalogue.ts joins them to the rest. A lattice always has four axes, of which the
 * leading ones may have one node, and the last runs fastest. A line is the nodes along one axis.
 * docs/baskets.md gives the formulas.
 */

export const BASKET_RECORDS = {
  /** A date pays sign × (basket − strike), held between 0 and `cap`. */
  BasketDate: ["strike", "sign", "cap"],
} as const;

export const BASKET_INTEGERS = {
  /** Also the number of axes. Fewer assets are made up to this many, with ones that do not change the payoff. */
  BASKET_ASSETS: 4,
  SUM_PAYOFF: 0,
  MIN_PAYOFF: 1,
  MAX_PAYOFF: 2,
  /** A line is weighed for its value and its first two derivatives. */
  LINE_MOMENTS: 3,
} as const;

/**
 * The nodes on each axis. `holds` is 1 if `values` has the worth of holding on, and 0 at maturity.
 * An asset's worth at a node is the product of one of its `growths` for each axis. They lie by asset, then by axis.
 */
const LATTICE = ["nodes0", "nodes1", "nodes2", "nodes3", "payoff", "holds"] as const;

export const BASKET_KERNELS = {
  /** Takes the better of exercising and holding on. An item is a node. */
  exerciseBasket: { settings: LATTICE, buffers: { growths: "real", date: "BasketDate", values: "real" } },
  /**
   * Convolves along the slowest axis, which comes out as the fastest. Each line's `nodes` are put `stretch` apart in the
   * middle of an FFT of `size`, and continued level beyond both ends. `kept` results are written, from `firstKept`. The multipliers
   * are in bit-reversed order. An item is 2 × WORKGROUP_RADIX / size lines.
   */
  convolveLines: {
    settings: ["lines", "nodes", "stretch", "size", "firstKept", "kept"],
    buffers: { roots: "complex", multipliers: "complex", before: "real", after: "real" },
  },
  /**
   * Sums the fastest axis against LINE_MOMENTS runs of weights, which come out as the slowest axis. If `pays` is 1 it
   * exercises first, so that a European's lattice is never stored. An item is a line.
   */
  weighLines: {
    settings: [...LATTICE, "pays"],
    buffers: { growths: "real", date: "BasketDate", weights: "real", values: "real", sums: "real" },
  },
} as const;
