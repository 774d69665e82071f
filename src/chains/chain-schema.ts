import * as z from "zod";
import { dividendsSchema } from "../market/dividends.js";
import { AMOUNT, mustBe, NON_NEGATIVE, numberIn, oneOf, POSITIVE, parse } from "../validation/fields.js";
import type { Chain } from "./chain.js";

/** JSON often has null for a value that is missing. */
function optional<T>(schema: z.ZodType<T>): z.ZodOptional<z.ZodType<T | undefined>> {
  return z.preprocess((value) => value ?? undefined, schema.optional()).optional();
}

const text = z.string(mustBe("text"));
const value = optional(numberIn(NON_NEGATIVE));

// Other keys are ignored, so that a later release's chain, or priced Results, can be given.
export const quoteSchema = z.object(
  {
    right: oneOf(["call", "put"]),
    strike: AMOUNT,
    maturity: numberIn(POSITIVE),
    forward: AMOUNT,
    discount: AMOUNT,
    expiry: optional(text),
    root: optional(text),
    bid: value,
    ask: value,
    price: value,
    impliedVol: value,
    exercisePremium: value,
  },
  mustBe("an object with right, strike, maturity, forward and discount"),
);

export const chainSchema = z.object(
  {
    spot: AMOUNT,
    quoteDate: text.nullable().default(null),
    underlying: optional(text),
    exercise: optional(oneOf(["european", "american"])),
    dividends: optional(dividendsSchema),
    quotes: z.array(quoteSchema, mustBe("a list of quotes")).min(1, mustBe("a list of at least one quote")),
    dropped: z.record(z.string(), numberIn(NON_NEGATIVE), mustBe("{ reason: count }")).default({}),
    warnings: optional(z.array(z.object({ code: text, message: text }), mustBe("a list of { code, message }"))),
  },
  mustBe("an object with spot and quotes, as readChain returns"),
);

export function parseChain(input: unknown, root: string): Chain {
  return parse(chainSchema, input, root);
}
