import { mul, square, type Term } from "../math/algebra.js";
import type { BuiltInLevy } from "./built-in.js";
import { diffusionSearch, HALF_PLANE, VOLATILITY } from "./definition.js";

export interface BlackScholesModel {
  type: "black-scholes";
  sigma: number;
}

export function diffusion(iu: Term, sigma: Term): Term {
  return mul(0.5, square(sigma), square(iu));
}

export const blackScholes: BuiltInLevy<BlackScholesModel> = {
  type: "black-scholes",
  levy: true,
  cone: HALF_PLANE,
  parameters: { sigma: VOLATILITY },
  search: (vol) => ({ sigma: diffusionSearch(vol) }),
  exponent: (iu, { sigma }) => diffusion(iu, sigma),
  examples: [{ type: "black-scholes", sigma: 0.25 }],
};
