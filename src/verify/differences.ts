import type { Precision } from "../backends/backend.js";
import { scaleOf } from "../contracts/payoff.js";
import { hasDrops } from "../market/dividends.js";
import { flattenLocal, LOCAL_LEVY } from "../models/local-levy.js";
import { allowanceOf } from "../outputs/allowances.js";
import { type Settings, toleranceFor } from "../scheduler/options.js";
import type { PricedResult, TradeId } from "../scheduler/result.js";
import type { AnyTrade } from "../scheduler/trade.js";

/** One number of one trade, from both back ends. */
export interface Difference {
  model: string;
  contract: string;
  /** The trade's place in the list, and its id if it has one. */
  index: number;
  id?: TradeId;
  /** `price`, or an output such as `delta`, a basket's `delta[0]` or `sensitivities.rho`. */
  output: string;
  /** The GPU's price was found by this method in this precision, and the CPU's by `cpuMethod`. */
  method: string;
  precision: Precision;
  cpuMethod: string;
  gpu: number;
  cpu: number;
  difference: number;
  /** For a price, the sum of the two error estimates, and for an output the bound on its error. */
  allowed: number;
}

/** For one that was priced, and so is valid. */
export function toleranceOfTrade({ model, market, contract }: AnyTrade, settings: Settings): number {
  return toleranceFor(
    settings,
    contract.type,
    model.type,
    "dividends" in market && hasDrops(market, contract.maturity),
  );
}

/** The price and each output that both results have. Flagged prices are held to their estimates too. */
export function differencesOf(
  trade: AnyTrade,
  index: number,
  gpu: PricedResult,
  cpu: PricedResult,
  settings: Settings,
): Difference[] {
  const { model, market, contract } = trade;
  const tolerance = toleranceOfTrade(trade, settings);
  const id = gpu.id === undefined ? {} : { id: gpu.id };
  const about = { model: model.type, contract: contract.type, index, ...id };
  const how = { method: gpu.method, precision: gpu.precision, cpuMethod: cpu.method };
  const differences: Difference[] = [];
  const compare = (output: string, ours: unknown, theirs: unknown, allowedFor: (truth: number) => number): void => {
    if (Array.isArray(ours) && Array.isArray(theirs)) {
      for (const [asset, own] of ours.entries()) compare(`${output}[${asset}]`, own, theirs[asset], allowedFor);
    }
    if (typeof ours !== "number" || typeof theirs !== "number") return;
    const difference = Math.abs(ours - theirs);
    differences.push({ ...about, output, ...how, gpu: ours, cpu: theirs, difference, allowed: allowedFor(theirs) });
  };

  compare("price", gpu.price, cpu.price, () => gpu.errorEstimate + cpu.errorEstimate);
  // A basket has a list of spots, and is sized by the largest.
  const spot = typeof market.spot === "number" ? market.spot : Math.max(...(market.spot as Iterable<number>));
  const sizes = { scale: scaleOf(contract.type, spot, contract.strike), spot };
  for (const output of [...settings.outputs, "parSpread"] as const) {
    compare(output, gpu[output], cpu[output], (truth) => tolerance * allowanceOf(output, truth, sizes));
  }
  for (const [date, ours] of gpu.survival?.probabilities.entries() ?? []) {
    compare(
      "survival",
      ours,
      cpu.survival?.probabilities[date],
      (truth) => tolerance * allowanceOf("survival", truth, sizes),
    );
  }
  const parameters = gpu.sensitivities && model.type === LOCAL_LEVY ? flattenLocal(model, "model").values : model;
  for (const [name, parameter] of Object.entries(parameters)) {
    const output = `sensitivities.${name}`;
    const allowedFor = (truth: number): number => tolerance * allowanceOf(output, truth, { ...sizes, parameter });
    compare(output, gpu.sensitivities?.[name], cpu.sensitivities?.[name], allowedFor);
  }
  return differences;
}
