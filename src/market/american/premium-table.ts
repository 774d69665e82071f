// The premium is smooth in the log spot right up to the boundary, so Chebyshev series on a few cells serve any number
// of strikes.

import type { Estimate, Order } from "./estimate.js";
import type { Premium } from "./premium.js";

/** A cell's width, in the distances over which the premium changes. */
const CELL_WIDTH = 2;
const MOST_CELLS = 32;
/** Above the Lebesgue constant of every size used. */
const LEBESGUE = 3.2;

interface Cell {
  coefficients: number[];
  error: number;
}

const cosineTables: Float64Array[] = [];

/** cos(π degree (node + ½) / size), by degree and node. The nodes are the row of degree 1. */
function cosinesOf(size: number): Float64Array {
  cosineTables[size] ??= Float64Array.from({ length: size * size }, (_, i) =>
    Math.cos((Math.PI * ((Math.floor(i / size) * (2 * (i % size) + 1)) % (4 * size))) / (2 * size)),
  );
  return cosineTables[size];
}

export class PremiumTable {
  private readonly premium: Premium;
  private readonly order: Order;
  private readonly aim: number;
  private readonly size: number;
  private readonly smoothnessAt: (logSpot: number) => number;
  private readonly edges: number[];
  private readonly cells: (Cell | undefined)[] = [];

  constructor(
    premium: Premium,
    order: Order,
    aim: number,
    size: number,
    start: number,
    smoothnessAt: (logSpot: number) => number,
  ) {
    this.premium = premium;
    this.order = order;
    this.aim = aim;
    this.size = size;
    this.smoothnessAt = smoothnessAt;
    this.edges = [start];
  }

  private fill(index: number, scratch: Estimate): Cell {
    const { size, edges } = this;
    const cosines = cosinesOf(size);
    const coefficients: number[] = new Array(size).fill(0);
    let noise = 0;
    for (let node = 0; node < size; node++) {
      const logSpot = edges[index] + ((edges[index + 1] - edges[index]) * (1 + cosines[size + node])) / 2;
      this.premium.read(logSpot, this.order, this.aim / (2 * LEBESGUE), scratch);
      noise = Math.max(noise, scratch.error);
      for (let k = 0; k < size; k++) coefficients[k] += (2 / size) * scratch.value * cosines[k * size + node];
    }
    return {
      coefficients,
      error: LEBESGUE * noise + 2 * (Math.abs(coefficients[size - 1]) + Math.abs(coefficients[size - 2])),
    };
  }

  /** The error is infinite beyond the last cell. */
  read(logSpot: number, into: Estimate): void {
    const { edges, cells } = this;
    let index = 0;
    for (; index < MOST_CELLS; index++) {
      if (index + 1 === edges.length) edges.push(edges[index] + CELL_WIDTH * this.smoothnessAt(edges[index]));
      if (logSpot <= edges[index + 1]) break;
    }
    if (index === MOST_CELLS) {
      into.error = Infinity;
      return;
    }
    const cell = cells[index] ?? this.fill(index, into);
    cells[index] = cell;
    const { coefficients } = cell;
    const x = (2 * (logSpot - edges[index])) / (edges[index + 1] - edges[index]) - 1;
    let next = 0;
    let afterNext = 0;
    for (let k = coefficients.length - 1; k > 0; k--) {
      const current = coefficients[k] + 2 * x * next - afterNext;
      afterNext = next;
      next = current;
    }
    into.value = coefficients[0] / 2 + x * next - afterNext;
    into.error = cell.error;
  }
}
