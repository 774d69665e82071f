// What a built-in model's file gives beyond a user's definition. `M` is the model as a caller writes it.

import type { GeneralDefinition, LevyDefinition } from "./definition.js";
import type { JumpLaw } from "./jump-law.js";

export type NameOf<M> = Exclude<keyof M, "type"> & string;

interface Examples<M> {
  /** What `verify` prices: a usual model, and one at each removable pole of the exponent. */
  examples: readonly M[];
}

export interface BuiltInGeneral<M> extends GeneralDefinition<NameOf<M>>, Examples<M> {}

export interface BuiltInLevy<M> extends LevyDefinition<NameOf<M>>, Examples<M> {}

/** A Lévy model that may also serve as a local model's `jumps`. */
export interface BuiltInJumps<M> extends BuiltInLevy<M> {
  jumpLaw(parameters: Readonly<Record<NameOf<M>, number>>): JumpLaw;
  /** Otherwise `sigma` is a diffusion, which a local model gives as its `variance` instead. */
  sigmaShapesJumps?: true;
}
