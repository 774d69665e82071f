// Polynomials through a few neighbouring nodes: their derivatives, and their integrals up to an edge.

import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";

const { EDGE_REACH, EDGE_TERMS } = KERNEL_INTEGERS;

/** For each place, the coefficients in rising powers of the polynomial that is 1 there and 0 at the others. */
export function cardinalsOf(places: readonly number[]): Float64Array[] {
  return places.map((own, index) => {
    const terms = new Float64Array(places.length);
    terms[0] = 1;
    for (let other = 0; other < places.length; other++) {
      if (other === index) continue;
      const [root, share] = [places[other], 1 / (own - places[other])];
      for (let power = places.length - 1; power > 0; power--)
        terms[power] = (terms[power - 1] - root * terms[power]) * share;
      terms[0] *= -root * share;
    }
    return terms;
  });
}

function edgeTable(): Float64Array {
  const cardinals = cardinalsOf(Array.from({ length: 2 * EDGE_REACH }, (_, index) => index + 1 - EDGE_REACH));
  const table = new Float64Array(cardinals.length * EDGE_TERMS);
  let ofEarlierCells = 0;
  for (let index = cardinals.length - 1; index >= 0; index--) {
    const integral = cardinals[index].map((term, power) => term / (power + 1));
    table.set([ofEarlierCells, ...integral], index * EDGE_TERMS);
    ofEarlierCells += integral.reduce((sum, term) => sum + term);
  }
  return table;
}

/** The weights of the nodes about an edge, in the integral of their interpolant up to it, as polynomials in its offset. */
export const EDGES: Float64Array = edgeTable();

/** The integral of some samples up to an edge, whose place is counted in cells. `sums` are their running totals, from 0. */
export function integralTo(place: number, sums: Float64Array): number {
  const count = sums.length - 1;
  if (!(place > 0 && place < count)) return place > 0 ? sums[count] : 0;
  const first = Math.floor(place) + 1 - EDGE_REACH;
  let integral = sums[Math.max(first, 0)];
  for (let node = Math.max(first, 0); node < Math.min(first + 2 * EDGE_REACH, count); node++) {
    let weight = 0;
    for (let term = EDGE_TERMS - 1; term >= 0; term--)
      weight = weight * (place % 1) + EDGES[(node - first) * EDGE_TERMS + term];
    integral += weight * (sums[node + 1] - sums[node]);
  }
  return integral;
}

/** What reads a value from the nodes from `first` on. */
interface Reader {
  first: number;
  weights: number[];
}

/** Reads Σ mix[m] × the mth derivative at `y`, for each mix, from the nodes about `place`. */
export function readersAt(positions: Float64Array, place: number, y: number, mixes: readonly number[][]): Reader[] {
  const first = Math.round(place) - EDGE_REACH;
  const offsets = Array.from(positions.subarray(first, first + 2 * EDGE_REACH + 1), (position) => position - y);
  const cardinals = cardinalsOf(offsets);
  const factorials = [1, 1, 2, 6];
  return mixes.map((mix) => ({
    first,
    weights: cardinals.map((terms) =>
      mix.reduce((sum, share, order) => sum + share * factorials[order] * terms[order], 0),
    ),
  }));
}
