import { expect, test } from "vitest";
import { CpuBackend } from "../../src/backends/cpu/cpu-backend.js";
import { parseOptions } from "../../src/scheduler/options.js";
import { priceGrid } from "../../src/scheduler/price-grid.js";
import { usePricer } from "../support/backend.js";
import { bumpedGreeks } from "../support/differences.js";
import { expectOutputs } from "../support/promise.js";
import { BLACK_SCHOLES, barrierTrade, CDS, DOWN_AND_OUT, evenly, MARKET, NIG, TOUCH } from "../support/trades.js";

const pricer = usePricer("cpu");
const priceOne = async (item, options) => (await (await pricer()).price([item], options))[0];
const GREEKS = ["delta", "gamma", "vega", "theta", "rho", "sensitivities"];
const CURVE = { spot: 100, rate: { times: [0.33, 0.8], rates: [0.01, 0.04] }, dividendYield: 0.02 };
const KOU = { type: "kou", sigma: 0.15, lambda: 2, p: 0.3, etaUp: 20, etaDown: 10 };
const CGMY = { type: "cgmy", C: 0.002, G: 6, M: 9, Y: 1.95 };
/** Counted back from maturity, so that a shorter maturity is the same contract later. */
const dates = { every: 0.0301 };

test.for([
  [
    "a put beside its barrier",
    barrierTrade(
      DOWN_AND_OUT,
      { dates, maturity: 0.99, lower: 99.5, strike: 115, rebate: 2, rebateAt: "hit" },
      KOU,
      CURVE,
    ),
  ],
  ["a call past its barrier", barrierTrade(DOWN_AND_OUT, { dates, maturity: 0.99, right: "call", lower: 100.5 }, NIG)],
  [
    "a double knock-in",
    barrierTrade(
      DOWN_AND_OUT,
      { dates, maturity: 0.99, right: "call", knock: "in", upper: 102, rebate: 1 },
      BLACK_SCHOLES,
      CURVE,
    ),
  ],
  ["a daily touch", barrierTrade(TOUCH, { dates: { every: 0.004 }, maturity: 0.2439, lower: 99, payAt: "hit" })],
  [
    "a CDS whose barrier grows",
    barrierTrade(CDS, { dates, maturity: 0.99, spread: 0.03, barrierGrowth: 0.08 }, KOU, CURVE),
  ],
  ["a CDS under a model near its edge", barrierTrade(CDS, { dates, maturity: 0.99 }, CGMY)],
])("every Greek of %s agrees with differences of prices", async ([, item]) => {
  const tight = { price: async (trades) => (await pricer()).price(trades, { tolerance: 1e-10 }) };
  const outputs = await bumpedGreeks(tight, item, { timeStep: 2e-5 });
  expectOutputs(await priceOne(item, { outputs: GREEKS }), item, { outputs }, 1e-6);
});

test.for([CDS, TOUCH, DOWN_AND_OUT])("a $type that stands twice in a book has every output twice", async (terms) => {
  const item = barrierTrade(terms);
  const options = { outputs: [...GREEKS, "survival"] };
  const alone = await priceOne(item, options);
  expect(await (await pricer()).price([item, item], options)).toEqual([alone, alone]);
});

test("a CDS's legs follow from its survival curve", async () => {
  const market = { spot: 100, rate: 0.05 };
  const item = barrierTrade(CDS, { dates: [0.3, 0.5, 1.2, 2], maturity: 2, spread: 0.02 }, KOU, market);
  const { price, parSpread, survival } = await priceOne(item, { outputs: ["survival"], tolerance: 1e-9 });
  expect(survival.times).toEqual(item.contract.dates);
  const [times, alive] = [
    [0, ...survival.times],
    [1, ...survival.probabilities],
  ];
  let [protection, annuity] = [0, 0];
  for (let date = 1; date < times.length; date++) {
    const [before, after] = [date - 1, date].map((at) => Math.exp(-market.rate * times[at]));
    protection += 0.6 * after * (alive[date - 1] - alive[date]);
    annuity += (alive[date - 1] * (before - after)) / market.rate;
  }
  expect(protection).toBeGreaterThan(0.05);
  expect(parSpread).toBeCloseTo(protection / annuity, 7);
  expect(price).toBeCloseTo(protection - 0.02 * annuity, 7);
});

test("a barrier that grows stands on each date where its formula puts it", async () => {
  const { survival } = await priceOne(barrierTrade(CDS, { dates: [0.5, 1], barrier: 80, barrierGrowth: 0.2 }, NIG), {
    outputs: ["survival"],
  });
  const contract = { type: "digital", right: "call", strike: 80 * Math.exp(0.1), maturity: 0.5 };
  const digital = await priceOne({ model: NIG, market: MARKET, contract });
  expect(survival.probabilities[0]).toBeCloseTo(digital.price * Math.exp(0.5 * MARKET.rate), 5);
});

test("a call's survival is under the market's own measure, and a touched barrier's is 0", async () => {
  const outputs = ["survival", "impliedVol", "boundary"];
  const [call, touch, touched] = await (await pricer()).price(
    [
      barrierTrade(DOWN_AND_OUT, { right: "call", lower: 85 }),
      barrierTrade(TOUCH),
      barrierTrade(TOUCH, { touched: true, dates: 2 }),
    ],
    { outputs },
  );
  expect(call.survival.probabilities.at(-1)).toBeCloseTo(1 - touch.price * Math.exp(MARKET.rate), 5);
  expect(call).toMatchObject({ impliedVol: null, boundary: null });
  expect(call.warnings.map(({ message }) => message).join()).toMatch(/only Europeans and Americans.*has none/);
  expect(touched.survival).toEqual({ times: [0.5, 1], probabilities: [0, 0] });
});

test("a grid's maturities and strikes take no more steps than its longest maturity does", async () => {
  const backend = await CpuBackend.create();
  async function stepsFor(request) {
    let steps = 0;
    const counting = Object.assign(Object.create(backend), {
      run(job, read) {
        for (const { kernel, items } of job.commands) if (kernel === "stepCells") steps += items;
        return backend.run(job, read);
      },
    });
    const route = { choice: "cpu", tiers: [async () => ({ backend: counting })], cpu: async () => backend };
    const grid = await priceGrid(
      { models: [NIG], market: MARKET, ...request },
      parseOptions({ tolerance: 1e-3 }),
      route,
    );
    expect(grid.converged).toBe(true);
    return steps;
  }
  const maturities = evenly(0.5, 5, 10);
  const dated = { dates: { perYear: 12 } };
  for (const request of [
    { contract: { ...CDS, ...dated } },
    { contract: { ...DOWN_AND_OUT, ...dated, rebate: 1 }, strikes: [90, 110] },
  ]) {
    expect(await stepsFor({ ...request, maturities })).toBe(await stepsFor({ ...request, maturities: [5] }));
  }
});
