import { add, mul } from "../math/algebra.js";
import type { GeneralDefinition } from "./definition.js";
import { compensated } from "./exponent.js";
import { type HestonParameters, heston } from "./heston.js";
import { JUMP_PARAMETERS, type NormalJumps, normalJumps, normalJumpsEnvelope } from "./merton.js";

export interface BatesModel extends HestonParameters, NormalJumps {
  type: "bates";
}

/** Bates (1996): Heston's model with Merton's jumps. */
export const bates: GeneralDefinition<Exclude<keyof BatesModel, "type">> = {
  type: "bates",
  levy: false,
  parameters: { ...heston.parameters, ...JUMP_PARAMETERS },
  exponent(iu, parameters, t) {
    const jumps = compensated(iu, (z) => normalJumps(z, parameters));
    return add(heston.exponent(iu, parameters, t), mul(t, jumps));
  },
  envelope: (iu, parameters, t) => add(heston.exponent(iu, parameters, t), mul(t, normalJumpsEnvelope(iu, parameters))),
  explosionMargin: heston.explosionMargin,
};
