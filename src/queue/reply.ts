// What a worker may answer. Each schema is made for one request, so that a reply of another size or kind never passes.

import * as z from "zod";
import { type OutputName, PER_ASSET } from "../outputs/columns.js";
import type { Result } from "../scheduler/result.js";
import type { ScenarioGrid } from "../scheduler/scenarios/scenario-grid.js";
import { type PricingError, StrikewaveError, toPricingError } from "../validation/errors.js";
import { decode } from "./wire.js";

export interface Reply<Answer> {
  answer?: Answer;
  /** It costs the part's rows. */
  failure?: PricingError;
  /** The pricer threw it, so it costs the whole call. */
  refusal?: PricingError;
}

export type Settled<Answer> = { answer: Answer; failure?: undefined } | { failure: PricingError };

const error = z.strictObject({ code: z.enum(["invalid", "unsupported", "limit", "device"]), message: z.string() });
const warnings = z.array(z.looseObject({ code: z.string(), message: z.string() })).optional();
const outcome = {
  converged: z.boolean(),
  method: z.string(),
  backend: z.enum(["gpu", "cpu"]),
  precision: z.enum(["f32", "df64", "f64"]),
  warnings,
};

const real = z.union([z.number(), z.literal([Infinity, -Infinity])]);
const reals = z.array(real);
const ends = z.array(real.nullable());
const boundary = z.strictObject({ times: reals, lower: ends, upper: ends });
const survival = z.strictObject({ times: reals, probabilities: reals });
const perAsset = z.union([real, reals]);
const OUTPUT_VALUES: Partial<Record<OutputName, z.ZodType>> = {
  delta: perAsset,
  gamma: perAsset,
  sensitivities: z.record(z.string(), real.nullable()),
  boundary,
  survival,
};

/** Schemas are costly to make, and a run asks for the same outputs in every part. */
const resultSchemas = new Map<string, z.ZodType>();

function resultSchema(outputs: readonly OutputName[]): z.ZodType {
  const made = resultSchemas.get(outputs.join());
  if (made) return made;
  const priced = z.looseObject({
    id: z.never().optional(),
    error: z.never().optional(),
    price: z.number(),
    errorEstimate: z.union([z.number().nonnegative(), z.literal(Infinity)]),
    ...outcome,
    parSpread: real.nullish(),
    ...Object.fromEntries(outputs.map((name) => [name, (OUTPUT_VALUES[name] ?? real).nullable()])),
  });
  const schema = z.union([priced, z.strictObject({ error })]);
  resultSchemas.set(outputs.join(), schema);
  return schema;
}

export function resultsSchema(count: number, outputs: readonly OutputName[]): z.ZodType<Result[]> {
  return z.array(resultSchema(outputs)).length(count) as z.ZodType as z.ZodType<Result[]>;
}

function columnOf(type: new () => { length: number }, length: number): z.ZodType {
  return z.custom((value) => value instanceof type && value.length === length, `expected ${length} of ${type.name}`);
}

/** Whether every index points into its list, and every cell has a price or says why not. */
function isWhole(grid: ScenarioGrid): boolean {
  const count = grid.shape[1];
  const isIn = (index: number | undefined, list: readonly unknown[] = []): boolean =>
    index === undefined || Number.isNaN(index) || index in list;
  return grid.price.every((price, cell) => {
    const note = grid.notes[grid.note[cell]];
    const isRefused = note?.error ?? grid.errors[Math.floor(cell / count)] ?? grid.scenarioErrors[cell % count];
    const isListed = isIn(grid.boundary?.[cell], grid.boundaries) && isIn(grid.survival?.[cell], grid.survivals);
    const isPriced = Number.isFinite(price) && grid.relativeError[cell] >= 0 && grid.scale[cell] > 0;
    return note && grid.outcome[cell] in grid.outcomes && isListed && (isRefused ? Number.isNaN(price) : isPriced);
  });
}

/** `assets` has each basket's count, by its row. */
export function gridSchema(
  [trades, scenarios]: ScenarioGrid["shape"],
  outputs: readonly OutputName[],
  assets: ReadonlyMap<number, number>,
): z.ZodType<ScenarioGrid> {
  const cells = trades * scenarios;
  const column = columnOf(Float64Array, cells);
  const basketOf = (count: number): z.ZodType => {
    const lists = PER_ASSET.filter((name) => outputs.includes(name));
    return z.object(Object.fromEntries(lists.map((name) => [name, columnOf(Float64Array, scenarios * count)])));
  };
  const note = z.strictObject({
    error: error.optional(),
    warnings,
    parameters: z.array(z.string()).optional(),
    hasSpread: z.boolean().optional(),
  });
  const shape = z.object({
    shape: z.tuple([z.literal(trades), z.literal(scenarios)]),
    price: column,
    relativeError: columnOf(Float32Array, cells),
    scale: column,
    outcome: columnOf(Uint8Array, cells),
    outcomes: z.array(z.strictObject(outcome)),
    note: columnOf(Uint32Array, cells),
    notes: z.array(note),
    errors: z.record(z.string(), error),
    scenarioErrors: z.record(z.string(), error),
    parSpread: column.optional(),
    traits: columnOf(Uint8Array, outputs.length > 0 ? cells : 0),
    ...Object.fromEntries(
      outputs.map((name) => [name, name === "sensitivities" ? z.record(z.string(), column) : column]),
    ),
    ...(outputs.includes("boundary") && { boundaries: z.array(boundary), strikes: column }),
    ...(outputs.includes("survival") && { survivals: z.array(survival) }),
    baskets: z.object(Object.fromEntries([...assets].map(([row, count]) => [row, basketOf(count)]))),
  }) as z.ZodType as z.ZodType<ScenarioGrid>;
  return shape.pipe(z.custom<ScenarioGrid>((grid) => isWhole(grid as ScenarioGrid), "a cell has no price"));
}

/** Throws the worker's refusal. A reply that cannot be trusted is a failure. */
export function readReply<Answer>(text: string, answer: z.ZodType<Answer>): Settled<Answer> {
  const schema = z
    .strictObject({ answer: answer.optional(), failure: error.optional(), refusal: error.optional() })
    .refine((body) => Object.keys(body).length === 1, "expected one of answer, failure and refusal");
  let reply: Reply<Answer>;
  try {
    reply = decode(text, schema, "The worker's reply");
  } catch (fault) {
    return { failure: { ...toPricingError(fault), code: "device" } };
  }
  if (reply.refusal) throw new StrikewaveError(reply.refusal.code, reply.refusal.message);
  return reply as Settled<Answer>;
}
