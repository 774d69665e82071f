import { add, mul } from "../math/algebra.js";
import type { GeneralDefinition } from "./definition.js";
import { compensated } from "./exponent.js";
import { type HestonParameters, heston } from "./heston.js";
import { JUMP_PARAMETERS, type NormalJumps, normalJumps, normalJumpsEnvelope } from "./merton.js";

export interface BatesModel extends HestonParameters, NormalJumps {
  type: "bates";
}

type Definition = GeneralDefinition<Exclude<keyof BatesModel, "type">>;

function withJumps(jumps: typeof normalJumps): Definition["exponent"] {
  return (iu, parameters, t) => {
    const perYear = compensated(iu, (z) => jumps(z, parameters));
    return add(heston.exponent(iu, parameters, t), mul(t, perYear));
  };
}

/** Bates (1996): Heston's model with Merton's jumps. */
export const bates: Definition = {
  type: "bates",
  levy: false,
  parameters: { ...heston.parameters, ...JUMP_PARAMETERS },
  cone: heston.cone,
  vega: heston.vega,
  singularIn: heston.singularIn,
  exponent: withJumps(normalJumps),
  envelope: withJumps(normalJumpsEnvelope),
  explosionMargin: heston.explosionMargin,
};
