import * as z from "zod";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { AMOUNT, listOf, mustBe, parse, record } from "../validation/fields.js";
import type { Rate } from "./curve.js";
import { type Dividend, hasDrops, parseDividends } from "./dividends.js";
import { accrual, checkRate, rateSchema } from "./market.js";

/** The market of several assets: a spot for each, and a yield for each if any has one. */
export interface BasketMarket {
  spot: readonly number[];
  rate: Rate;
  dividendYield?: readonly Rate[];
}

/** It may list cash dividends, so long as none falls in a trade's life. */
type ParsedMarket = Required<BasketMarket> & { dividends?: readonly Dividend[] };

const toArray = (value: unknown): unknown => (value instanceof Float64Array ? [...value] : value);
export const basketMarketSchema = record({
  spot: listOf(AMOUNT),
  rate: rateSchema,
  dividendYield: z
    .preprocess(toArray, z.array(rateSchema, mustBe("a list, with a yield or a curve for each asset")))
    .optional(),
  dividends: z.unknown().optional(),
});

export function parseBasketMarket(input: unknown, warnings: Warning[]): ParsedMarket {
  const { spot, rate, dividendYield = spot.map(() => 0), dividends } = parse(basketMarketSchema, input, "market");
  checkRate(rate, "market.rate", warnings);
  for (const [asset, own] of dividendYield.entries()) checkRate(own, `market.dividendYield[${asset}]`, warnings);
  return {
    spot,
    rate,
    dividendYield,
    ...(dividends !== undefined && { dividends: parseDividends(dividends, warnings) }),
  };
}

/** Throws if a cash dividend comes by this maturity, or discounting to it would come near overflow. */
export function checkMarketUpTo(market: ParsedMarket, maturity: number): void {
  const { rate, dividendYield } = market;
  if (hasDrops(market, maturity)) {
    throw new StrikewaveError("unsupported", "market.dividends: a basket takes no cash dividends; use dividendYield.");
  }
  accrual(rate, maturity, "market.rate");
  for (const [asset, own] of dividendYield.entries()) accrual(own, maturity, `market.dividendYield[${asset}]`);
}
