import { modelsIn } from "../calibration/stored-fit.js";
import type { Chain, ChainQuote } from "../chains/chain.js";
import { readJson } from "../io/json-input.js";
import type { ResultSheet } from "../io/result-formats.js";
import { ratesOf } from "../market/market.js";
import type { Model } from "../models/catalogue.js";
import { parseModel } from "../models/model.js";
import type { Pricer } from "../pricer.js";
import { type PriceOptions, parseOptions } from "../scheduler/options.js";
import type { Result } from "../scheduler/result.js";
import type { Trade } from "../scheduler/trade.js";

const LABELS = ["expiry", "root", "right", "strike", "maturity", "forward", "discount", "bid", "ask"] as const;

/** From a file that holds a model, or a fit. */
export async function readModel(path: string): Promise<Model> {
  const [model] = modelsIn(await readJson(path, "a model, or a fit"), path);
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

/** Prices every contract as a European, on its own forward and discount. */
export async function priceChain(
  pricer: Pricer,
  { spot, quotes }: Chain,
  model: Model,
  options: PriceOptions,
): Promise<ResultSheet> {
  const results = await pricer.price(
    quotes.map((quote) => tradeOf(quote, model, spot)),
    options,
  );
  const labels = LABELS.filter((label) => quotes.some((quote) => quote[label] !== undefined));
  const rows = results.map((result, i) => {
    return { ...Object.fromEntries(labels.map((label) => [label, quotes[i][label]])), ...withoutRateWarnings(result) };
  });
  return { labels, outputs: parseOptions(options).outputs, rows: () => rows };
}
