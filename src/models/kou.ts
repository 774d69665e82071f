import { add, div, isBelow, mul, neg, sub, type Term } from "../math/algebra.js";
import { NON_NEGATIVE, POSITIVE } from "../validation/fields.js";
import { diffusion } from "./black-scholes.js";
import type { BuiltInJumps, NameOf } from "./built-in.js";
import { diffusionSearch, HALF_PLANE, type Terms, VOLATILITY } from "./definition.js";
import { WIDEST_STRIP } from "./exponent.js";
import { temperedJumps } from "./jump-law.js";

export interface KouModel {
  type: "kou";
  sigma: number;
  lambda: number;
  /** The chance that a jump is upwards. */
  p: number;
  etaUp: number;
  etaDown: number;
}

type Name = NameOf<KouModel>;

/** A side with no jumps is not `on`, and has no pole: its wing is the diffusion's, whose saddle lies far beyond. */
function sidesOf({ lambda, p, etaUp, etaDown }: Terms<Name>): { rate: Term; decay: Term; on: Term; sign: number }[] {
  const [up, down] = [mul(lambda, p), mul(lambda, sub(1, p))];
  return [
    { rate: up, decay: etaUp, on: isBelow(0, up), sign: 1 },
    { rate: down, decay: etaDown, on: isBelow(0, down), sign: -1 },
  ];
}

/** Kou (2002): exponential jumps either way. */
export const kou: BuiltInJumps<KouModel> = {
  type: "kou",
  levy: true,
  cone: HALF_PLANE,
  parameters: {
    sigma: VOLATILITY,
    lambda: NON_NEGATIVE,
    p: { atLeast: 0, atMost: 1 },
    etaUp: { above: 1 },
    etaDown: POSITIVE,
  },
  search: (vol) => ({
    sigma: diffusionSearch(vol),
    lambda: { bounds: [0, 500], usual: [0.2, 10] },
    p: { bounds: [0, 1], usual: [0.1, 0.7] },
    etaUp: { bounds: [1.01, 500], usual: [1 + 1 / vol, 1 + 8 / vol] },
    etaDown: { bounds: [0.05, 500], usual: [0.6 / vol, 6 / vol] },
  }),
  strip(parameters) {
    const [up, down] = sidesOf(parameters).map(({ decay, on }) => add(decay, mul(sub(1, on), WIDEST_STRIP)));
    return [neg(down), up];
  },
  exponent(iu, parameters) {
    const [up, down] = sidesOf(parameters).map(({ rate, decay, on, sign }) => div(rate, sub(decay, mul(sign, on, iu))));
    return add(diffusion(iu, parameters.sigma), mul(iu, sub(up, down)));
  },
  jumpLaw: ({ lambda, p, etaUp, etaDown }) =>
    temperedJumps(-1, [lambda * (1 - p) * etaDown, etaDown], [lambda * p * etaUp, etaUp]),
  examples: [{ type: "kou", sigma: 0.2, lambda: 1, p: 0.3, etaUp: 20, etaDown: 12 }],
};
