import * as z from "zod";
import { type AmericanOption, isEverExercised, unitPutOf } from "../market/american/price.js";
import type { CashOption } from "../market/cash/option.js";
import { dropsUpTo } from "../market/dividends.js";
import { type Horizon, horizonAt, type Market, parseMarket } from "../market/market.js";
import { type TotalVol, totalVolOfShortfall, totalVolOfTimeValue } from "../market/total-vol.js";
import { logRatio } from "../math/special.js";
import { StrikewaveError } from "../validation/errors.js";
import { AMOUNT, ANY_NUMBER, isObject, mustBe, numberIn, oneOf, POSITIVE, parse } from "../validation/fields.js";
import { americanVol } from "./american-vol.js";
import { cashVol } from "./cash-vol.js";
import { type Contract, parseContract } from "./contract.js";
import { boundsOf } from "./payoff.js";
import { BOUND_ROUNDING, belowFloor, reachesCeiling } from "./quote-bounds.js";

/** A price for a trade's market and its `european` or `american` contract. Other keys are ignored. */
export interface TradeQuote {
  price: number;
  market: Market;
  contract: Pick<Contract, "right" | "strike" | "maturity"> & { type: Contract["type"] | "american" };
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
  /** For an American that may be worth exercising early. */
  american?: AmericanOption;
  /** Where a cash dividend falls in the option's life. */
  cash?: CashOption;
}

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
  if (type !== "european" && type !== "american") {
    const reason = type === "digital" ? ", whose price can fit two volatilities" : "";
    throw new StrikewaveError(
      "invalid",
      `contract.type must be european or american for an implied vol; got "${type}"${reason}.`,
    );
  }
  if (maturity === 0) {
    const reason = "where every volatility gives the same price";
    throw new StrikewaveError("invalid", `contract.maturity must be above 0 for an implied vol; got 0, ${reason}.`);
  }
  const checked = { price, right, strike, horizon: horizonAt(market, maturity) };
  const { spot, rate, dividendYield = 0 } = market;
  const terms = { spot, strike, maturity, rate, dividendYield };
  const drops = dropsUpTo(market.dividends, maturity);
  if (drops.length > 0) {
    return { ...checked, cash: { ...terms, isCall: right === "call", isAmerican: type === "american", drops } };
  }
  const american = { right, ...terms };
  return type === "american" && isEverExercised(unitPutOf(american).market) ? { ...checked, american } : checked;
}

function checkQuote(input: unknown): CheckedQuote {
  if (!isObject(input)) return checkForwardQuote(input);
  const { market, contract, forward } = input;
  // Beside a forward, `market` and `contract` may be mere labels.
  const isTrade = forward === undefined ? (market ?? contract) !== undefined : isObject(market) && isObject(contract);
  return isTrade ? checkTradeQuote(input) : checkForwardQuote(input);
}

/**
 * The Black–Scholes volatility that gives the quoted price: 0 for a price at its lower bound. Throws an `invalid`
 * StrikewaveError for a malformed quote, or a price that no finite volatility gives, or that many do.
 */
export function impliedVol(quote: Quote): number {
  const { price, right, strike, horizon, american, cash } = checkQuote(quote);
  if (cash) return cashVol(cash, price);
  if (american) return americanVol(american, price);
  const { floor, ceiling } = boundsOf("european", right === "call", horizon, strike);
  const [timeValue, shortfall] = [price - floor, ceiling - price];
  const rounding = floor > 0 ? BOUND_ROUNDING * ceiling : 0;
  if (price < 0 || timeValue < -rounding) throw belowFloor(price, right, floor, BOUND_WORDS[right].floor);
  if (shortfall <= 0) throw reachesCeiling(price, right, ceiling, BOUND_WORDS[right].ceiling);
  if (timeValue <= rounding) return 0;

  const logMoneyness = logRatio(strike, horizon.spot) - horizon.carry;
  // The two gaps add up to this, and the smaller holds more digits of the answer.
  const span = Math.min(horizon.prepaidForward, horizon.discount * strike);
  const logValue = logRatio(Math.min(timeValue, shortfall), span) - Math.abs(logMoneyness) / 2;
  const total: TotalVol = { deviation: NaN, elasticity: NaN };
  (timeValue <= shortfall ? totalVolOfTimeValue : totalVolOfShortfall)(logMoneyness, logValue, total);
  return total.deviation / Math.sqrt(horizon.maturity);
}
