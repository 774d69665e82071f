/**
 * What the kernels of a Markov chain take; catalogue.ts joins them to the rest. docs/markov-chain.md gives the formulas.
 * A chain's values are rows of `nodes` reals, in groups of `width` rows that are interleaved node by node.
 * A step's matrix P is held as P − I, which keeps the digits of a short step.
 */

export const CHAIN_RECORDS = {
  /**
   * Exercise pays cash − asset × the row's ratio. The product of a node's `firmness` and a row's, up to 1, is the share
   * of the high-order rule at an edge there.
   */
  ChainNode: ["cash", "asset", "firmness"],
  ChainRow: ["ratio", "firmness"],
  /** Where a date's two barriers lie, in cells. */
  Gate: ["lowerNode", "lowerOffset", "upperNode", "upperOffset"],
} as const;

export const CHAIN_INTEGERS = {
  /** An edge changes the weights of this many nodes on either side. */
  EDGE_REACH: 4,
  /** Each of those weights is a polynomial with this many terms, in the edge's place within its cell. */
  EDGE_TERMS: 9,
  /** The side of the tiles of a real matrix, and so a factor of its sizes. */
  MATRIX_TILE: 4,
  ROOT_STEPS: 3,
} as const;

const ON_NODES = { edges: "real", places: "ChainNode", rows: "ChainRow" } as const;

export const CHAIN_KERNELS = {
  /** keepsLeft × left + keepsRight × right + left × right / divisor. An item is a tile of the product. */
  multiplyMatrices: {
    settings: ["inner", "columns", "keepsLeft", "keepsRight", "divisor"],
    buffers: { left: "real", right: "real", product: "real" },
  },
  /** Sets each diagonal entry so that its row sums to 0. An item is a row. */
  balanceRows: { settings: [], buffers: { matrix: "real" } },
  /** Block k is A + ikB − k²C, for the three real matrices in `parts`. An item is an entry. */
  startBlocks: { settings: ["size"], buffers: { parts: "real", blocks: "complex" } },
  /** keepsLeft × left + left × right / divisor, block by block. An item is two rows by two columns. */
  multiplyBlocks: {
    settings: ["size", "keepsLeft", "divisor"],
    buffers: { left: "complex", right: "complex", product: "complex" },
  },
  /**
   * Multiplies the transforms of each run of `size` rows by factor × (I + block) at the first `terms` frequencies, and
   * by 0 at the rest. Two rows share an FFT. An item is one frequency of one run.
   */
  stepBlocks: {
    settings: ["nodes", "size", "terms"],
    buffers: { blocks: "complex", factors: "complex", before: "complex", after: "complex" },
  },
  /** Discounts by 1 + `discount[0]`, and takes the larger of that and the payoff. An item is a value. */
  exerciseOnNodes: {
    settings: ["nodes", "width"],
    buffers: { ...ON_NODES, discount: "real", before: "real", after: "real" },
  },
  /**
   * Takes the mass beyond a date's barriers out of each row, and records it. Node 0 keeps the share `firstShare`.
   * An item is a row, which counts its own dates.
   */
  watchBarriers: {
    settings: ["nodes", "width", "firstShare"],
    buffers: { ...ON_NODES, gates: "Gate", masses: "real", dates: "real", touched: "real" },
    written: 3,
  },
  copyReals: { settings: ["offset"], buffers: { original: "real", copy: "real" } },
} as const;
