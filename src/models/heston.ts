import { add, div, exp, exprel, isBelow, logrel, min, mul, re, sqrt, square, sub, type Term } from "../math/algebra.js";
import { NON_NEGATIVE } from "../validation/fields.js";
import type { BuiltInGeneral } from "./built-in.js";
import { type Search, type Terms, VARIANCE } from "./definition.js";

export interface HestonParameters {
  v0: number;
  kappa: number;
  theta: number;
  /** The volatility of variance. */
  xi: number;
  rho: number;
}

export interface HestonModel extends HestonParameters {
  type: "heston";
}

interface Riccati {
  d: Term;
  /** (iu² − iu)/2: the exponent for each unit of variance. */
  forcing: Term;
  /** (β − d)/ξ², with β = κ − ρξ iu. */
  root: Term;
  /** (1 − e^(−dt))/d. */
  decay: Term;
  /** (1 − g e^(−dt))/(1 − g) − 1. */
  excess: Term;
}

/**
 * The pieces of the form whose logarithm stays principal (Albrecher, Mayer, Schoutens and Tistaert, 2007),
 * arranged so that nothing is divided by ξ and nothing cancels as |ρ| → 1.
 */
function riccati(iu: Term, { kappa, xi, rho }: Terms<keyof HestonParameters>, t: Term): Riccati {
  const linear = mul(xi, sub(xi, mul(2, kappa, rho)));
  const quadratic = mul(square(xi), sub(1, rho), add(1, rho));
  const d = sqrt(add(square(kappa), mul(iu, sub(linear, mul(quadratic, iu)))));
  const forcing = mul(0.5, iu, sub(iu, 1));
  // With κ = ξ = 0 the root is 1/0, but is only ever multiplied by 0.
  const nonZeroKappa = add(kappa, isBelow(add(kappa, xi), Number.MIN_VALUE));
  const root = div(mul(2, forcing), add(sub(nonZeroKappa, mul(rho, xi, iu)), d));
  const decay = mul(t, exprel(mul(-1, t, d)));
  return { d, forcing, root, decay, excess: mul(0.5, square(xi), root, decay) };
}

export function hestonSearch(vol: number): Record<keyof HestonParameters, Search> {
  const variance: Search = { bounds: [1e-5, 25], usual: [0.4 * vol ** 2, 2 * vol ** 2] };
  return {
    v0: variance,
    kappa: { bounds: [1e-3, 200], usual: [0.5, 15] },
    theta: variance,
    xi: { bounds: [1e-3, 100], usual: [1.5 * vol, 12 * vol] },
    rho: { bounds: [-0.999, 0.999], usual: [-0.85, 0.2] },
  };
}

/** Feller's condition is that this is at least 0: the variance then never reaches 0. */
export function fellerMargin({ kappa, theta, xi }: HestonParameters): number {
  return 2 * kappa * theta - xi ** 2;
}

/** Heston (1993). */
export const heston: BuiltInGeneral<HestonModel> = {
  type: "heston",
  levy: false,
  // Along 70,000 rays at random parameters, the root and the logarithm met no cut out to this angle.
  cone: Math.PI / 4,
  vega: ({ v0, theta }) => ({ v0: 2 * Math.sqrt(v0), theta: 2 * Math.sqrt(theta) }),
  parameters: { v0: VARIANCE, kappa: NON_NEGATIVE, theta: VARIANCE, xi: NON_NEGATIVE, rho: { atLeast: -1, atMost: 1 } },
  search: hestonSearch,
  singularIn: ({ kappa, xi }) => (kappa + xi === 0 ? ["kappa", "xi"] : []),
  exponent(iu, parameters, t) {
    const { v0, kappa, theta } = parameters;
    const { forcing, root, decay, excess } = riccati(iu, parameters, t);
    const fromStart = div(mul(v0, forcing, decay), add(1, excess));
    return add(fromStart, mul(kappa, theta, root, sub(t, mul(decay, logrel(excess)))));
  },
  explosionMargin(order, parameters, t) {
    // A moment explodes at the first zero of cosh(dt/2) + β sinh(dt/2)/d (Andersen and Piterbarg, 2007).
    // For imaginary d that comes within half a turn, and the sign is not to be trusted later.
    const { d, excess } = riccati(order, parameters, t);
    const turn = mul(0.5, t, sub(d, re(d)));
    return min(mul(add(1, excess), exp(turn)), add(Math.PI ** 2, square(turn)));
  },
  examples: [
    { type: "heston", v0: 0.04, kappa: 1.5, theta: 0.05, xi: 0.4, rho: -0.6 },
    { type: "heston", v0: 0.04, kappa: 1.5, theta: 0.05, xi: 0, rho: -0.6 },
  ],
};
