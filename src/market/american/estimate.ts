export interface Estimate {
  value: number;
  error: number;
}

/** 0 is the price, 1 is S × delta, and 2 is S² × gamma. */
export type Order = 0 | 1 | 2;

/** The errors allowed in each order, in tolerances. */
export const ALLOWANCES: readonly number[] = [1, 100, 1000];
const SHARE = 0.4;

/** For the boundary's part of the error, and for the integral's. */
export function aimOf(order: Order, tolerance: number): number {
  return SHARE * ALLOWANCES[order] * tolerance;
}
