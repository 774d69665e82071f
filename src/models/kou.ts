import { add, div, mul, neg, sub } from "../math/algebra.js";
import { NON_NEGATIVE, POSITIVE } from "../validation/fields.js";
import { diffusion } from "./black-scholes.js";
import { HALF_PLANE, type LevyDefinition, VOLATILITY } from "./definition.js";

export interface KouModel {
  type: "kou";
  sigma: number;
  lambda: number;
  /** The chance that a jump is upwards. */
  p: number;
  etaUp: number;
  etaDown: number;
}

/** Kou (2002): exponential jumps either way. */
export const kou: LevyDefinition<Exclude<keyof KouModel, "type">> = {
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
  strip: ({ etaUp, etaDown }) => [neg(etaDown), etaUp],
  exponent(iu, { sigma, lambda, p, etaUp, etaDown }) {
    const up = div(mul(lambda, p), sub(etaUp, iu));
    const down = div(mul(lambda, sub(1, p)), add(etaDown, iu));
    return add(diffusion(iu, sigma), mul(iu, sub(up, down)));
  },
};
