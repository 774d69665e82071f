import { add, div, logrel, mul, sqrt, square, sub } from "../math/algebra.js";
import { ANY_NUMBER, POSITIVE } from "../validation/fields.js";
import { diffusion } from "./black-scholes.js";
import { diffusionSearch, HALF_PLANE, type LevyDefinition, VOLATILITY } from "./definition.js";

export interface VarianceGammaModel {
  type: "vg";
  sigma: number;
  nu: number;
  theta: number;
}

/** Variance gamma: Madan, Carr and Chang (1998). */
export const vg: LevyDefinition<Exclude<keyof VarianceGammaModel, "type">> = {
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
};
