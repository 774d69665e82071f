import * as z from "zod";
import type { Chain } from "../../chains/chain.js";
import { parseChain } from "../../chains/chain-schema.js";
import { type ModelType, typeOf, type Values } from "../../models/model-type.js";
import { StrikewaveError } from "../../validation/errors.js";
import { describe, mustBe, parse, record } from "../../validation/fields.js";
import { suggestion } from "../../validation/spelling.js";
import { type FitSettings, valuesSchema } from "../options.js";
import { modelsIn } from "../stored-fit.js";

export interface CalibrateRequest<Type extends string = string> {
  /** A type, or several to compare. */
  model: Type | readonly Type[];
  /** What `readChain` returns. `quoteDate` and `dropped` may be left out. */
  chain: Pick<Chain, "spot" | "quotes"> & Partial<Chain>;
}

const name = z.string(mustBe("a type, such as heston"));
export const typesSchema: z.ZodType<string | string[]> = z.union(
  [name, z.array(name).min(1, mustBe("at least one type"))],
  mustBe("a type, such as heston, or a list of types"),
);
const requestSchema = record({ model: typesSchema, chain: z.unknown().optional(), curve: z.unknown().optional() });

function checkNames(values: object, types: readonly ModelType[], root: string): void {
  const known = [...new Set(types.flatMap(({ names }) => names))];
  const unknown = Object.keys(values).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const fault = `${root} has the unknown parameter ${describe(unknown)}.${suggestion(unknown, known)}`;
  throw new StrikewaveError("invalid", `${fault} The parameters are ${known.join(", ")}.`);
}

const startSchema = z.looseObject({}, mustBe("a fit, a model or { parameter: value }"));
const isSubset = (some: readonly string[], all: readonly string[]): boolean => some.every((each) => all.includes(each));

/** The user's start for each type. A model of another type gives it only if one's parameters are among the other's. */
function startsFor(types: readonly ModelType[], start: unknown): Values[] {
  if (start === undefined) return types.map(() => ({}));
  const models = modelsIn(start, "options.start").map((model) => {
    const { type, ...parameters } = parse(startSchema, model, "options.start");
    const values = parse(valuesSchema, parameters, "options.start");
    checkNames(values, type === undefined ? types : [typeOf({ type }, "options.start")], "options.start");
    return { type, values, given: Object.keys(values) };
  });
  const starts = types.map(({ definition, names }) => {
    const own = models.find(({ type }) => type === definition.type || type === undefined);
    return own ?? models.find(({ given }) => isSubset(given, names) || isSubset(names, given));
  });
  if (starts.some(Boolean)) return starts.map((used) => used?.values ?? {});
  const wanted = types.map(({ definition }) => definition.type).join(" or ");
  throw new StrikewaveError("invalid", `options.start is a ${models[0].type} model, which cannot start ${wanted}.`);
}

/** Each type, with the user's start for it. */
export function wantedTypes(
  model: string | string[],
  { fixed, bounds, start }: Pick<FitSettings, "fixed" | "bounds" | "start">,
): Map<ModelType, Values> {
  const types = [...new Set([model].flat())].map((type) => typeOf({ type }, "model"));
  checkNames(fixed, types, "options.fixed");
  checkNames(bounds, types, "options.bounds");
  const both = Object.keys(fixed).find((key) => key in bounds);
  if (both) throw new StrikewaveError("invalid", `${both} must be in options.fixed or in options.bounds, not in both.`);
  const starts = startsFor(types, start);
  return new Map(types.map((type, i) => [type, starts[i]]));
}

export function parseFitRequest(
  input: unknown,
  settings: FitSettings,
): { chain: Chain; wanted: Map<ModelType, Values> } {
  const request = parse(requestSchema, input, "request");
  const wanted = wantedTypes(request.model, settings);
  return { chain: parseChain(request.chain, "chain"), wanted };
}
