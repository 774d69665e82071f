import { add, mul } from "../math/algebra.js";
import type { BuiltInGeneral } from "./built-in.js";
import type { GeneralDefinition, LevyDefinition } from "./definition.js";
import { compensated } from "./exponent.js";
import { type HestonParameters, heston, hestonSearch } from "./heston.js";
import { JUMP_PARAMETERS, jumpSearch, type NormalJumps, normalJumps, normalJumpsEnvelope } from "./merton.js";

export interface BatesModel extends HestonParameters, NormalJumps {
  type: "bates";
}

/** Heston's exponent with that of an independent Lévy process. */
export function hestonPlus<Name extends string>(
  levy: LevyDefinition<Name>["exponent"],
): GeneralDefinition<keyof HestonParameters | Name>["exponent"] {
  return (iu, parameters, t) => {
    const perYear = compensated(iu, (z) => levy(z, parameters));
    return add(heston.exponent(iu, parameters, t), mul(t, perYear));
  };
}

/** Bates (1996): Heston's model with Merton's jumps. */
export const bates: BuiltInGeneral<BatesModel> = {
  type: "bates",
  levy: false,
  parameters: { ...heston.parameters, ...JUMP_PARAMETERS },
  cone: heston.cone,
  vega: heston.vega,
  singularIn: heston.singularIn,
  search: (vol) => ({ ...hestonSearch(vol), ...jumpSearch(vol) }),
  exponent: hestonPlus(normalJumps),
  envelope: hestonPlus(normalJumpsEnvelope),
  explosionMargin: heston.explosionMargin,
  examples: [{ ...heston.examples[0], type: "bates", lambda: 0.3, jumpMean: -0.1, jumpVol: 0.15 }],
};
