import { z } from "zod";
import { evaluateOnHost } from "../math/tape.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { numberIn, parse, record, typeReader } from "../validation/fields.js";
import { DEFINITIONS, PLANNED_MODELS } from "./catalogue.js";
import type { ModelDefinition, Parameter } from "./definition.js";
import { compileExponent, type Exponent } from "./exponent.js";

/** A checked model, ready for the kernels. */
export interface PreparedModel {
  readonly type: string;
  /** One object for all models of a type. */
  readonly exponent: Exponent;
  readonly constants: readonly number[];
}

interface ModelType {
  definition: ModelDefinition;
  parameters: [name: string, Parameter][];
  schema: z.ZodType<Record<string, number>>;
  exponent: Exponent;
}

const readType = typeReader(
  DEFINITIONS.map(({ type }) => type),
  PLANNED_MODELS,
);
const compiledTypes = new Map<string, ModelType>();

function compileType(type: string): ModelType {
  const definition = DEFINITIONS.find((candidate) => candidate.type === type) as ModelDefinition;
  const parameters = Object.entries(definition.parameters);
  const fields = parameters.map(([name, parameter]) => {
    const field = numberIn(parameter);
    return [name, parameter.default === undefined ? field : field.default(parameter.default)];
  });
  const schema = record({ type: z.literal(type), ...Object.fromEntries(fields) }) as z.ZodType<Record<string, number>>;
  const compiled = { definition, parameters, schema, exponent: compileExponent(definition) };
  compiledTypes.set(type, compiled);
  return compiled;
}

/** Checks a model, naming any fault under `root`, and computes what depends on its parameters alone. */
export function parseModel(input: unknown, root: string, warnings: Warning[]): PreparedModel {
  const type = readType(input, root);
  const { definition, parameters, schema, exponent } = compiledTypes.get(type) ?? compileType(type);
  const values = parse(schema, input, root);
  const fault = definition.check?.(values);
  if (fault) throw new StrikewaveError("invalid", `${root}: ${fault}`);

  for (const [name, { percentFrom = Infinity }] of parameters) {
    if (values[name] < percentFrom) continue;
    const message = `${root}.${name} of ${values[name]} looks typed in percent, and was priced as typed. Write 20% as 0.2.`;
    warnings.push({ code: "looks-like-percent", message });
  }

  const ordered = parameters.map(([name]) => values[name]);
  const constants = evaluateOnHost(exponent.constants, ordered);
  if (!constants.every(Number.isFinite)) {
    const listed = parameters.map(([name]) => `${name} ${values[name]}`).join(", ");
    throw new StrikewaveError("limit", `${root}: the exponent overflows 64-bit numbers with ${listed}.`);
  }
  return { type, exponent, constants };
}
