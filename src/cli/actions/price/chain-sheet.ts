import { modelsIn } from "../../../calibration/stored-fit.js";
import { Americans } from "../../../chains/american/americans.js";
import { europeanVolAt } from "../../../chains/american/premiums.js";
import type { Chain, ChainQuote } from "../../../chains/chain.js";
import type { ResultSheet } from "../../../io/result-formats.js";
import { ratesOf } from "../../../market/market.js";
import type { Model } from "../../../models/catalogue.js";
import { parseModel } from "../../../models/model.js";
import { parseOptions } from "../../../scheduler/options.js";
import type { Result } from "../../../scheduler/result.js";
import type { Trade } from "../../../scheduler/trade.js";
import type { Warning } from "../../../validation/errors.js";
import { type Job, judged, type TradePricer } from "./job.js";

const LABELS = ["expiry", "root", "right", "strike", "maturity", "forward", "discount", "bid", "ask"] as const;

const AMERICAN_PRICES: Warning = {
  code: "american",
  message:
    "price and the outputs are the European's. americanPrice adds Black-Scholes's early-exercise premium at the " +
    "model's implied vol, and is what compares with bid and ask.",
};

const ON_FORWARDS: Warning = {
  code: "cash-dividends",
  message:
    "price and the outputs are on each expiry's forward, as in a fit, so the cash dividends count in them only " +
    "through it. For the model's own price with the drops, put the contract in a book.",
};

/** How to read a chain's prices. */
export function chainNotes({ exercise, dividends }: Chain): Warning[] {
  return [...(exercise === "american" ? [AMERICAN_PRICES] : []), ...(dividends?.length ? [ON_FORWARDS] : [])];
}

/** From what a file holds: a model, or a fit. */
export function modelIn(stored: unknown, path: string): Model {
  const [model] = modelsIn(stored, path);
  parseModel(model, `${path}: model`, []);
  return model as Model;
}

function tradeOf(quote: ChainQuote, model: Model, spot: number): Trade {
  const { right, strike, maturity } = quote;
  return { model, market: { spot, ...ratesOf(spot, quote) }, contract: { type: "european", right, strike, maturity } };
}

/** Nobody typed these rates. Hours from expiry, a small gap between spot and forward makes a huge one. */
function withoutRateWarnings(result: Result): Result {
  if (result.error) return result;
  const { warnings: all = [], ...rest } = result;
  const warnings = all.filter(({ code, message }) => !(code === "looks-like-percent" && message.startsWith("market.")));
  return warnings.length > 0 ? { ...rest, warnings } : rest;
}

/** Puts back the premium that a fit takes out, so that the sum compares with the bid and the ask. */
function withAmericanPrice(
  result: Result,
  quote: ChainQuote,
  americans: Americans,
): Result & { americanPrice?: number } {
  if (result.error) return result;
  const vol = europeanVolAt(quote, result.price);
  const excess = vol === undefined ? NaN : americans.excessAt(quote, vol);
  return Number.isNaN(excess) ? result : { americanPrice: result.price + excess, ...result };
}

/**
 * Prices every contract as a European, on its own forward and discount. An American chain also gets `americanPrice`.
 */
export function chainSheet(pricer: TradePricer, chain: Chain, model: Model, job: Job): ResultSheet {
  const { spot, exercise, dividends, quotes } = chain;
  const labels = LABELS.filter((label) => quotes.some((quote) => quote[label] !== undefined));
  const [isAmerican, americans] = [exercise === "american", new Americans({ spot, dividends })];
  async function* batches(): AsyncGenerator<Result[]> {
    const trades = quotes.map((quote) => tradeOf(quote, model, spot));
    const results = await pricer.price(trades, { ...job.options, onProgress: job.bar.following("Pricing") });
    yield results.map((result, i) => {
      const priced = withoutRateWarnings(isAmerican ? withAmericanPrice(result, quotes[i], americans) : result);
      return { ...Object.fromEntries(labels.map((label) => [label, quotes[i][label]])), ...judged(priced, job) };
    });
  }
  const { outputs } = parseOptions(job.options);
  return { labels: isAmerican ? [...labels, "americanPrice"] : labels, outputs, batches: batches() };
}
