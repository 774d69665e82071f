import { z } from "zod";
import { type Horizon, horizonAt, type Market, parseMarket } from "../market/market.js";
import { type TotalVol, totalVolOfShortfall, totalVolOfTimeValue } from "../market/total-vol.js";
import { logRatio } from "../math/special.js";
import { StrikewaveError } from "../validation/errors.js";
import { AMOUNT, ANY_NUMBER, isObject, mustBe, numberIn, oneOf, POSITIVE, parse } from "../validation/fields.js";
import { type Contract, parseContract } from "./contract.js";
import { boundsOf } from "./payoff.js";

/** A price for a trade's market and its `european` contract. Other keys are ignored. */
export interface TradeQuote {
  price: number;
  market: Market;
  contract: Contract;
}

/** A price for a European option on a forward. Other keys are ignored. */
export interface ForwardQuote {
  price: number;
  right: "call" | "put";
  strike: number;
  /** In years. */
  maturity: number;
  forward: number;
  /** Today's value of 1 paid at maturity. The default is 1. */
  discount?: number;
}

export type Quote = TradeQuote | ForwardQuote;

interface CheckedQuote {
  price: number;
  right: Contract["right"];
  strike: number;
  horizon: Omit<Horizon, "accrual" | "rate" | "dividendYield">;
}

/** How far rounding may move the difference of two discounted amounts, as a share of the larger. */
const FLOOR_ROUNDING = 4 * Number.EPSILON;
const [FEWEST_DIGITS, ALL_DIGITS] = [6, 17];

const BOUND_WORDS = {
  call: { floor: "the discounted forward less the discounted strike", ceiling: "the discounted forward" },
  put: { floor: "the discounted strike less the discounted forward", ceiling: "the discounted strike" },
};

const priceSchema = numberIn(ANY_NUMBER);
const forwardQuoteSchema = z.object(
  {
    price: priceSchema,
    right: oneOf(["call", "put"]),
    strike: AMOUNT,
    maturity: numberIn(POSITIVE),
    forward: AMOUNT,
    discount: AMOUNT.default(1),
  },
  mustBe("an object with price, market and contract, or with price, right, strike, maturity and forward"),
);

function checkForwardQuote(input: unknown): CheckedQuote {
  const { price, right, strike, maturity, forward, discount } = parse(forwardQuoteSchema, input, "quote");
  const horizon = { maturity, spot: forward, discount, prepaidForward: discount * forward, carry: 0 };
  return { price, right, strike, horizon };
}

function checkTradeQuote(input: Record<string, unknown>): CheckedQuote {
  const price = parse(priceSchema, input.price, "quote.price");
  const market = parseMarket(input.market, []);
  const { type, right, strike, maturity } = parseContract(input.contract);
  if (type !== "european") {
    const reason = "whose price can fit two volatilities";
    throw new StrikewaveError(
      "invalid",
      `contract.type must be european for an implied vol; got "${type}", ${reason}.`,
    );
  }
  if (maturity === 0) {
    const reason = "where every volatility gives the same price";
    throw new StrikewaveError("invalid", `contract.maturity must be above 0 for an implied vol; got 0, ${reason}.`);
  }
  return { price, right, strike, horizon: horizonAt(market, maturity) };
}

function checkQuote(input: unknown): CheckedQuote {
  if (!isObject(input)) return checkForwardQuote(input);
  const { market, contract, forward } = input;
  // Beside a forward, `market` and `contract` may be mere labels.
  const isTrade = forward === undefined ? (market ?? contract) !== undefined : isObject(market) && isObject(contract);
  return isTrade ? checkTradeQuote(input) : checkForwardQuote(input);
}

/** The bound, with enough digits to show which side of the price it is on. */
function roundedBeside(bound: number, price: number): number {
  for (let digits = FEWEST_DIGITS; digits < ALL_DIGITS; digits++) {
    const rounded = Number(bound.toPrecision(digits));
    if (Math.sign(rounded - price) === Math.sign(bound - price)) return rounded;
  }
  return bound;
}

function belowFloor({ price, right }: CheckedQuote, floor: number): StrikewaveError {
  const meaning = floor > 0 ? BOUND_WORDS[right].floor : "as its payoff is never negative";
  const bound = `the ${right}'s lower bound ${roundedBeside(floor, price)}, ${meaning}`;
  return new StrikewaveError("invalid", `quote.price ${price} is below ${bound}. No volatility gives that price.`);
}

function reachesCeiling({ price, right }: CheckedQuote, ceiling: number): StrikewaveError {
  const bound = `the ${right}'s upper bound ${roundedBeside(ceiling, price)}, ${BOUND_WORDS[right].ceiling}`;
  const fault = price > ceiling ? `is above ${bound}. No` : `equals ${bound}. No finite`;
  return new StrikewaveError("invalid", `quote.price ${price} ${fault} volatility gives that price.`);
}

/**
 * The volatility at which Black's formula gives the quoted price: 0 for a price at its lower bound.
 * Throws an `invalid` StrikewaveError for a malformed quote, or a price that no finite volatility gives.
 */
export function impliedVol(quote: Quote): number {
  const checked = checkQuote(quote);
  const { price, right, strike, horizon } = checked;
  const { floor, ceiling } = boundsOf("european", right === "call", horizon, strike);
  const [timeValue, shortfall] = [price - floor, ceiling - price];
  const rounding = floor > 0 ? FLOOR_ROUNDING * ceiling : 0;
  if (price < 0 || timeValue < -rounding) throw belowFloor(checked, floor);
  if (shortfall <= 0) throw reachesCeiling(checked, ceiling);
  if (timeValue <= rounding) return 0;

  const logMoneyness = logRatio(strike, horizon.spot) - horizon.carry;
  // The two gaps add up to this, and the smaller holds more digits of the answer.
  const span = Math.min(horizon.prepaidForward, horizon.discount * strike);
  const logValue = logRatio(Math.min(timeValue, shortfall), span) - Math.abs(logMoneyness) / 2;
  const total: TotalVol = { deviation: NaN, elasticity: NaN };
  (timeValue <= shortfall ? totalVolOfTimeValue : totalVolOfShortfall)(logMoneyness, logValue, total);
  return total.deviation / Math.sqrt(horizon.maturity);
}
