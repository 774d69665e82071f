import { evaluateOnHost } from "../math/tape.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { isObject, parse } from "../validation/fields.js";
import type { Exponent } from "./exponent.js";
import { flattenLocal, LOCAL_LEVY } from "./local-levy.js";
import { localTypeOf, type ModelType, typeOf, type Values } from "./model-type.js";

/** What a kernel needs to evaluate one function of iu. */
export interface Integrand {
  /** One object for all models of a type. */
  readonly exponent: Exponent;
  readonly constants: readonly number[];
}

/** A checked model, ready for the kernels. */
export interface PreparedModel extends Integrand {
  readonly type: ModelType;
  readonly values: Values;
  /** The parameters that it was given, without those left to their defaults. */
  readonly given: readonly string[];
}

/** How fast each parameter moves, and the maturity. */
export interface Direction {
  parameters?: Partial<Values>;
  maturity?: number;
}

/** Several times as fast as `every`, which would box each number. */
function areFinite(numbers: readonly number[]): boolean {
  for (let i = 0; i < numbers.length; i++) if (!Number.isFinite(numbers[i])) return false;
  return true;
}

/** Computes what depends on the parameters alone. */
export function prepareModel(type: ModelType, values: Values, given: readonly string[] = type.names): PreparedModel {
  const { exponent, names } = type;
  const ordered = new Array<number>(names.length);
  for (let i = 0; i < names.length; i++) ordered[i] = values[names[i]];
  return { type, values, given, exponent, constants: evaluateOnHost(exponent.constants, ordered) };
}

function readModel(input: unknown, root: string): Pick<PreparedModel, "type" | "values" | "given"> {
  if (isObject(input) && input.type === LOCAL_LEVY) {
    const { jumpType, values, given } = flattenLocal(input, root);
    return { type: localTypeOf(jumpType), values: Object.assign({ type: LOCAL_LEVY }, values), given };
  }
  const type = typeOf(input, root);
  const { names, schema } = type;
  const values = parse(schema, input, root);
  const isGiven = (name: string): boolean => (input as Values)[name] !== undefined;
  return { type, values, given: type.optional.every(isGiven) ? names : names.filter(isGiven) };
}

/** Checks and prepares a model, naming any fault under `root`. */
export function parseModel(input: unknown, root: string, warnings: Warning[]): PreparedModel {
  const { type, values, given } = readModel(input, root);
  const { definition, names } = type;
  const objection = definition.check?.(values);
  if (objection) throw new StrikewaveError("invalid", `${root}: ${objection}`);

  for (const { name, percentFrom } of type.likePercents) {
    if (values[name] < percentFrom) continue;
    const message = `${root}.${name} of ${values[name]} looks typed in percent, and was priced as typed. Write 20% as 0.2.`;
    warnings.push({ code: "looks-like-percent", message });
  }

  const model = prepareModel(type, values, given);
  if (areFinite(model.constants)) return model;
  const listed = names.map((name) => `${name} ${values[name]}`).join(", ");
  const fault = definition.isUsers
    ? "is not finite. It is also evaluated at iu = 0 and 1, where exprel and logrel can remove a 0/0; here"
    : "overflows 64-bit numbers";
  throw new StrikewaveError("limit", `${root}: the exponent ${fault} with ${listed}.`);
}

/** The model's characteristic function differentiated along a direction, if that can be done. */
export function derivativeOf({ type, values }: PreparedModel, direction: Direction): Integrand | undefined {
  const { names, derivative, definition } = type;
  if (definition.singularIn?.(values).some((name) => direction.parameters?.[name])) return undefined;
  const speeds = names.map((name) => direction.parameters?.[name] ?? 0);
  const inputs = [...names.map((name) => values[name]), ...speeds, direction.maturity ?? 0];
  const constants = evaluateOnHost(derivative.constants, inputs);
  return areFinite(constants) ? { exponent: derivative, constants } : undefined;
}

/** The direction that vega measures, if the model has a volatility. */
export function vegaDirection({ type, values, given }: PreparedModel): Direction | undefined {
  if (type.definition.vega) return { parameters: type.definition.vega(values) };
  return given.includes("sigma") ? { parameters: { sigma: 1 } } : undefined;
}
