import { z } from "zod";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { AMOUNT, listOf, mustBe, parse, record } from "../validation/fields.js";
import type { Rate } from "./curve.js";
import { accrual, checkRate, rateSchema } from "./market.js";

/** The market of several assets: a spot for each, and a yield for each if any has one. */
export interface BasketMarket {
  spot: readonly number[];
  rate: Rate;
  dividendYield?: readonly Rate[];
}

const toArray = (value: unknown): unknown => (value instanceof Float64Array ? [...value] : value);
const schema = record({
  spot: listOf(AMOUNT),
  rate: rateSchema,
  dividendYield: z
    .preprocess(toArray, z.array(rateSchema, mustBe("a list, with a yield or a curve for each asset")))
    .optional(),
  dividends: z.array(z.unknown(), mustBe("a list of { time, amount }")).optional(),
});

export function parseBasketMarket(input: unknown, warnings: Warning[]): Required<BasketMarket> {
  const { spot, rate, dividendYield = spot.map(() => 0), dividends } = parse(schema, input, "market");
  checkRate(rate, "market.rate", warnings);
  for (const [asset, own] of dividendYield.entries()) checkRate(own, `market.dividendYield[${asset}]`, warnings);
  if (dividends?.length) {
    throw new StrikewaveError("unsupported", "market.dividends: a basket takes no cash dividends; use dividendYield.");
  }
  return { spot, rate, dividendYield };
}

/** Throws if discounting to this maturity would come near overflow. */
export function checkAccruals({ rate, dividendYield }: Required<BasketMarket>, maturity: number): void {
  accrual(rate, maturity, "market.rate");
  for (const [asset, own] of dividendYield.entries()) accrual(own, maturity, `market.dividendYield[${asset}]`);
}
