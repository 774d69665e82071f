import * as z from "zod";
import { StrikewaveError } from "../validation/errors.js";
import { AMOUNT, listOf, NON_NEGATIVE, numberIn, oneOf, parse, record } from "../validation/fields.js";
import { BASKET } from "./contract.js";
import { checkDates, type Dates, parseDates } from "./dates.js";

const PAYOFFS = ["sum", "min", "max"] as const;
export type BasketPayoff = (typeof PAYOFFS)[number];

/** An option on the sum, the least or the greatest of weight × spot, without its strike and maturity. */
export interface BasketTerms {
  type: typeof BASKET;
  payoff: BasketPayoff;
  right: "call" | "put";
  /** By default 1/n for a sum, and otherwise 1. A sum's may be 0 or negative, as for a spread. */
  weights?: readonly number[];
  /** With these it is a Bermudan, which can be exercised on them and at maturity. */
  dates?: Dates;
}

export interface BasketContract extends BasketTerms {
  strike: number;
  /** In years. */
  maturity: number;
}

/** Weighted amounts stay far from overflow. */
const LARGEST_WEIGHT = 1e12;

const fields = {
  type: z.literal(BASKET),
  payoff: oneOf(PAYOFFS),
  right: oneOf(["call", "put"]),
  weights: listOf(numberIn({ atLeast: -LARGEST_WEIGHT, atMost: LARGEST_WEIGHT })).optional(),
  dates: z.unknown().optional(),
};
export const basketTermsSchema = record(fields);
export const basketContractSchema = record({ ...fields, strike: AMOUNT, maturity: numberIn(NON_NEGATIVE) });

function checked<Parsed extends z.infer<typeof basketTermsSchema>>(
  parsed: Parsed,
): Omit<Parsed, "dates"> & { dates?: Dates } {
  const { dates, ...rest } = parsed;
  const { payoff, weights = [] } = parsed;
  const bad = payoff === "sum" ? -1 : weights.findIndex((weight) => weight <= 0);
  if (bad >= 0) {
    const allowed = `above 0 for the payoff ${payoff}, since only a sum takes weights of 0 or less`;
    throw new StrikewaveError("invalid", `contract.weights[${bad}] must be ${allowed}; got ${weights[bad]}.`);
  }
  return dates === undefined ? rest : { ...rest, dates: parseDates(dates) };
}

export function parseBasketTerms(input: unknown): BasketTerms {
  return checked(parse(basketTermsSchema, input, "contract"));
}

export function parseBasketContract(input: unknown): BasketContract {
  const contract = checked(parse(basketContractSchema, input, "contract"));
  if (contract.dates) checkDates(contract.dates, contract.maturity);
  return contract;
}

export function weightsOf({ payoff, weights }: BasketTerms, assets: number): readonly number[] {
  return weights ?? new Array<number>(assets).fill(payoff === "sum" ? 1 / assets : 1);
}

/** What the option is on, given each asset's weight × spot. */
export function basketOf(payoff: BasketPayoff, amounts: readonly number[]): number {
  return payoff === "sum" ? amounts.reduce((sum, amount) => sum + amount, 0) : Math[payoff](...amounts);
}

/** What the tolerance is a fraction of. */
export function basketScaleOf(spots: readonly number[], strike: number): number {
  return Math.max(...spots, strike);
}
