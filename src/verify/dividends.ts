// The built-in suite's trials with cash dividends.

import type { AnyContract } from "../contracts/contract.js";
import { type PriceOptions, parseOptions } from "../scheduler/options.js";
import type { Trial } from "./suite.js";

/** One dividend is on a date, and one between two. */
const MARKET = {
  spot: 100,
  rate: 0.05,
  dividends: [
    { time: 0.3, amount: 2 },
    { time: 0.5, amount: 3 },
  ],
};

const CONTRACTS: Record<"polynomial" | "cos", AnyContract[]> = {
  polynomial: [
    { type: "european", right: "put", strike: 105, maturity: 1 },
    { type: "barrier", right: "put", strike: 105, knock: "out", lower: 85, dates: 2, maturity: 1 },
  ],
  cos: [
    { type: "european", right: "call", strike: 95, maturity: 1 },
    { type: "bermudan", right: "put", strike: 105, dates: 2, maturity: 1 },
  ],
};

/** One that f32 meets, and one that it leaves to double-float. */
const TOLERANCES = [1e-4, 1e-8];

export function dividendTrials(options: PriceOptions): Trial[] {
  const { name, ...settings } = parseOptions(options).method;
  const isAskedFor = (method: string): boolean => [method, "auto"].includes(name) && Object.keys(settings).length === 0;
  return (["polynomial", "cos"] as const).filter(isAskedFor).flatMap((method) => {
    const model = { type: "black-scholes", sigma: 0.25 } as const;
    const trades = CONTRACTS[method].map((contract) => ({ id: "with dividends", model, market: MARKET, contract }));
    const tolerances = options.tolerance === undefined ? TOLERANCES : [options.tolerance];
    return tolerances.map((tolerance) => ({ trades, options: { ...options, method, tolerance } }));
  });
}
