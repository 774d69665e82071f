// Measures what docs/limits.md promises: a large grid, no leak, a prompt stop and a bounded trade.

import {
  type AnyTrade,
  createPricer,
  type GridRequest,
  type PriceOptions,
  type Pricer,
  resultAt,
  type Trade,
} from "strikewave";
import { between, evenly, heston, listOf, MARKET, PUT } from "../src/verify/workloads.js";
import { anyIndex, SAMPLES } from "./draws.js";

const NIG = { type: "nig", alpha: 15, beta: -5, delta: 0.5 } as const;
const VG = { type: "vg", sigma: 0.12, nu: 0.2, theta: -0.14 } as const;
const LOCAL = { type: "local-levy", power: -1, variance: [0, 4], hazard: [0, 0] };
const [CALLS, WARM_CALLS] = [10_000, 1000];

const tradeOf = (model: object, terms: object, market: object = MARKET): AnyTrade =>
  ({ model, market, contract: { ...PUT, strike: 100, maturity: 1, ...terms } }) as AnyTrade;
const anyPut = (): AnyTrade => tradeOf(heston(), { strike: between(60, 160), maturity: between(0.1, 3) });
const secondsSince = (start: number): string => `${((performance.now() - start) / 1e3).toFixed(2)} s`;

const KNOCK_IN = { type: "barrier", knock: "in", lower: 90, upper: 115, rebate: 2 };
const WEEKLY = { ...MARKET, dividends: evenly(0.01, 4.99, 260).map((time) => ({ time, amount: 0.05 })) };
const HARD: Record<string, AnyTrade> = {
  "VG Bermudan, 60,000 dates": tradeOf(VG, { type: "bermudan", dates: 60_000 }),
  "VG Bermudan, 100,000 dates": tradeOf(VG, { type: "bermudan", dates: 100_000 }),
  "VG knock-in, 100,000 dates": tradeOf(VG, { ...KNOCK_IN, dates: 100_000 }),
  "NIG American, 260 dividends": tradeOf(NIG, { type: "american", maturity: 5 }, WEEKLY),
  "Heston knock-in, 2,520 dates": tradeOf(heston(), { ...KNOCK_IN, maturity: 10, dates: 2520 }),
  "local American": tradeOf(LOCAL, { type: "american" }),
  "four-asset Bermudan, 250 dates": tradeOf(
    {
      type: "multi-black-scholes",
      sigma: [0.2, 0.3, 0.25, 0.35],
      correlation: listOf(4, (row) => listOf(4, (column) => (row === column ? 1 : -0.2))),
    },
    { type: "basket", payoff: "max", dates: 250 },
    { spot: [100, 100, 100, 100], rate: 0.03 },
  ),
};
const DEMANDING: PriceOptions = { tolerance: 1e-10, outputs: ["delta", "theta", "sensitivities"] };

const gridOf = (models: number): GridRequest => ({
  models: listOf(models, heston),
  market: MARKET,
  contract: PUT,
  maturities: evenly(0.1, 3, 100),
  strikes: evenly(60, 160, 400),
});

async function grid(pricer: Pricer): Promise<void> {
  const [request, start] = [gridOf(1000), performance.now()];
  const priced = await pricer.priceGrid(request);
  const time = secondsSince(start);
  const cells = listOf(SAMPLES, () => priced.shape.map(anyIndex));
  const trades = cells.map(([model, maturity, strike]) =>
    tradeOf(request.models[model], { maturity: request.maturities[maturity], strike: request.strikes[strike] }),
  );
  const exact = await (await createPricer({ backend: "cpu" })).price(trades as Trade[], {
    method: "sinh",
    tolerance: 1e-11,
  });
  const errors = cells.map(([model, maturity, strike], at) => {
    const [ours, theirs] = [resultAt(priced, model, maturity, strike), exact[at]];
    return ours.error || theirs.error ? Infinity : Math.abs(ours.price - theirs.price) / MARKET.spot;
  });
  const [error, peak] = [Math.max(...errors), (process.resourceUsage().maxRSS * 1024) / 1e6];
  console.log(
    `${priced.price.length} prices: ${time}, ${peak.toFixed(0)} MB, converged ${priced.converged}, sampled error ${error.toExponential(1)}`,
  );
  if (!(priced.converged && error <= 1e-6)) process.exitCode = 1;
}

async function leak(pricer: Pricer): Promise<void> {
  for (const calls of [WARM_CALLS, CALLS, CALLS]) {
    for (let call = 0; call < calls; call++) await pricer.price(listOf(1 + anyIndex(8), anyPut));
    globalThis.gc?.();
    const { heapUsed, rss } = process.memoryUsage();
    console.log(
      `After ${calls} more calls: heap ${(heapUsed / 1e6).toFixed(1)} MB, resident ${(rss / 1e6).toFixed(0)} MB`,
    );
  }
}

async function stop(pricer: Pricer): Promise<void> {
  const [request, book] = [gridOf(3000), listOf(300_000, anyPut)];
  const calls: Record<string, (signal: AbortSignal) => Promise<unknown>> = {
    grid: (signal) => pricer.priceGrid(request, { signal }),
    book: (signal) => pricer.price(book, { signal }),
    scenarios: (signal) =>
      pricer.priceScenarios(
        book,
        evenly(0, 0.1, 20).map((volShift) => ({ volShift })),
        { signal },
      ),
  };
  for (const [name, trade] of Object.entries(HARD))
    calls[name] = (signal) => pricer.price([trade], { ...DEMANDING, signal });
  for (const [name, call] of Object.entries(calls)) {
    const delays: string[] = [];
    for (const after of [200, 1500, 5000]) {
      const [due, signal] = [performance.now() + after, AbortSignal.timeout(after)];
      await call(signal).catch((error) => {
        if (error !== signal.reason) throw error;
      });
      delays.push(performance.now() < due ? "ended first" : secondsSince(due));
    }
    console.log(`Stopping ${name}: ${delays.join(", ")}`);
  }
}

async function minute(pricer: Pricer): Promise<void> {
  for (const [name, trade] of Object.entries(HARD)) {
    const start = performance.now();
    const [result] = await pricer.price([trade], DEMANDING);
    const outcome = result.error?.message ?? (!result.error && `estimate ${result.errorEstimate.toExponential(1)}`);
    console.log(`${name}: ${secondsSince(start)}, ${outcome}`);
  }
}

const MEASURES: Record<string, (pricer: Pricer) => Promise<void>> = { grid, leak, stop, minute };
const [backend = "gpu", ...chosen] = process.argv.slice(2);
if (!chosen.every((name) => Object.hasOwn(MEASURES, name))) {
  console.error(`Give a back end, and then any of ${Object.keys(MEASURES).join(", ")}; got ${chosen.join(", ")}.`);
  process.exit(2);
}
const pricer = await createPricer({ backend: backend as "gpu" });
console.log(`${backend}, on ${pricer.adapter?.name ?? "no adapter"}`);
for (const name of chosen.length > 0 ? chosen : Object.keys(MEASURES)) await MEASURES[name](pricer);
await pricer.dispose();
