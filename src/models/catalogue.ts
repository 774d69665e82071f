import { bates } from "./bates.js";
import { blackScholes } from "./black-scholes.js";
import { cgmy } from "./cgmy.js";
import type { ModelDefinition } from "./definition.js";
import { heston } from "./heston.js";
import { kou } from "./kou.js";
import type { LocalLevyModel } from "./local-levy.js";
import { merton } from "./merton.js";
import { nig } from "./nig.js";
import { vg } from "./vg.js";

/** The one list of models. Their types, schemas, columns, sliders and verify's trades all come from it. */
const BUILT_IN = [blackScholes, merton, kou, vg, nig, cgmy, heston, bates] as const;

export type BuiltIn = (typeof BUILT_IN)[number];

export type Model = BuiltIn["examples"][number] | LocalLevyModel;

export const DEFINITIONS: readonly (ModelDefinition & { examples: readonly Model[] })[] = BUILT_IN;

export const MULTI_BLACK_SCHOLES = "multi-black-scholes";

/** Whether a type's variance follows Heston's process. */
export function hasVariance(type: string): boolean {
  return type === heston.type || type === bates.type;
}
