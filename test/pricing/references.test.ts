import { expect, test } from "vitest";
import { BACKEND, onBackend, usePricer } from "../support/backend.js";
import { black, mertonPrice } from "../support/formulas.js";
import { expectConverged, expectHonest } from "../support/promise.js";
import { BLACK_SCHOLES, evenly, HESTON, MARKET, readCases, trade } from "../support/trades.js";

/** The cases that COS, or f32, cannot bring within the default tolerance. */
const MOST_FLAGGED = {
  cpu: { peers: 0, european: 11, reported: 0 },
  gpu: { peers: 2, european: 30, reported: 2 },
};

const everyKind = (model, strikes, maturity, market) =>
  ["european", "digital"].flatMap((type) =>
    ["call", "put"].flatMap((right) =>
      strikes.map((strike) => trade(model, { type, right, strike, maturity }, market)),
    ),
  );

onBackend("reference values", () => {
  const pricer = usePricer();

  async function expectAll(check, trades, reference, tolerance) {
    const results = await (await pricer()).price(trades, { tolerance });
    for (const [i, item] of trades.entries())
      check(results[i], item, { price: reference(item), uncertainty: 1e-12 }, tolerance);
  }

  test.for(["peers", "european", "reported"])("%s cases are right or flagged", async (file) => {
    const cases = readCases(file).filter(({ error }) => !error);
    for (const tolerance of [1e-2, 1e-4, 1e-6, 1e-9, 1e-12]) {
      const results = await (await pricer()).price(cases, { tolerance });
      for (const [i, item] of cases.entries()) {
        expectHonest(results[i], item, item, tolerance);
        expect(results[i]).toMatchObject({ id: item.id, method: "cos", backend: BACKEND });
        expect(results[i].precision).toBe(BACKEND === "gpu" ? "f32" : "f64");
      }
      const flagged = results.filter(({ converged }) => !converged).map(({ id }) => id);
      if (tolerance === 1e-6)
        expect(flagged.length, flagged.join(" ")).toBeLessThanOrEqual(MOST_FLAGGED[BACKEND][file]);
    }
  });

  test("Black-Scholes matches its formula from an hour to ten years, inside the range and beyond", async () => {
    const strikes = [1e-3, 30, 80, 99, 100, 101, 125, 400, 1e6];
    const trades = [1 / 8760, 1 / 52, 1, 10].flatMap((maturity) => everyKind(BLACK_SCHOLES, strikes, maturity));
    await expectAll(expectConverged, trades, mertonPrice);
  });

  test("jumps of one size revive the characteristic function, and the series goes on past the lull", async () => {
    const lattice = { type: "merton", sigma: 0.004, lambda: 20, jumpMean: -0.05, jumpVol: 0 };
    const trades = everyKind(lattice, evenly(80, 120, 21), 1);
    await expectAll(expectHonest, trades, mertonPrice);
    await expectAll(expectConverged, trades, mertonPrice, 1e-3);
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
