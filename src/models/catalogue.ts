import { type BatesModel, bates } from "./bates.js";
import { type BlackScholesModel, blackScholes } from "./black-scholes.js";
import { type CgmyModel, cgmy } from "./cgmy.js";
import type { ModelDefinition } from "./definition.js";
import { type HestonModel, heston } from "./heston.js";
import { type KouModel, kou } from "./kou.js";
import { type MertonModel, merton } from "./merton.js";
import { type NigModel, nig } from "./nig.js";
import { type VarianceGammaModel, vg } from "./vg.js";

export type Model =
  BlackScholesModel | MertonModel | KouModel | VarianceGammaModel | NigModel | CgmyModel | HestonModel | BatesModel;

export const DEFINITIONS: readonly ModelDefinition[] = [blackScholes, merton, kou, vg, nig, cgmy, heston, bates];

/** Reserved names, which are refused as `unsupported` rather than as misspelt. */
export const PLANNED_MODELS: readonly string[] = ["local-levy", "multi-black-scholes"];
