import { type BatesModel, bates } from "./bates.js";
import { type BlackScholesModel, blackScholes } from "./black-scholes.js";
import { type CgmyModel, cgmy } from "./cgmy.js";
import type { ModelDefinition } from "./definition.js";
import { type HestonModel, heston } from "./heston.js";
import { type KouModel, kou } from "./kou.js";
import { LOCAL_LEVY, type LocalLevyModel } from "./local-levy.js";
import { type MertonModel, merton } from "./merton.js";
import { type NigModel, nig } from "./nig.js";
import { type VarianceGammaModel, vg } from "./vg.js";

export type Model =
  | BlackScholesModel
  | MertonModel
  | KouModel
  | VarianceGammaModel
  | NigModel
  | CgmyModel
  | HestonModel
  | BatesModel
  | LocalLevyModel;

export const DEFINITIONS: readonly ModelDefinition[] = [blackScholes, merton, kou, vg, nig, cgmy, heston, bates];

export const MULTI_BLACK_SCHOLES = "multi-black-scholes";

/** Their parameters are not plain numbers, so each has a reader of its own, and none can be calibrated. */
export const COMPOSITE_MODELS: readonly string[] = [LOCAL_LEVY, MULTI_BLACK_SCHOLES];

/** Whether a type's variance follows Heston's process. */
export function hasVariance(type: string): boolean {
  return type === heston.type || type === bates.type;
}
