import { expect, test } from "vitest";
import { BACKEND, METHODS, onBackend, usePricer } from "../support/backend.js";
import { black, mertonPrice } from "../support/formulas.js";
import { expectConverged, expectHonest, expectOutputs } from "../support/promise.js";
import { BLACK_SCHOLES, evenly, HESTON, MARKET, readCases, trade } from "../support/trades.js";

const CASES = ["peers", "european", "reported"].flatMap(readCases).filter(({ error }) => !error);
/** Of those 192, how many each method must bring within the default tolerance. */
const FEWEST_CONVERGED = { midpoint: 175, cos: 175, "carr-madan": 175, parabolic: 188, sinh: 192 };

/** Prices the cases, asking of each only the outputs that it has references for. */
async function priceCases(pricer, cases, options) {
  const namesOf = (item) => Object.keys(item.outputs ?? {}).join();
  const results = new Map();
  for (const names of new Set(cases.map(namesOf))) {
    const alike = cases.filter((item) => namesOf(item) === names);
    const priced = await pricer.price(alike, { ...options, outputs: names ? names.split(",") : [] });
    for (const [i, item] of alike.entries()) results.set(item, priced[i]);
  }
  return results;
}

const everyKind = (model, strikes, maturity, market) =>
  ["european", "digital"].flatMap((type) =>
    ["call", "put"].flatMap((right) =>
      strikes.map((strike) => trade(model, { type, right, strike, maturity }, market)),
    ),
  );

