import type { PoleDistances } from "./residues.js";

/**
 * The real part of exp(i offset η) (1 + η²/halfWidth²)^−shape / Π (distance − iη): up to a constant, that of (56)
 * for a put and of (57) for a digital.
 */
export interface Integrand {
  readonly shape: number;
  /** Half the width of the strip, the thesis's σ. */
  readonly halfWidth: number;
  readonly offset: number;
  /** All smaller in size than `halfWidth`. */
  readonly distances: PoleDistances;
}

/** Minus the logarithm of the characteristic function at η, over its value at 0. */
export function decayAt({ shape, halfWidth }: Integrand, eta: number): number {
  return shape * Math.log1p((eta / halfWidth) ** 2);
}

/** Bounds the integral from `start` on, by the power law that touches the characteristic function there. */
export function boundBeyond(integrand: Integrand, start: number): number {
  const { shape, halfWidth, distances } = integrand;
  const extraPoles = distances.length - 1;
  const power = (2 * shape) / (1 + (halfWidth / start) ** 2) + extraPoles;
  return Math.exp(-decayAt(integrand, start)) / (power * start ** extraPoles);
}

/** Bounds the integrand's continuation where |Re η| ≥ `left` and |Im η| ≤ `height`. */
export function boundOffLine({ shape, halfWidth, offset, distances }: Integrand, left: number, height: number): number {
  const across = (left / halfWidth) ** 2;
  // Over halfWidth², the square of the Im η at which |halfWidth² + η²| is least.
  const along = Math.min(Math.max(1 - across, 0), (height / halfWidth) ** 2);
  const normExcess = Math.max(-1, 2 * (across - along) + (across + along) ** 2);
  let bound = Math.exp(Math.abs(offset) * height - (shape / 2) * Math.log1p(normExcess));
  for (const distance of distances) bound /= Math.hypot(left, Math.max(0, Math.abs(distance) - height));
  return bound;
}
