import { add, expm1, isBelow, mul, re, type Term } from "../math/algebra.js";
import { LOG_SQRT_TWO_PI } from "../math/normal.js";
import { ANY_NUMBER, NON_NEGATIVE } from "../validation/fields.js";
import { diffusion } from "./black-scholes.js";
import type { BuiltInJumps } from "./built-in.js";
import { diffusionSearch, HALF_PLANE, type Parameter, type Search, type Terms, VOLATILITY } from "./definition.js";

/** `lambda` jumps a year, whose logarithms are normal. */
export interface NormalJumps {
  lambda: number;
  jumpMean: number;
  jumpVol: number;
}

export interface MertonModel extends NormalJumps {
  type: "merton";
  sigma: number;
}

/** Narrower jumps are taken to be of one size. */
const LEAST_DEVIATION = 1e-9;

export const JUMP_PARAMETERS: Record<keyof NormalJumps, Parameter> = {
  lambda: NON_NEGATIVE,
  jumpMean: ANY_NUMBER,
  jumpVol: VOLATILITY,
};

export function jumpSearch(vol: number): Record<keyof NormalJumps, Search> {
  return {
    lambda: { bounds: [0, 200], usual: [0.05, 15] },
    jumpMean: { bounds: [-3, 3], usual: [-1.5 * vol, 0.75 * vol] },
    jumpVol: { bounds: [1e-3, 3], usual: [0.15 * vol, 1.5 * vol] },
  };
}

/** 0 where there are no jumps: their moments would overflow, and 0 × ∞ spoils the plan. */
const anyJumps = (lambda: Term): Term => isBelow(0, lambda);

function logJumpMoment(iu: Term, { lambda, jumpMean, jumpVol }: Terms<keyof NormalJumps>): Term {
  const on = anyJumps(lambda);
  return add(mul(on, jumpMean, iu), diffusion(iu, mul(on, jumpVol)));
}

export function normalJumps(iu: Term, parameters: Terms<keyof NormalJumps>): Term {
  return mul(parameters.lambda, expm1(logJumpMoment(iu, parameters)));
}

/** Jumps of nearly one size revive the characteristic function at u = 2πk / jumpMean; without their phase they cannot. */
export function normalJumpsEnvelope(iu: Term, parameters: Terms<keyof NormalJumps>): Term {
  return mul(parameters.lambda, expm1(re(logJumpMoment(iu, parameters))));
}

/** Merton (1976). */
export const merton: BuiltInJumps<MertonModel> = {
  type: "merton",
  levy: true,
  cone: HALF_PLANE,
  parameters: { sigma: VOLATILITY, ...JUMP_PARAMETERS },
  search: (vol) => ({ sigma: diffusionSearch(vol), ...jumpSearch(vol) }),
  exponent: (iu, parameters) => add(diffusion(iu, parameters.sigma), normalJumps(iu, parameters)),
  envelope: (iu, parameters) => add(diffusion(iu, parameters.sigma), normalJumpsEnvelope(iu, parameters)),
  jumpLaw({ lambda: rate, jumpMean: mean, jumpVol }) {
    const logHeight = Math.log(rate / jumpVol) - LOG_SQRT_TWO_PI;
    return {
      activity: -1,
      peak: { rate, mean, deviation: jumpVol < LEAST_DEVIATION ? 0 : jumpVol },
      logDensity: (jump) => logHeight - ((jump - mean) / jumpVol) ** 2 / 2,
    };
  },
  examples: [{ type: "merton", sigma: 0.2, lambda: 0.5, jumpMean: -0.1, jumpVol: 0.15 }],
};
