export interface QuadratureRule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** The first guess has two or three digits, and each step doubles them. */
const NEWTON_STEPS = 6;

function legendre(degree: number, x: number): { value: number; slope: number } {
  let previous = 1;
  let value = x;
  for (let n = 2; n <= degree; n++) [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
  return { value, slope: (degree * (previous - x * value)) / ((1 - x) * (1 + x)) };
}

/** The Gauss–Legendre rule on [−1, 1]. */
export function legendreRule(size: number): QuadratureRule {
  const nodes = Array.from({ length: size }, (_, index) => {
    let node = -Math.cos((Math.PI * (index + 0.75)) / (size + 0.5));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const { value, slope } = legendre(size, node);
      node -= value / slope;
    }
    return node;
  });
  return { nodes, weights: nodes.map((x) => 2 / ((1 - x) * (1 + x) * legendre(size, x).slope ** 2)) };
}
