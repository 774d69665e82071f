import * as z from "zod";
import { StrikewaveError } from "../validation/errors.js";
import { numberIn, record, typeReader } from "../validation/fields.js";
import { DEFINITIONS, MULTI_BLACK_SCHOLES } from "./catalogue.js";
import type { ModelDefinition, Parameter } from "./definition.js";
import { compileDerivative, compileExponent, type Exponent } from "./exponent.js";
import { LOCAL_LEVY, localDefinition } from "./local-levy.js";

export type Values = Readonly<Record<string, number>>;

/** What all models of one type share. */
export class ModelType {
  readonly parameters: readonly [name: string, Parameter][];
  readonly names: readonly string[];
  /** Those that have a default. */
  readonly optional: readonly string[];
  /** Those that are often typed in percent by mistake. */
  readonly likePercents: readonly { name: string; percentFrom: number }[];
  readonly schema: z.ZodType<Values>;
  readonly exponent: Exponent;
  private compiledDerivative: Exponent | undefined;

  constructor(readonly definition: ModelDefinition) {
    this.parameters = Object.entries(definition.parameters);
    this.names = Object.keys(definition.parameters);
    this.optional = this.names.filter((name) => definition.parameters[name].default !== undefined);
    this.likePercents = this.parameters.flatMap(([name, { percentFrom }]) =>
      percentFrom === undefined ? [] : { name, percentFrom },
    );
    const fields = this.parameters.map(([name, parameter]) => {
      const field = numberIn(parameter);
      return [name, parameter.default === undefined ? field : field.default(parameter.default)];
    });
    this.schema = record({ type: z.literal(definition.type), ...Object.fromEntries(fields) }) as z.ZodType<Values>;
    this.exponent = compileExponent(definition);
  }

  get derivative(): Exponent {
    this.compiledDerivative ??= compileDerivative(this.definition);
    return this.compiledDerivative;
  }
}

/** Their parameters are not plain numbers, so each has a reader of its own, and none can be calibrated. */
export const COMPOSITE_MODELS: readonly string[] = [LOCAL_LEVY, MULTI_BLACK_SCHOLES];

const definitions = new Map<string, ModelDefinition>(DEFINITIONS.map((definition) => [definition.type, definition]));
const compiled = new Map<string, ModelType>();
let readName = typeReader([...definitions.keys(), ...COMPOSITE_MODELS]);

/** Makes a type known to every pricer, in place of any other of its name. */
export function register(type: ModelType): void {
  definitions.set(type.definition.type, type.definition);
  compiled.set(type.definition.type, type);
  readName = typeReader([...definitions.keys(), ...COMPOSITE_MODELS]);
}

/** The types whose parameters are plain numbers, the user's own among them. */
export function plainDefinitions(): ModelDefinition[] {
  return [...definitions.values()];
}

/** It throws if no model has that name. */
export function typeNameOf(model: unknown, root: string): string {
  return readName(model, root);
}

/** The type that a model names. A built-in one is compiled when first used. */
export function typeOf(model: unknown, root: string): ModelType {
  const name = readName(model, root);
  if (name === MULTI_BLACK_SCHOLES) {
    throw new StrikewaveError(
      "unsupported",
      `${root}: ${name} cannot be used here; it prices only the contract basket.`,
    );
  }
  if (COMPOSITE_MODELS.includes(name)) {
    const allowed = [...definitions.keys()].join(", ");
    throw new StrikewaveError("unsupported", `${root}: ${name} cannot be used here; use one of ${allowed}.`);
  }
  const type = compiled.get(name) ?? new ModelType(definitions.get(name) as ModelDefinition);
  compiled.set(name, type);
  return type;
}

const localTypes = new Map<string | undefined, ModelType>();

/** Each kind of jump has parameters of its own, and so makes a type. */
export function localTypeOf(jumpType: string | undefined): ModelType {
  const type = localTypes.get(jumpType) ?? new ModelType(localDefinition(jumpType));
  localTypes.set(jumpType, type);
  return type;
}
