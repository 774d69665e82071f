import { barrierTermsOf } from "../contracts/barrier.js";
import { type AnyGridContract, type ContractType, hasBarrier, isExercisable } from "../contracts/contract.js";
import type { DatedTerms } from "../contracts/dated.js";
import { exerciseTermsOf } from "../contracts/exercise.js";
import type { Market } from "../market/market.js";
import type { ModelDefinition } from "../models/definition.js";
import { needsInduction } from "./method-choice.js";
import type { MethodChoice } from "./options.js";

/** Whether its slices have dated terms. Some models and methods give them even to a European. */
export function isDated(contract: ContractType, { local }: ModelDefinition, method: MethodChoice): boolean {
  return isExercisable(contract) || hasBarrier(contract) || local !== undefined || needsInduction(method);
}

export function datedTermsOf(contract: AnyGridContract, maturity: number, market: Market): DatedTerms {
  return (hasBarrier(contract.type) ? barrierTermsOf : exerciseTermsOf)(contract, maturity, market);
}
