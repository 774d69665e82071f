import { add, div, logrel, mul, sqrt, square, sub } from "../math/algebra.js";
import { ANY_NUMBER, POSITIVE } from "../validation/fields.js";
import { diffusion } from "./black-scholes.js";
import type { BuiltInJumps } from "./built-in.js";
import { diffusionSearch, HALF_PLANE, VOLATILITY } from "./definition.js";
import { temperedJumps } from "./jump-law.js";

export interface VarianceGammaModel {
  type: "vg";
  sigma: number;
  nu: number;
  theta: number;
}

/** Variance gamma: Madan, Carr and Chang (1998). */
export const vg: BuiltInJumps<VarianceGammaModel> & { sigmaShapesJumps: true } = {
  type: "vg",
  levy: true,
  cone: HALF_PLANE,
  parameters: { sigma: { ...POSITIVE, percentFrom: VOLATILITY.percentFrom }, nu: POSITIVE, theta: ANY_NUMBER },
  search: (vol) => ({
    sigma: diffusionSearch(vol),
    nu: { bounds: [1e-4, 20], usual: [0.03, 1] },
    theta: { bounds: [-20, 20], usual: [-2 * vol, 0.5 * vol] },
  }),
  check({ sigma, nu, theta }) {
    const growth = nu * (theta + sigma ** 2 / 2);
    return growth < 1
      ? undefined
      : `nu × (theta + sigma²/2) must be below 1, or the forward is infinite; got ${growth}.`;
  },
  strip({ sigma, nu, theta }) {
    // The roots of 1 − ν(θs + σ²s²/2).
    const middle = mul(0.5, nu, theta);
    const spread = sqrt(add(square(middle), mul(0.5, nu, square(sigma))));
    return [div(-1, sub(spread, middle)), div(1, add(spread, middle))];
  },
  exponent(iu, { sigma, nu, theta }) {
    // −ln(1 − νb)/ν, in a form that holds as ν → 0.
    const brownian = add(mul(theta, iu), diffusion(iu, sigma));
    return mul(brownian, logrel(mul(-1, nu, brownian)));
  },
  sigmaShapesJumps: true,
  jumpLaw({ sigma, nu, theta }) {
    // The decays' product is 2/(νσ²), which gives the larger without cancellation.
    const smaller = 1 / (Math.hypot((nu * theta) / 2, sigma * Math.sqrt(nu / 2)) + Math.abs(nu * theta) / 2);
    const larger = 2 / (nu * sigma ** 2 * smaller);
    return temperedJumps(0, [1 / nu, theta < 0 ? smaller : larger], [1 / nu, theta < 0 ? larger : smaller]);
  },
  examples: [{ type: "vg", sigma: 0.2, nu: 0.05, theta: -0.15 }],
};
