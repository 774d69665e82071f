import * as z from "zod";
import { IU, literal, MATURITY, type Operand, sub, type Term, toTerm } from "../math/algebra.js";
import { evaluateOnHost, recordTapes } from "../math/tape.js";
import { messageOf, refuse, StrikewaveError } from "../validation/errors.js";
import { ANY_NUMBER, aFunction, describe, mustBe, numberIn, oneOf, parse, record } from "../validation/fields.js";
import { DEFINITIONS, type Model } from "./catalogue.js";
import { HALF_PLANE, type ModelDefinition, type Terms } from "./definition.js";
import { compensated, parameterTerms, WIDEST_STRIP } from "./exponent.js";
import { COMPOSITE_MODELS, ModelType, register, type Values } from "./model-type.js";

/** A user must give the strip, since a formula goes on giving numbers beyond it. */
export type UserDefinition<Name extends string = string> = ModelDefinition<Name> &
  Required<Pick<ModelDefinition<Name>, "strip">>;

declare const DEFINED: unique symbol;

/** A model of a type that `defineModel` made. It is plain JSON: the type's name, and the parameters. */
export interface UserModel {
  readonly type: string & { readonly [DEFINED]: true };
}

export type AnyModel = Model | UserModel;

/** The model that goes with a type's name. */
export type ModelOf<Type extends string> = string extends Type
  ? AnyModel
  : Type extends Model["type"]
    ? Extract<Model, { type: Type }>
    : UserModel & Partial<Record<string, number>>;

const RESERVED_TYPES = [...DEFINITIONS.map(({ type }) => type), ...COMPOSITE_MODELS];
const PARAMETER_NAME = /^[A-Za-z][A-Za-z0-9_]*$/;

const bound = numberIn(ANY_NUMBER).optional();
const parameterSchema = record({
  above: bound,
  atLeast: bound,
  below: bound,
  atMost: bound,
  default: bound,
  percentFrom: bound,
});
const definitionSchema = record({
  type: z.string(mustBe("a name, such as meixner")).min(1),
  levy: z.boolean(mustBe("true or false")),
  parameters: z.record(z.string(), parameterSchema, mustBe("an object with a range for each parameter")),
  exponent: aFunction(),
  strip: aFunction(),
  cone: numberIn({ atLeast: 0, atMost: HALF_PLANE }).optional(),
  envelope: aFunction().optional(),
  explosionMargin: aFunction().optional(),
  check: aFunction().optional(),
  singularIn: aFunction().optional(),
  vega: aFunction().optional(),
  search: aFunction().optional(),
});

function checkFields({ type, parameters, levy, ...rest }: ModelDefinition): void {
  if (RESERVED_TYPES.includes(type)) refuse(`definition.type must not be a built-in model's; got ${describe(type)}.`);
  if (levy && "explosionMargin" in rest) refuse("definition.explosionMargin is only for a model with levy: false.");
  for (const [name, parameter] of Object.entries(parameters)) {
    if (parameter.default !== undefined)
      parse(numberIn(parameter), parameter.default, `definition.parameters.${name}.default`);
    if (PARAMETER_NAME.test(name) && name !== "type" && !(name in Object.prototype)) continue;
    refuse(`definition.parameters must be named with letters and digits, and none "type"; got ${describe(name)}.`);
  }
}

function isPolynomial({ operation, operands, onHost }: Term): boolean {
  if (onHost || operation === "iu" || operation === "maturity") return true;
  return ["add", "sub", "mul"].includes(operation) && operands.every(isPolynomial);
}

const usesIu = ({ operation, operands }: Term): boolean => operation === "iu" || operands.some(usesIu);

/** Jumps with a typical size show as the exponential of a real polynomial in iu. */
function mayRevive(term: Term, seen: Set<Term> = new Set()): boolean {
  if (term.onHost || seen.has(term)) return false;
  seen.add(term);
  const [argument] = term.operands;
  if (["exp", "exprel"].includes(term.operation) && isPolynomial(argument) && usesIu(argument)) return true;
  return term.operands.some((operand) => mayRevive(operand, seen));
}

/** Takes away a formula's value at 0, and adds the drift. A Lévy model's is added later, as for a built-in one. */
function normalised(formula: (iu: Term, parameters: Terms<string>, t: Term) => Term, levy: boolean): typeof formula {
  return (iu, parameters, t) => {
    const centred = (at: Term): Term => sub(formula(at, parameters, t), formula(literal(0), parameters, t));
    return levy ? centred(iu) : compensated(iu, centred);
  };
}

/** Runs the user's plain functions while a model is checked, so that a fault in one costs only that trade. */
function faultOfCallbacks({ parameters, check, vega, singularIn }: UserDefinition, values: Values): string | undefined {
  const name = oneOf(Object.keys(parameters));
  try {
    const objection = parse(z.string(mustBe("a message, or nothing")).optional(), check?.(values), "check's result");
    if (objection) return objection;
    if (vega)
      parse(z.partialRecord(name, numberIn(ANY_NUMBER), mustBe("{ parameter: speed }")), vega(values), "vega's result");
    if (singularIn) parse(z.array(name, mustBe("a list of parameters")), singularIn(values), "singularIn's result");
    return undefined;
  } catch (error) {
    return `its definition failed: ${messageOf(error)}`;
  }
}

function complete(definition: UserDefinition): ModelDefinition {
  const { levy, exponent, envelope } = definition;
  const terms = parameterTerms(definition);
  if (!envelope && mayRevive(toTerm(exponent(IU, terms, MATURITY)))) {
    const remedy = "Give the same formula with re(…) round that exponential's argument";
    throw new TypeError(
      `an exponential of iu can revive the characteristic function, so envelope is needed. ${remedy}`,
    );
  }
  const finite = (end: Operand): Operand =>
    end === Infinity || end === -Infinity ? Math.sign(end) * WIDEST_STRIP : end;
  const strip = (parameters: Terms<string>): Term[] => definition.strip(parameters).map((end) => toTerm(finite(end)));
  const ends = strip(terms);
  if (ends.length !== 2 || !ends.every(({ onHost }) => onHost)) {
    throw new TypeError("strip must give [lower, upper], from the parameters alone");
  }
  const { host } = recordTapes({ ends: [sub(ends[0], 0), sub(ends[1], 1)] });
  const check = (values: Values): string | undefined => {
    const [lower, pastOne] = evaluateOnHost(
      host,
      Object.keys(terms).map((name) => values[name]),
    );
    const fault = `the strip must reach below 0 and above 1, or there is no forward; got ${lower} to ${pastOne + 1}.`;
    return faultOfCallbacks(definition, values) ?? (lower < 0 && pastOne > 0 ? undefined : fault);
  };
  const formulas = { exponent: normalised(exponent, levy), envelope: envelope && normalised(envelope, levy) };
  return { ...definition, ...formulas, strip, check, isUsers: true } as ModelDefinition;
}

/**
 * Adds a model type, for every pricer in this thread, in place of any earlier one of its name.
 * Returns a function that makes a model of that type from its parameters.
 */
export function defineModel<Name extends string>(
  definition: UserDefinition<Name>,
): (parameters: Partial<Record<Name, number>>) => UserModel & Partial<Record<Name, number>> {
  const checked = parse(definitionSchema, definition, "definition") as unknown as UserDefinition;
  checkFields(checked);
  try {
    register(new ModelType(complete(checked)));
  } catch (cause) {
    throw new StrikewaveError("invalid", `definition of ${describe(checked.type)}: ${messageOf(cause)}.`, { cause });
  }
  return (parameters) => ({ type: checked.type as UserModel["type"], ...parameters });
}
