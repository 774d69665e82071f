// What can be priced: a trade, a book of them, and a grid.

import * as z from "zod";
import { dividendSchema } from "../../src/market/dividends.js";
import { requestSchema, strikesSchema } from "../../src/scheduler/grid-request.js";
import * as parts from "./parts.js";

/** A trade's other keys are ignored, and so allowed. */
const labelled = z.looseObject({ id: z.union([z.string(), z.number()]).optional(), quantity: z.number().optional() });

function tradeOf(
  { market, basketMarket }: Record<"market" | "basketMarket", z.ZodType>,
  dates: z.ZodType,
  adapt: (contract: z.ZodObject) => z.ZodType = (contract) => contract,
): z.ZodType {
  const contract = parts.named("contract", z.union(parts.contractsFor("trade", dates).map(adapt)));
  const basket = parts.named("basketContract", adapt(parts.basketContractFor("trade", dates)));
  return z.union([
    labelled.extend({ model: parts.model, market, contract }),
    labelled.extend({ model: parts.basketModel, market: basketMarket, contract: basket }),
  ]);
}

export const trade: z.ZodType = tradeOf(parts, parts.dates);

/** The command reads many spellings, and numbers such as 20270319. */
const calendarDate = z.union([z.string(), z.number()]);

/** Lets a calendar date stand for a time in years, as src/io/book-dates.ts does. */
function orDated(schema: z.ZodObject, time: string, date: string): z.ZodType {
  const either = schema.extend({ [time]: schema.shape[time].optional(), [date]: calendarDate.optional() });
  return either.meta({ ...schema.meta(), oneOf: parts.requiring([time, date]) });
}

const datedTrade = parts.named(
  "trade",
  tradeOf(
    parts.marketsWith(orDated(dividendSchema, "time", "date")),
    parts.datesWith(z.array(calendarDate)),
    (contract) => orDated(contract, "maturity", "expiry"),
  ),
);

export const book: z.ZodType = z.union([z.array(datedTrade), datedTrade]);

const isStruck = parts.contractsFor("trade", parts.dates).map(({ shape }) => "strike" in shape);
const terms = parts.contractsFor("grid", parts.dates);
const oneAsset = requestSchema.extend({ models: z.array(parts.model), market: parts.market });

export const grid: z.ZodType = z.union([
  oneAsset.extend({ contract: z.union(terms.filter((_, type) => isStruck[type])), strikes: strikesSchema }),
  oneAsset.omit({ strikes: true }).extend({ contract: z.union(terms.filter((_, type) => !isStruck[type])) }),
  requestSchema.extend({
    models: z.array(parts.basketModel),
    market: parts.basketMarket,
    contract: parts.basketContractFor("grid", parts.dates),
    strikes: strikesSchema,
  }),
]);
