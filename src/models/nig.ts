import { add, div, mul, neg, sqrt, sub } from "../math/algebra.js";
import { logScaledBessel } from "../math/bessel.js";
import { ANY_NUMBER, POSITIVE } from "../validation/fields.js";
import { diffusion } from "./black-scholes.js";
import type { BuiltInJumps } from "./built-in.js";
import { diffusionSearch, HALF_PLANE, VOLATILITY } from "./definition.js";

export interface NigModel {
  type: "nig";
  alpha: number;
  beta: number;
  delta: number;
  sigma?: number;
}

/** Normal inverse Gaussian: Barndorff-Nielsen (1997). */
export const nig: BuiltInJumps<NigModel> = {
  type: "nig",
  levy: true,
  cone: HALF_PLANE,
  parameters: { alpha: { above: 0.5 }, beta: ANY_NUMBER, delta: POSITIVE, sigma: { ...VOLATILITY, default: 0 } },
  search: (vol) => ({
    alpha: { bounds: [0.51, 1000], usual: [1 + 0.6 / vol, 1 + 6 / vol] },
    beta: { bounds: [-1000, 1000], usual: [-3 / vol, 0.5 / vol] },
    delta: { bounds: [1e-4, 100], usual: [0.5 * vol, 5 * vol] },
    sigma: diffusionSearch(vol / 2),
  }),
  check({ alpha, beta }) {
    if (beta > -alpha && beta < alpha - 1) return undefined;
    return `beta must be above -alpha and below alpha - 1, or there is no forward; got ${beta} with alpha ${alpha}.`;
  },
  strip: ({ alpha, beta }) => [neg(add(alpha, beta)), sub(alpha, beta)],
  exponent(iu, { alpha, beta, delta, sigma }) {
    // δ(√(α² − β²) − √(α² − (β + iu)²)), as a difference of squares: it cancels for a large α.
    const [left, right] = [add(alpha, beta), sub(alpha, beta)];
    const roots = add(sqrt(mul(left, right)), sqrt(mul(add(left, iu), sub(right, iu))));
    return add(diffusion(iu, sigma), div(mul(delta, iu, add(mul(2, beta), iu)), roots));
  },
  jumpLaw: ({ alpha, beta, delta }) => ({
    activity: 1,
    logDensity(jump) {
      const size = Math.abs(jump);
      return Math.log(delta / (Math.PI * size * size)) + beta * jump - alpha * size + logScaledBessel(alpha * size);
    },
  }),
  examples: [{ type: "nig", alpha: 15, beta: -5, delta: 0.5 }],
};
