import * as z from "zod";
import type { Rate } from "../market/curve.js";
import type { Dividend } from "../market/dividends.js";
import { type Market, parseMarket } from "../market/market.js";
import type { DateOrder } from "../tables/dates.js";
import type { DecimalMark } from "../tables/numbers.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { AMOUNT, isObject, mustBe, oneOf, parse, record } from "../validation/fields.js";
import type { DatedDividend } from "./forwards/dividends.js";

/** What a file does not say, or says ambiguously. Each is also a flag, in kebab case. */
export interface ChainOptions {
  /** The file's name, for messages; a date in it may be used. The default is a File's own name. */
  name?: string;
  spot?: number;
  /** The quote date, as YYYY-MM-DD. */
  date?: string;
  /** As YYYY-MM-DD, or a tenor such as 3M. */
  expiry?: string;
  /** Fixes the discounts. */
  rate?: Rate;
  /** For forwards that put-call parity does not give. */
  dividendYield?: Rate;
  underlying?: string;
  exercise?: "european" | "american";
  /** `spot`, `rate` and `dividendYield` override it. A dividend's time or date counts from the quote date. */
  market?: Partial<Omit<Market, "dividends">> & { dividends?: readonly (Dividend | DatedDividend)[] };
  /** For dates such as 01/02/2024. */
  dateOrder?: DateOrder;
  /** The decimal mark, for numbers such as 1,234. */
  decimal?: DecimalMark;
  /** The name of a workbook's sheet. */
  sheet?: string;
  /** For vols with no percent sign. */
  volUnit?: "decimal" | "percent";
  /** For times to expiry that are bare numbers. */
  timeUnit?: "days" | "months" | "years";
  /** Whether strikes are amounts, or shares of the spot. */
  strikeUnit?: "amount" | "moneyness";
}

const text = z.string(mustBe("text")).optional();
/** The options that take one of a few words. */
export const CHOICES = {
  exercise: ["european", "american"],
  dateOrder: ["dmy", "mdy"],
  decimal: ["point", "comma"],
  volUnit: ["decimal", "percent"],
  timeUnit: ["days", "months", "years"],
  strikeUnit: ["amount", "moneyness"],
} as const;

export const optionsSchema = record({
  name: text,
  spot: AMOUNT.optional(),
  date: text,
  expiry: text,
  rate: z.unknown().optional(),
  dividendYield: z.unknown().optional(),
  underlying: text,
  exercise: oneOf(CHOICES.exercise).optional(),
  market: z.custom(isObject, mustBe("an object with spot, rate, dividendYield or dividends")).optional(),
  dateOrder: oneOf(CHOICES.dateOrder).optional(),
  decimal: oneOf(CHOICES.decimal).optional(),
  sheet: text,
  volUnit: oneOf(CHOICES.volUnit).optional(),
  timeUnit: oneOf(CHOICES.timeUnit).optional(),
  strikeUnit: oneOf(CHOICES.strikeUnit).optional(),
});

/** Checks the options, and moves what `market` holds into the single ones. It keeps the dividends, unchecked. */
export function parseChainOptions(input: unknown, warnings: Warning[]): ChainOptions {
  const { market, ...options } = parse(optionsSchema, input, "options") as ChainOptions;
  const spot = options.spot ?? market?.spot;
  const rate = options.rate ?? market?.rate;
  const dividendYield = options.dividendYield ?? market?.dividendYield;
  const { dividends, ...others } = market ?? {};
  const checked = parseMarket({ ...others, spot: spot ?? 1, rate: rate ?? 0, dividendYield }, warnings);
  if (options.underlying?.trim() === "") throw new StrikewaveError("invalid", "options.underlying must not be empty.");
  return {
    ...options,
    spot,
    rate: rate === undefined ? rate : checked.rate,
    dividendYield: checked.dividendYield,
    market: { dividends },
  };
}
