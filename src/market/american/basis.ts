// Polynomials on [0, 1], by their values at Radau's nodes for the weight z^power. A high power gives up accuracy near 0
// for accuracy elsewhere.

const MOST_NEWTON_STEPS = 200;

/** p/p′ for the Jacobi polynomial of this degree with the weight (1 − x)(1 + x)^power. */
function newtonStep(degree: number, power: number, x: number): number {
  const [a, b] = [1, power];
  let [previous, value, previousSlope, slope] = [0, 1, 0, 0];
  for (let k = 0; k < degree; k++) {
    const m = 2 * k + a + b;
    const shifted = x - (b * b - a * a) / (m * (m + 2));
    const coupling = k === 0 ? 0 : (4 * k * (k + a) * (k + b) * (k + a + b)) / (m * m * (m * m - 1));
    [previousSlope, slope] = [slope, value + shifted * slope - coupling * previousSlope];
    [previous, value] = [value, shifted * value - coupling * previous];
  }
  return value / slope;
}

/** With the roots above it divided out, Newton's method falls steadily to the next one. */
function radauNodes(size: number, power: number): Float64Array {
  const roots: number[] = [];
  while (roots.length < size - 1) {
    let x = (roots.at(-1) ?? 1) - 1e-5;
    for (let steps = 0, step = 1; steps < MOST_NEWTON_STEPS && Math.abs(step) > 1e-12; steps++) {
      step = 1 / roots.reduce((sum, root) => sum - 1 / (x - root), 1 / newtonStep(size - 1, power, x));
      x -= step;
    }
    roots.push(x);
  }
  return Float64Array.from([...roots.reverse(), 1], (x) => (1 + x) / 2);
}

export class Basis {
  readonly size: number;
  /** Increasing, and the last is 1. */
  readonly nodes: Float64Array;
  private readonly weights: Float64Array;

  constructor(size: number, power: number) {
    const nodes = radauNodes(size, power);
    this.size = size;
    this.nodes = nodes;
    this.weights = nodes.map((node, i) => nodes.reduce((all, other, j) => (i === j ? all : all / (node - other)), 1));
  }

  /** Writes each node's Lagrange polynomial at z. This product form is stable below the first node too. */
  cardinalsAt(z: number, into: Float64Array, at: number): void {
    const { size, nodes, weights } = this;
    let product = 1;
    for (let j = 0; j < size; j++) {
      into[at + j] = product * weights[j];
      product *= z - nodes[j];
    }
    product = 1;
    for (let j = size - 1; j >= 0; j--) {
      into[at + j] *= product;
      product *= z - nodes[j];
    }
  }

  valueAt(z: number, values: readonly number[]): number {
    const { size, nodes, weights } = this;
    // The last value is taken out, so that rounding goes by the differences from it.
    const last = values[size - 1];
    let product = 1;
    let sum = 0;
    for (let j = 0; j < size; j++) {
      sum = sum * (z - nodes[j]) + product * weights[j] * (values[j] - last);
      product *= z - nodes[j];
    }
    return last + sum;
  }
}

const bases: Basis[][] = [];

export function basisOf(size: number, power: number): Basis {
  bases[power] ??= [];
  bases[power][size] ??= new Basis(size, power);
  return bases[power][size];
}