onBackend("reference values", () => {
  const pricer = usePricer();

  async function expectAll(check, trades, reference, tolerance, method) {
    const results = await (await pricer()).price(trades, { tolerance, method });
    for (const [i, item] of trades.entries())
      check(results[i], item, { price: reference(item), uncertainty: 1e-12 }, tolerance);
  }

  test.for([1e-2, 1e-4, 1e-6, 1e-10, 1e-12])("at %d, every case's price is right", async (tolerance) => {
    const results = await (await pricer()).price(CASES, { tolerance });
    for (const [i, item] of CASES.entries()) {
      (tolerance < 1e-10 ? expectHonest : expectConverged)(results[i], item, item, tolerance);
      expect(results[i]).toMatchObject({ id: item.id, backend: BACKEND });
    }
  });

  test.for([1e-6, 1e-10])("at %d, every case's outputs are right", async (tolerance) => {
    // In double-float, the larger models' derivatives take a software driver many seconds each to compile.
    const isQuick = ({ model }) => BACKEND === "cpu" || tolerance === 1e-6 || ["kou", "vg"].includes(model.type);
    const cases = CASES.filter((item) => item.outputs && isQuick(item));
    for (const [item, result] of await priceCases(await pricer(), cases, { tolerance })) {
      expectConverged(result, item, item, tolerance);
      expectOutputs(result, item, item, tolerance);
    }
  });

  test.for(METHODS)("%s may give up, but is never wrong", async (method) => {
    const results = await (await pricer()).price(CASES, { method });
    for (const [i, item] of CASES.entries()) {
      expectHonest(results[i], item, item);
      expect(results[i]).toMatchObject({ method, backend: BACKEND });
    }
    expect(results.filter(({ converged }) => converged).length).toBeGreaterThanOrEqual(FEWEST_CONVERGED[method]);
  });

  test("fast-vg prices the thesis's one-day options on the CPU, and is unsupported elsewhere", async () => {
    const cases = readCases("thesis");
    for (const tolerance of [1e-6, 1e-8]) {
      for (const [item, result] of await priceCases(await pricer(), cases, { method: "fast-vg", tolerance })) {
        if (BACKEND === "gpu") {
          expect(result.error).toEqual({ code: "unsupported", message: expect.stringContaining("CPU only") });
          continue;
        }
        expectConverged(result, item, item, tolerance);
        expectOutputs(result, item, item, tolerance);
        expect(result.method).toBe("fast-vg");
      }
    }
    const others = [HESTON, { type: "cgmy", C: 1, G: 5, M: 5, Y: 0, sigma: 0.1 }].map((model) => trade(model));
    for (const { error } of await (await pricer()).price(others, { method: "fast-vg" }))
      expect(error.code).toBe("unsupported");
  });

  test("auto takes a series where that is cheap, and a contour where it is not", async () => {
    const oneDay = { type: "vg", sigma: 0.2, nu: 0.5, theta: -0.1 };
    const trades = [1 / 365, 5].map((maturity) => trade(oneDay, { maturity }));
    const results = await (await pricer()).price(trades);
    expect(results).toMatchObject([
      { method: "sinh", converged: true },
      { method: "midpoint", converged: true },
    ]);
  });

  test("jumps of one size and no diffusion, which no one transform can resolve, are summed by their count", async () => {
    const lattice = { type: "merton", sigma: 0, lambda: 3, jumpMean: -0.1, jumpVol: 0 };
    await expectAll(expectConverged, everyKind(lattice, [60, 95, 104, 130, 150], 1), mertonPrice, 1e-10);
  });

  test("Black-Scholes matches its formula from an hour to ten years, inside the range and beyond", async () => {
    const strikes = [1e-3, 30, 80, 99, 100, 101, 125, 400, 1e6];
    const trades = [1 / 8760, 1 / 52, 1, 10].flatMap((maturity) => everyKind(BLACK_SCHOLES, strikes, maturity));
    await expectAll(expectConverged, trades, mertonPrice);
  });

  test("jumps of one size revive the characteristic function, and every method goes on past the lull", async () => {
    const lattice = { type: "merton", sigma: 0.004, lambda: 20, jumpMean: -0.05, jumpVol: 0 };
    const trades = everyKind(lattice, evenly(80, 120, 21), 1);
    await expectAll(expectConverged, trades, mertonPrice);
    for (const method of METHODS) await expectAll(expectConverged, trades, mertonPrice, 1e-3, method);
  });

  test("a jump model with no jumps is Black-Scholes", async () => {
    const models = [
      { type: "merton", sigma: 0.2, lambda: 0, jumpMean: -0.5, jumpVol: 0.5 },
      { type: "kou", sigma: 0.2, lambda: 0, p: 0.5, etaUp: 20, etaDown: 20 },
      { ...HESTON, type: "bates", xi: 0, lambda: 0, jumpMean: -0.5, jumpVol: 0.5 },
    ];
    const trades = models.flatMap((model) => [0.002, 1].map((maturity) => trade(model, { maturity })));
    await expectAll(expectConverged, trades, (item) => mertonPrice({ ...item, model: BLACK_SCHOLES }));
  });

  test.for([
    [0, 0],
    [0, 1e-9],
    [1e-9, 0],
    [2, 0],
    [2, 1e-9],
  ])("Heston with kappa %d and xi %d is Black-Scholes at its mean variance", async ([kappa, xi]) => {
    const variance = 0.04 + 0.05 * (kappa === 0 ? 1 : -Math.expm1(-kappa) / kappa);
    const trades = [80, 100, 130].map((strike) => trade({ ...HESTON, v0: 0.09, kappa, xi, rho: 0 }, { strike }));
    const reference = ({ contract }) => Math.exp(-0.03) * black(contract, 100 * Math.exp(0.02), variance);
    await expectAll(expectConverged, trades, reference);
  });

  test("with no volatility an option is worth its discounted payoff on the forward", async () => {
    const trades = everyKind({ type: "black-scholes", sigma: 0 }, [90, 110], 1);
    await expectAll(expectConverged, trades, mertonPrice);
  });

  test("a zero curve acts through rate × time at the maturity", async () => {
    const rate = { times: [1, 3], rates: [0.02, 0.04] };
    const flatRates = { 0.5: 0.02, 2: 0.035, 5: 0.04 };
    const trades = [0.5, 2, 5].map((maturity) => trade(BLACK_SCHOLES, { maturity }, { ...MARKET, rate }));
    const reference = (item) =>
      mertonPrice({ ...item, market: { ...MARKET, rate: flatRates[item.contract.maturity] } });
    await expectAll(expectConverged, trades, reference);
  });
});
