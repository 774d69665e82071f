import { add, div, exprel, gamma, isBelow, log1p, mul, neg, pow, re, sub, type Term } from "../math/algebra.js";
import { POSITIVE } from "../validation/fields.js";
import { diffusion } from "./black-scholes.js";
import type { BuiltInJumps, NameOf } from "./built-in.js";
import { diffusionSearch, HALF_PLANE, type Terms, VOLATILITY } from "./definition.js";
import { temperedJumps } from "./jump-law.js";

export interface CgmyModel {
  type: "cgmy";
  C: number;
  G: number;
  M: number;
  Y: number;
  sigma?: number;
}

type Name = NameOf<CgmyModel>;

/**
 * Each side's jumps give C Γ(−Y) λ^Y ((1 + z)^Y − 1), where λ is G or M. Γ(−Y) has poles at 0 and 1.
 * The first cancels as it stands, and the second once z, which the drift absorbs, is taken away.
 */
function cgmyExponent(iu: Term, { C, G, M, Y, sigma }: Terms<Name>, logarithm: (z: Term) => Term): Term {
  const pole = sub(1, isBelow(Y, 0.5));
  const weight = div(mul(C, gamma(sub(2, Y))), add(Y, sub(pole, 1)));
  const side = (decay: Term, z: Term): Term => {
    const log = logarithm(z);
    return mul(weight, pow(decay, Y), add(1, mul(pole, z)), log, exprel(mul(sub(Y, pole), log)));
  };
  return add(diffusion(iu, sigma), side(G, div(iu, G)), side(M, div(iu, neg(M))));
}

/** Carr, Geman, Madan and Yor (2002); also called KoBoL. */
export const cgmy: BuiltInJumps<CgmyModel> = {
  type: "cgmy",
  levy: true,
  cone: HALF_PLANE,
  parameters: { C: POSITIVE, G: POSITIVE, M: { above: 1 }, Y: { below: 2 }, sigma: { ...VOLATILITY, default: 0 } },
  search: (vol) => ({
    C: { bounds: [1e-5, 1e4], usual: [0.02, 3] },
    G: { bounds: [0.01, 500], usual: [0.3 / vol, 3 / vol] },
    M: { bounds: [1.01, 500], usual: [1 + 1 / vol, 1 + 8 / vol] },
    Y: { bounds: [-2, 1.99], usual: [0, 1.5] },
    sigma: diffusionSearch(vol / 2),
  }),
  strip: ({ G, M }) => [neg(G), M],
  exponent: (iu, parameters) => cgmyExponent(iu, parameters, log1p),
  // Below Y = −1 jumps have a typical size, and (1 + z)^Y winds round 0; its modulus still falls.
  envelope: (iu, parameters) =>
    cgmyExponent(iu, parameters, (z) => {
      const log = log1p(z);
      return add(re(log), mul(sub(1, isBelow(parameters.Y, -1)), sub(log, re(log))));
    }),
  jumpLaw: ({ C, G, M, Y }) => temperedJumps(Y, [C, G], [C, M]),
  examples: [
    { type: "cgmy", C: 10, G: 18, M: 26, Y: 0 },
    { type: "cgmy", C: 0.3, G: 8, M: 12, Y: 1 },
  ],
};
