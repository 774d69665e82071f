// A built-in model's file, which new-model.test.ts puts in a copy of src/models.

import { add, div, log1p, mul, neg } from "../../../src/math/algebra.js";
import { diffusion } from "../../../src/models/black-scholes.js";
import type { BuiltInJumps } from "../../../src/models/built-in.js";
import { diffusionSearch, HALF_PLANE, VOLATILITY } from "../../../src/models/definition.js";
import { temperedJumps } from "../../../src/models/jump-law.js";
import { POSITIVE } from "../../../src/validation/fields.js";

export interface BilateralGammaModel {
  type: "bilateral-gamma";
  sigma: number;
  shape: number;
  decayUp: number;
  decayDown: number;
}

/** The difference of two gamma processes. It is CGMY with Y = 0, so its prices are known. */
export const bilateralGamma: BuiltInJumps<BilateralGammaModel> = {
  type: "bilateral-gamma",
  levy: true,
  cone: HALF_PLANE,
  parameters: { sigma: VOLATILITY, shape: POSITIVE, decayUp: { above: 1 }, decayDown: POSITIVE },
  search: (vol) => ({
    sigma: diffusionSearch(vol),
    shape: { bounds: [1e-3, 1e3], usual: [0.5, 10] },
    decayUp: { bounds: [1.01, 500], usual: [1 + 1 / vol, 1 + 8 / vol] },
    decayDown: { bounds: [0.05, 500], usual: [0.6 / vol, 6 / vol] },
  }),
  strip: ({ decayUp, decayDown }) => [neg(decayDown), decayUp],
  exponent: (iu, { sigma, shape, decayUp, decayDown }) =>
    add(diffusion(iu, sigma), mul(-1, shape, add(log1p(div(iu, neg(decayUp))), log1p(div(iu, decayDown))))),
  jumpLaw: ({ shape, decayUp, decayDown }) => temperedJumps(0, [shape, decayDown], [shape, decayUp]),
  examples: [{ type: "bilateral-gamma", sigma: 0.15, shape: 2, decayUp: 20, decayDown: 10 }],
};
