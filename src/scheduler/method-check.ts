import { type AnyGridContract, type ContractType, hasBarrier, isExercisable } from "../contracts/contract.js";
import { countOf } from "../contracts/dates.js";
import { exerciseTermsOf } from "../contracts/exercise.js";
import { hasDrops } from "../market/dividends.js";
import type { Market } from "../market/market.js";
import { FIXED_POINT, suitsFixedPoint } from "../methods/exercise/fixed-point.js";
import { fastVg, isVarianceGamma } from "../methods/fast-vg/fast-vg.js";
import { hasVariance } from "../models/catalogue.js";
import type { ModelDefinition } from "../models/definition.js";
import type { PreparedModel } from "../models/model.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe } from "../validation/fields.js";
import { isDated } from "./dated-terms.js";
import { checkFixedSettings, isFixed } from "./fixed-settings.js";
import { ADJOINT, EUROPEAN_METHODS, INDUCTIONS, MARKOV_CHAIN, SWEEPS } from "./method-choice.js";
import { METHODS, type MethodChoice } from "./options.js";
import type { Route } from "./routing.js";

export const NOT_FOR_WEBGL =
  "The back end webgl prices only european and digital contracts, with no cash dividends and not under local-levy; use the back end auto or cpu.";

const TRANSFORMS = EUROPEAN_METHODS.map(({ name }) => name);

const UNDER_LEVY: Record<ContractType, readonly string[]> = {
  european: METHODS.filter((name) => TRANSFORMS.includes(name) || INDUCTIONS.includes(name)),
  digital: TRANSFORMS,
  bermudan: INDUCTIONS,
  american: [...INDUCTIONS, FIXED_POINT],
  barrier: SWEEPS,
  touch: SWEEPS,
  cds: SWEEPS,
};

const WITH_DIVIDENDS: Record<ContractType, readonly string[]> = {
  european: ["polynomial", "cos"],
  digital: ["polynomial"],
  bermudan: ["cos"],
  american: ["cos"],
  barrier: ["polynomial"],
  touch: ["polynomial"],
  cds: ["polynomial"],
};

/** The methods that a contract can be asked of, under a type of model. Some take only one type within its kind. */
function methodsFor({ type, levy, local }: ModelDefinition, contract: ContractType): readonly string[] {
  if (levy) return UNDER_LEVY[contract];
  const isAtMaturity = !isExercisable(contract) && !hasBarrier(contract);
  if (local) return isAtMaturity || contract === "bermudan" ? [MARKOV_CHAIN, ADJOINT] : [MARKOV_CHAIN];
  if (isAtMaturity) return TRANSFORMS;
  return hasVariance(type) ? [MARKOV_CHAIN] : [];
}

function objectionToDividends(
  name: string,
  setting: string | undefined,
  { type, levy }: ModelDefinition,
  contract: ContractType,
): string | undefined {
  if (!levy) return `market.dividends: a cash dividend up to the maturity needs a Lévy model, and ${type} is not one.`;
  const methods = WITH_DIVIDENDS[contract];
  if (name !== "auto" && !methods.includes(name)) {
    return `The method ${name} does not price the contract ${contract} with market.dividends; use auto, ${methods.join(", ")}.`;
  }
  if (setting !== undefined)
    return `options.method: fixed settings such as ${describe(setting)} are not taken with market.dividends.`;
  return undefined;
}

/** What a model is asked to price. */
export interface Request {
  contract: AnyGridContract;
  market: Market;
  horizons: readonly { maturity: number }[];
}

function lacksFixedPoint(model: PreparedModel, { contract, market, horizons }: Request): boolean {
  return horizons.some(
    ({ maturity }) => maturity > 0 && !suitsFixedPoint({ model, terms: exerciseTermsOf(contract, maturity, market) }),
  );
}

/** `setting` is the first of the choice's, if it has any. */
function objectionTo(
  choice: MethodChoice,
  setting: string | undefined,
  model: PreparedModel,
  request: Request,
  route: Route,
): string | undefined {
  const contract = request.contract.type;
  const { name } = choice;
  const { definition } = model.type;
  const { type, levy } = definition;
  const isDropped = ({ maturity }: { maturity: number }): boolean => hasDrops(request.market, maturity);
  if (request.horizons.some(isDropped)) {
    const objection = objectionToDividends(name, setting, definition, contract);
    if (objection || request.horizons.every(isDropped)) return objection;
  }
  const methods = methodsFor(definition, contract);
  if (levy && request.market.dividends && !methods.includes(name) && WITH_DIVIDENDS[contract].includes(name)) {
    return `The method ${name} prices the contract ${contract} only where market.dividends has one to come by every maturity; use auto.`;
  }
  if (methods.length === 0) {
    return `The contract ${contract} needs a Lévy model, heston, bates or local-levy, and ${type} is none of those.`;
  }
  if (name !== "auto" && !methods.includes(name)) {
    const cause = UNDER_LEVY[contract].includes(name) ? ", for it needs a Lévy model" : "";
    const under = levy && name !== MARKOV_CHAIN && name !== ADJOINT ? "" : ` under ${type}${cause}`;
    return `The method ${name} does not price the contract ${contract}${under}; use auto, ${methods.join(", ")}.`;
  }
  if (setting !== undefined && name !== ADJOINT && !(SWEEPS.includes(name) && levy && contract !== "digital")) {
    const where = `only by ${SWEEPS.join(", ")}, under a Lévy model and not for digitals, and by ${ADJOINT}`;
    return `options.method: fixed settings such as ${describe(setting)} are taken ${where}.`;
  }
  if ((name === fastVg.name || name === FIXED_POINT) && route.choice === "gpu") {
    return `The method ${name} runs on the CPU only; use the back end auto or cpu.`;
  }
  if (name === fastVg.name && !isVarianceGamma(model))
    return "The method fast-vg prices only vg, and cgmy with Y = 0 and no sigma.";
  if (name === FIXED_POINT && lacksFixedPoint(model, request)) {
    return "The method fixed-point prices only black-scholes with a sigma above 0, in a market that gives one exercise boundary throughout; use auto.";
  }
  return undefined;
}

function objectionToWebgl(choice: MethodChoice, { type }: PreparedModel, request: Request): string | undefined {
  const { contract, market, horizons } = request;
  const isDropped = horizons.some(({ maturity }) => hasDrops(market, maturity));
  if (isDated({ contract: contract.type, model: type.definition, hasDrops: isDropped }, { name: "auto" }))
    return NOT_FOR_WEBGL;
  if (["auto", "cos"].includes(choice.name) && !isFixed(choice)) return undefined;
  return "The back end webgl has only the method cos, with no fixed settings; use the back end auto or cpu.";
}

/** Throws if the method cannot price this contract under this model on this route. */
export function checkMethod(choice: MethodChoice, model: PreparedModel, request: Request, route: Route): void {
  const setting = Object.keys(choice).find((key) => key !== "name");
  const objection =
    objectionTo(choice, setting, model, request, route) ??
    (route.choice === "webgl" ? objectionToWebgl(choice, model, request) : undefined);
  if (objection) throw new StrikewaveError("unsupported", objection);
  if (setting === undefined) return;
  const { name, ...fixed } = choice;
  const { contract, horizons } = request;
  const dates = horizons.reduce((most, { maturity }) => Math.max(most, countOf(contract.dates ?? 1, maturity)), 0);
  checkFixedSettings(name, fixed, contract.type === "american" ? undefined : dates);
}
