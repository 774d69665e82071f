import { millsRatio, SQRT_TWO_PI } from "../../math/normal.js";

/** Φ(−z). */
export function upperTail(z: number): number {
  return z < 0 ? 1 - upperTail(-z) : (millsRatio(z) * Math.exp((-z * z) / 2)) / SQRT_TWO_PI;
}
