import { barrierTermsOf } from "../contracts/barrier.js";
import { type AnyGridContract, hasBarrier, isExercisable } from "../contracts/contract.js";
import type { DatedTerms } from "../contracts/dated.js";
import { exerciseTermsOf } from "../contracts/exercise.js";
import type { Market } from "../market/market.js";
import type { Group } from "./group.js";
import { needsInduction } from "./method-choice.js";
import type { MethodChoice } from "./options.js";

/** Whether its slices have dated terms. Dividends, and some models and methods, give them even to a European. */
export function isDated({ contract, model, hasDrops }: Omit<Group, "cells" | "slices">, method: MethodChoice): boolean {
  return isExercisable(contract) || hasBarrier(contract) || !!hasDrops || !!model.local || needsInduction(method);
}

export function datedTermsOf(contract: AnyGridContract, maturity: number, market: Market): DatedTerms {
  return (hasBarrier(contract.type) ? barrierTermsOf : exerciseTermsOf)(contract, maturity, market);
}
