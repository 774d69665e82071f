import * as z from "zod";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { AMOUNT, ANY_NUMBER, listOf, mustBe, NON_NEGATIVE, numberIn, parse, record } from "../validation/fields.js";
import { accrued, forwardRate, type Rate } from "./curve.js";
import { type Dividend, parseDividends } from "./dividends.js";

export interface Market {
  spot: number;
  rate: Rate;
  dividendYield?: Rate;
  /** In cash, beside any yield. */
  dividends?: readonly Dividend[];
}

/** What a market implies for one maturity. */
export interface Horizon {
  maturity: number;
  spot: number;
  discount: number;
  /** Today's value of the asset delivered at maturity. */
  prepaidForward: number;
  /** ln(forward / spot). */
  carry: number;
  /** The sizes of the two terms of `carry` added up, which its rounding goes by. */
  accrual: number;
  /** The instantaneous forward rate and yield at the maturity. */
  rate: number;
  dividendYield: number;
}

const LIKELY_PERCENT = 0.5;
/** Bounds on rate × time that keep discounted amounts, and their error estimates, far from overflow. */
const [LEAST_ACCRUAL, LARGEST_ACCRUAL] = [-80, 300];

/** For the JSON Schemas. `checkRate` refuses an empty curve, with a message of its own. */
const NOT_EMPTY = { minItems: 1 };
const curveSchema = record({
  times: listOf(numberIn(NON_NEGATIVE)).meta(NOT_EMPTY),
  rates: listOf(numberIn(ANY_NUMBER)).meta(NOT_EMPTY),
});
export const rateSchema: z.ZodType<Rate> = z.union(
  [z.number(), curveSchema],
  mustBe("a finite number, or a zero curve { times, rates }"),
);
export const marketSchema = record({
  spot: AMOUNT,
  rate: rateSchema,
  dividendYield: rateSchema.optional(),
  dividends: z.unknown().optional(),
});

export function checkRate(rate: Rate, path: string, warnings: Warning[]): void {
  if (typeof rate !== "number") {
    const { times, rates } = rate;
    if (times.length === 0 || times.length !== rates.length) {
      const counts = `got ${times.length} times and ${rates.length} rates`;
      throw new StrikewaveError("invalid", `${path} must have one rate for each time, and at least one; ${counts}.`);
    }
    const late = times.findIndex((time, i) => i > 0 && time <= times[i - 1]);
    if (late > 0) {
      throw new StrikewaveError("invalid", `${path}.times must increase; got ${times[late]} after ${times[late - 1]}.`);
    }
  }
  const suspect = (typeof rate === "number" ? [rate] : rate.rates).find((value) => Math.abs(value) >= LIKELY_PERCENT);
  if (suspect !== undefined) {
    const message = `${path} of ${suspect} looks typed in percent, and was priced as typed. Write 5% as 0.05.`;
    warnings.push({ code: "looks-like-percent", message });
  }
}

export function parseMarket(input: unknown, warnings: Warning[]): Market {
  const market = parse(marketSchema, input, "market");
  checkRate(market.rate, "market.rate", warnings);
  checkRate(market.dividendYield ?? 0, "market.dividendYield", warnings);
  if (market.dividends !== undefined) market.dividends = parseDividends(market.dividends, warnings);
  return market as Market;
}

/** Rate × maturity. It throws if that is out of range. */
export function accrual(rate: Rate, maturity: number, path: string): number {
  const value = accrued(rate, maturity);
  if (value >= LEAST_ACCRUAL && value <= LARGEST_ACCRUAL) return value;
  const allowed = `from ${LEAST_ACCRUAL} to ${LARGEST_ACCRUAL}`;
  throw new StrikewaveError("invalid", `${path} × maturity must be ${allowed}; got ${value} at maturity ${maturity}.`);
}

export function horizonAt({ spot, rate, dividendYield = 0 }: Market, maturity: number): Horizon {
  const interest = accrual(rate, maturity, "market.rate");
  const income = accrual(dividendYield, maturity, "market.dividendYield");
  return {
    maturity,
    spot,
    discount: Math.exp(-interest),
    prepaidForward: spot * Math.exp(-income),
    carry: interest - income,
    accrual: Math.abs(interest) + Math.abs(income),
    rate: forwardRate(rate, maturity),
    dividendYield: forwardRate(dividendYield, maturity),
  };
}

/** The flat rate and yield that give this forward and discount. */
export function ratesOf(
  spot: number,
  { maturity, forward, discount }: Record<"maturity" | "forward" | "discount", number>,
): Record<"rate" | "dividendYield", number> {
  const rate = Math.log(1 / discount) / maturity;
  return { rate, dividendYield: rate - Math.log(forward / spot) / maturity };
}
