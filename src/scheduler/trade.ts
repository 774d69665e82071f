import { warnOfBarrier } from "../contracts/barrier.js";
import { type AnyContract, type Contract, parseContract } from "../contracts/contract.js";
import { type Horizon, horizonAt, type Market, parseMarket } from "../market/market.js";
import type { Model } from "../models/catalogue.js";
import type { AnyModel } from "../models/define-model.js";
import { type PreparedModel, parseModel } from "../models/model.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { describe, isObject } from "../validation/fields.js";
import { nearestName } from "../validation/spelling.js";
import type { TradeId } from "./result.js";

export interface Trade<M extends AnyModel = Model, C extends AnyContract = Contract> {
  id?: TradeId;
  /** Only for a book's totals: a Result is always for one unit. */
  quantity?: number;
  model: M;
  market: Market;
  contract: C;
}

/** Also a touch or a CDS, which have no strike, and under any model. */
export type AnyTrade = Trade<AnyModel, AnyContract>;

export interface CheckedTrade {
  model: PreparedModel;
  market: Market;
  horizon: Horizon;
  contract: AnyContract;
  warnings: Warning[];
}

/** Each has been checked by itself. */
export type TradeParts = Omit<CheckedTrade, "horizon">;

const TRADE_KEYS = ["id", "quantity", "model", "market", "contract"];
/** Fields that would change the price if they stood in their place. */
const MISPLACED_KEYS: Record<string, string> = { dividendYield: "market", dividends: "market" };
/** Stricter than for a suggestion, because other keys are allowed here: `bid` is not a misspelt `id`. */
const NEAR_KEY = 0.3;

/** Warns of each key that is ignored but nearly a known name. */
export function warnOfNearKeys(input: object, warnings: Warning[]): void {
  for (const key of Object.keys(input)) {
    if (TRADE_KEYS.includes(key)) continue;
    const nearest = nearestName(key, [...TRADE_KEYS, ...Object.keys(MISPLACED_KEYS)], NEAR_KEY);
    if (nearest === undefined) continue;
    const meant = nearest in MISPLACED_KEYS ? `${MISPLACED_KEYS[nearest]}.${nearest}` : nearest;
    warnings.push({ code: "ignored-key", message: `The key ${describe(key)} was ignored. Did you mean ${meant}?` });
  }
}

export function idOf(trade: unknown): { id?: TradeId } {
  return isObject(trade) && trade.id !== undefined ? { id: trade.id as TradeId } : {};
}

export function checkTrade(input: unknown): CheckedTrade {
  if (!isObject(input)) {
    throw new StrikewaveError(
      "invalid",
      `A trade must be an object with model, market and contract; got ${describe(input)}.`,
    );
  }
  const warnings: Warning[] = [];
  warnOfNearKeys(input, warnings);
  const model = parseModel(input.model, "model", warnings);
  const market = parseMarket(input.market, warnings);
  return joinTrade({ model, market, contract: parseContract(input.contract), warnings });
}

/** Checks what turns on the market and the contract together. */
export function joinTrade({ model, market, contract, warnings }: TradeParts): CheckedTrade {
  warnOfBarrier(contract, market, warnings);
  return { model, market, horizon: horizonAt(market, contract.maturity), contract, warnings };
}
