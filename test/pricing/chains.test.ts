import { expect, test } from "vitest";
import { resultAt } from "../../src/index.js";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { BACKEND, onBackend, usePricer } from "../support/backend.js";
import { expectConverged, expectOutputs } from "../support/promise.js";
import { asLocal, asStill } from "../support/random-chains.js";
import {
  BLACK_SCHOLES,
  barrierTrade,
  CDS,
  DOWN_AND_OUT,
  HESTON,
  MARKET,
  NIG,
  readCases,
  TOUCH,
  trade,
} from "../support/trades.js";

const MERTON = { type: "merton", sigma: 0.2, lambda: 0.5, jumpMean: -0.1, jumpVol: 0.15 };
const CURVES = { spot: 100, rate: { times: [0.3, 0.8], rates: [0.01, 0.04] }, dividendYield: 0.03 };
const UNEVEN = [0.1, 0.13, 0.45, 0.5, 0.82];

const CONTRACTS = [
  { type: "bermudan", right: "put", dates: 6 },
  { type: "bermudan", right: "call", dates: UNEVEN },
  DOWN_AND_OUT,
  { type: "barrier", right: "call", knock: "in", lower: 85, upper: 120, rebate: 3, dates: UNEVEN },
  { ...TOUCH, payAt: "hit" },
  { ...CDS, spread: 0.02, barrierGrowth: 0.05, dates: 4 },
];

onBackend("a Markov chain", () => {
  const pricer = usePricer();
  const price = async (trades, options) => (await pricer()).price(trades, options);

  async function expectTwins(twins, modelOf, tolerance) {
    const trades = twins.map((twin) => ({ ...twin, model: modelOf(twin.model) }));
    const references = await (await usePricer("cpu")()).price(twins, { tolerance: 1e-7 });
    for (const [i, result] of (await price(trades)).entries()) {
      const { price, errorEstimate: uncertainty, parSpread } = references[i];
      expectConverged(result, trades[i], { price, uncertainty }, tolerance);
      expect(result).toMatchObject({ method: "markov-chain", backend: BACKEND });
      if (parSpread) expectOutputs(result, trades[i], { outputs: { parSpread } }, tolerance);
    }
  }

  test.for([
    ["local-levy", 1e-5],
    ["heston-exercise", 1e-4],
  ])("prices every case of %s, with its delta and gamma", async ([name, tolerance]) => {
    // The spot beside the boundary takes a software driver many seconds in double-float.
    const cases = readCases(name).filter(
      ({ id, error }) => !error && (BACKEND === "cpu" || !/spot-8|-t[1-4]-.*k(?!100)/.test(id)),
    );
    for (const item of cases) {
      const [result] = await price([item], { outputs: Object.keys(item.outputs ?? {}) });
      expectConverged(result, item, item, tolerance);
      expectOutputs(result, item, item, tolerance);
      expect(result).toMatchObject({ method: "markov-chain", backend: BACKEND });
    }
  });

  test("with power 0 is the plain Lévy model", async () => {
    const atMaturity = ["european", "digital"].flatMap((type) => ["call", "put"].map((right) => ({ type, right })));
    const others = [
      { type: "kou", sigma: 0.15, lambda: 2, p: 0.3, etaUp: 15, etaDown: 8 },
      { type: "vg", sigma: 0.2, nu: 0.05, theta: -0.15 },
      { type: "cgmy", C: 0.3, G: 8, M: 12, Y: 1.3 },
      { ...MERTON, jumpVol: 0 },
      NIG,
    ];
    const twins = [...atMaturity, ...CONTRACTS].map((terms) => barrierTrade(terms, {}, MERTON, CURVES));
    if (BACKEND === "cpu") {
      twins.push(
        ...others.flatMap((model) =>
          [atMaturity[0], CONTRACTS[0], DOWN_AND_OUT].map((terms) => barrierTrade(terms, {}, model)),
        ),
      );
      twins.push(
        trade(MERTON, { type: "american", strike: 110 }),
        trade(BLACK_SCHOLES, { type: "american", right: "call" }, CURVES),
      );
    }
    await expectTwins(twins, asLocal, 1e-5);
  });

  test.for([BLACK_SCHOLES, MERTON])("with a tiny vol-of-vol is $type", async (model) => {
    const contracts = BACKEND === "cpu" ? [...CONTRACTS, { type: "american", right: "put" }] : CONTRACTS.slice(0, 4);
    const twins = contracts.map((terms, index) => barrierTrade(terms, {}, model, index % 2 ? CURVES : MARKET));
    await expectTwins(twins, (twin) => asStill(twin, 1e-7), 1e-4);
  });

  test("gives a grid of unlike models the prices of its trades", async () => {
    const local = { ...asLocal(MERTON), power: -1, variance: [0, 4], hazard: [0.01, 1] };
    const request = {
      models: [local, { ...local, jumps: { type: "vg", sigma: 0.2, nu: 0.2, theta: -0.1 } }, HESTON],
      market: MARKET,
      contract: { type: "bermudan", right: "put", dates: { every: 0.25 } },
      maturities: [0, 0.6],
      strikes: [85, 100, 105, 120, 130],
    };
    const grid = await (await pricer()).priceGrid(request);
    const trades = tradesOfGrid(request);
    for (const [cell, item] of trades.entries()) {
      if (cell % 3 !== 0) continue;
      const tolerance = item.model === HESTON ? 1e-4 : 1e-5;
      const [alone] = await (await usePricer("cpu")()).price([item], { tolerance: tolerance / 10 });
      const result = resultAt(grid, Math.floor(cell / 10), Math.floor(cell / 5) % 2, cell % 5);
      expectConverged(result, item, { price: alone.price, uncertainty: alone.errorEstimate }, tolerance);
    }
  });
});
