import { type ContractType, isExercisable } from "../contracts/contract.js";
import { fastVg, isVarianceGamma } from "../methods/fast-vg/fast-vg.js";
import type { PreparedModel } from "../models/model.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { EUROPEAN_METHODS, INDUCTIONS, needsInduction } from "./method-choice.js";
import type { MethodChoice } from "./options.js";
import type { Route } from "./routing.js";

const TRANSFORMS = EUROPEAN_METHODS.map(({ name }) => name);

const METHODS_OF: Record<ContractType, readonly string[]> = {
  european: [...new Set([...TRANSFORMS, ...INDUCTIONS])],
  digital: TRANSFORMS,
  bermudan: INDUCTIONS,
  american: [...INDUCTIONS, "fixed-point"],
};

function objectionTo(
  choice: MethodChoice,
  model: PreparedModel,
  contract: ContractType,
  route: Route,
): string | undefined {
  const { name, ...fixed } = choice;
  const { type, levy } = model.type.definition;
  if (name !== "auto" && !METHODS_OF[contract].includes(name)) {
    return `The method ${name} does not price the contract ${contract}; use auto, ${METHODS_OF[contract].join(", ")}.`;
  }
  const [setting] = Object.keys(fixed);
  if (setting !== undefined && !(INDUCTIONS.includes(name) && levy && contract !== "digital")) {
    const where = `only by ${INDUCTIONS.join(", ")}, for calls and puts under a Lévy model`;
    return `options.method: fixed settings such as ${describe(setting)} are taken ${where}.`;
  }
  if (!levy && isExercisable(contract))
    return `Early exercise needs a Lévy model in this release, and ${type} is not one.`;
  if (!levy && needsInduction(choice)) return `The method ${name} needs a Lévy model, and ${type} is not one.`;
  if ((name === fastVg.name || name === "fixed-point") && route.choice === "gpu") {
    return `The method ${name} runs on the CPU only; use the back end auto or cpu.`;
  }
  if (name === fastVg.name && !isVarianceGamma(model))
    return "The method fast-vg prices only vg, and cgmy with Y = 0 and no sigma.";
  if (name === "fixed-point" && type !== "black-scholes") return "The method fixed-point prices only black-scholes.";
  return undefined;
}

/** Throws if the method cannot price this contract under this model on this route. */
export function checkMethod(choice: MethodChoice, model: PreparedModel, contract: ContractType, route: Route): void {
  const objection = objectionTo(choice, model, contract, route);
  if (objection) throw new StrikewaveError("unsupported", objection);
}
