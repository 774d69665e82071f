// Joins the validators of models, markets and contracts. They check a field at a time, so that a message can name the
// cause; a JSON Schema needs the whole.

import * as z from "zod";
import { basketContractSchema, basketTermsSchema } from "../../src/contracts/basket.js";
import { CONTRACT_SCHEMAS } from "../../src/contracts/contract.js";
import { countSchema, MOST_DATES, spacingSchema, timesSchema } from "../../src/contracts/dates.js";
import { basketMarketSchema } from "../../src/market/basket-market.js";
import { dividendSchema, MOST_DIVIDENDS } from "../../src/market/dividends.js";
import { marketSchema, rateSchema } from "../../src/market/market.js";
import { DEFINITIONS } from "../../src/models/catalogue.js";
import { JUMP_SCHEMAS, localLevySchema } from "../../src/models/local-levy.js";
import { typeOf } from "../../src/models/model-type.js";
import { FEWEST_ASSETS, MOST_ASSETS, multiBlackScholesSchema } from "../../src/models/multi-black-scholes.js";

type Use = "grid" | "trade";

/** Written once under `definitions`, and referred to by this name. */
export function named<Schema extends z.ZodType>(id: string, schema: Schema): Schema {
  z.globalRegistry.add(schema, { ...z.globalRegistry.get(schema), id });
  return schema;
}

export function requiring(keys: string[]): { required: string[] }[] {
  return keys.map((key) => ({ required: [key] }));
}

function perAsset(list: z.ZodType): z.ZodType {
  return list.meta({ minItems: FEWEST_ASSETS, maxItems: MOST_ASSETS });
}

named("rate", rateSchema);

export const closedFormModel: z.ZodType = named(
  "closedFormModel",
  z.union(DEFINITIONS.map(({ type }) => typeOf({ type }, "model").schema)),
);
export const model: z.ZodType = named(
  "model",
  z.union([closedFormModel, localLevySchema.extend({ jumps: z.union(Object.values(JUMP_SCHEMAS)).optional() })]),
);
export const basketModel: z.ZodType = named(
  "basketModel",
  multiBlackScholesSchema.extend({
    sigma: perAsset(multiBlackScholesSchema.shape.sigma),
    correlation: perAsset(z.array(perAsset(multiBlackScholesSchema.shape.correlation.element))),
  }),
);

export function marketsWith(dividend: z.ZodType): { market: z.ZodType; basketMarket: z.ZodType } {
  const dividends = z.array(dividend).max(MOST_DIVIDENDS).optional();
  const { spot, dividendYield } = basketMarketSchema.shape;
  const lists = { spot: perAsset(spot), dividendYield: perAsset(dividendYield.unwrap()).optional() };
  return {
    market: named("market", marketSchema.extend({ dividends })),
    basketMarket: named("basketMarket", basketMarketSchema.extend({ ...lists, dividends })),
  };
}

export function datesWith(times: z.ZodType): z.ZodType {
  const count = countSchema.meta({ ...countSchema.meta(), maximum: MOST_DATES });
  const spacing = spacingSchema.meta({ minProperties: 1, maxProperties: 1 });
  // Zod takes a union with a preprocessed list in it for optional.
  return named("dates", z.union([count, times, spacing]).nonoptional());
}

export const dates: z.ZodType = datesWith(timesSchema);
export const { market, basketMarket } = marketsWith(dividendSchema);

/** One for each type on one asset. */
export function contractsFor(use: Use, dates: z.ZodType): z.ZodObject[] {
  return Object.entries(CONTRACT_SCHEMAS).map(([type, schemas]) => {
    const schema: z.ZodObject = schemas[use];
    const whole = schema.extend({ type: z.literal(type), ...("dates" in schema.shape && { dates }) });
    return "lower" in schema.shape ? whole.meta({ anyOf: requiring(["lower", "upper"]) }) : whole;
  });
}

export function basketContractFor(use: Use, dates: z.ZodType): z.ZodObject {
  const schema: z.ZodObject = use === "grid" ? basketTermsSchema : basketContractSchema;
  const weights = perAsset(basketTermsSchema.shape.weights.unwrap());
  return schema.extend({ weights: weights.optional(), dates: dates.optional() });
}
