// Black's formula, in a form that neither cancels nor underflows. With k = ln(K/F) and s = σ√T, let b be the
// undiscounted out-of-the-money price over √(FK). It lies below the ceiling exp(−|k|/2), by the shortfall. Then
//
//   b / ceiling         = φ(near) (R(near) − R(far))      near = |k|/s − s/2
//   shortfall / ceiling = φ(near) (R(−near) + R(far))     far  = |k|/s + s/2
//
// where R is Mills's ratio. These two shares add up to 1, and their slopes in s are ±φ(near). So a share and its
// elasticity, |d ln share / d ln s|, multiply to s φ(near).

import { LOG_SQRT_TWO_PI, millsDecline, millsRatio } from "../math/normal.js";

/** For near > −37, below which it underflows. */
export function timeValueElasticity(near: number, far: number): number {
  return 1 / millsDecline(near, far);
}

/** For near < 37, above which it underflows. */
export function shortfallElasticity(near: number, far: number): number {
  return (far - near) / (millsRatio(-near) + millsRatio(far));
}

/** The log of the share that has this elasticity. */
export function logShareOf(near: number, deviation: number, elasticity: number): number {
  return Math.log(deviation / elasticity) - (near * near) / 2 - LOG_SQRT_TWO_PI;
}
