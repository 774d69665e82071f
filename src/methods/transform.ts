import type { ContractType } from "../contracts/contract.js";

/**
 * Every method computes (1/2πi) ∫ w(z) exp(ψ(z) − zk) p(z) dz up a line in z = iu, where k = ln(strike / forward).
 * The order says which payoff's transform p is:
 * 0, a put over its strike: 1/(z(z − 1)); 1, a digital put: −1/z; 2, the density: 1; 3, a digital's gamma: z − 1.
 */
export type Order = 0 | 1 | 2 | 3;

export const orderOf = (contract: ContractType): Order => (contract === "digital" ? 1 : 0);

/** Where the line crosses the real axis: left of the pole at 0, between it and that at 1, or right of both. */
export type Side = "left" | "middle" | "right";

/** The integral is `value` × exp(`logScale`), and so for its error. */
export interface Integral {
  side: Side;
  logScale: number;
  value: number;
  error: number;
}

export interface Complex {
  re: number;
  im: number;
}

export function payoffTransform(order: Order, x: number, y: number): Complex {
  if (order >= 2) return order === 2 ? { re: 1, im: 0 } : { re: x - 1, im: y };
  const re = order === 0 ? x * (x - 1) - y * y : -x;
  const im = order === 0 ? y * (2 * x - 1) : -y;
  const norm = re * re + im * im;
  return { re: re / norm, im: -im / norm };
}

export function payoffModulus(order: Order, x: number, y: number): number {
  const { re, im } = payoffTransform(order, x, y);
  return Math.sqrt(re * re + im * im);
}
