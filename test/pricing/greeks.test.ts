import { expect, test } from "vitest";
import { resultAt } from "../../src/index.js";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { ALL_OUTPUTS, outputsOf } from "../support/allowances.js";
import { BACKEND, METHODS, onBackend, usePricer } from "../support/backend.js";
import { bumpedGreeks } from "../support/differences.js";
import { black, normal } from "../support/formulas.js";
import { expectOutputs } from "../support/promise.js";
import { MODELS, randomGrids } from "../support/random.js";
import { BLACK_SCHOLES, gridRequest, HESTON, trade } from "../support/trades.js";

const JUMPS = { lambda: 0.5, jumpMean: -0.1, jumpVol: 0.15 };
const KOU = { type: "kou", sigma: 0.2, lambda: 1, p: 0.3, etaUp: 20, etaDown: 12 };
const NIG = { type: "nig", alpha: 15, beta: -5, delta: 0.5 };
const CGMY = { type: "cgmy", C: 1, G: 8, M: 12, Y: 0.7, sigma: 0.1 };
const ON_CURVES = {
  spot: 100,
  rate: { times: [0.25, 2], rates: [0.01, 0.04] },
  dividendYield: { times: [0.5, 1], rates: [0.03, 0.015] },
};

const EVERYDAY = [
  BLACK_SCHOLES,
  { type: "merton", sigma: 0.2, ...JUMPS },
  KOU,
  { type: "vg", sigma: 0.2, nu: 0.1, theta: -0.15 },
  NIG,
  CGMY,
  HESTON,
  { ...HESTON, type: "bates", ...JUMPS },
];
/** Where a formula has a removable pole, switches form, or a parameter ends. */
const AT_EDGES = [
  { type: "merton", sigma: 0.2, ...JUMPS, lambda: 0 },
  { ...KOU, p: 0 },
  { ...KOU, p: 1 },
  { ...KOU, lambda: 0 },
  { type: "vg", sigma: 0.2, nu: 1e-7, theta: -0.15 },
  ...[0, 0.5, 1, -1.5].map((Y) => ({ ...CGMY, Y })),
  { ...HESTON, xi: 0 },
  { ...HESTON, kappa: 0, xi: 0.1 },
  { ...HESTON, rho: -1, xi: 0.2 },
];

const tradesOf = (model) => [
  trade(model, { right: "call", strike: 110, maturity: 0.75 }, ON_CURVES),
  trade(model, { strike: 90, maturity: 3 }),
  trade(model, { type: "digital", right: "call", strike: 95, maturity: 0.75 }),
  trade(model, { type: "digital", strike: 104, maturity: 1.5 }, ON_CURVES),
];

onBackend("Greeks", () => {
  const pricer = usePricer();
  const verifier = usePricer("cpu");
  // Bumped prices are good to about 1e-7, which is what 1e-9 allows a Greek.
  const tolerance = BACKEND === "gpu" ? 1e-5 : 1e-9;

  test.for([...EVERYDAY, ...AT_EDGES])("of %j match differences of tight prices, by every method", async (model) => {
    const trades = tradesOf(model);
    const truths = await Promise.all(trades.map(async (item) => bumpedGreeks(await verifier(), item)));
    for (const method of METHODS) {
      const results = await (await pricer()).price(trades, { tolerance, method, outputs: ALL_OUTPUTS });
      for (const [i, item] of trades.entries()) expectOutputs(results[i], item, { outputs: truths[i] }, tolerance);
    }
  });

  // Random trades need double-float, in which a software driver takes half a minute to compile Bates's derivative.
  const randomTypes = Object.keys(MODELS).filter((type) => BACKEND === "cpu" || type !== "bates");

  test.for(randomTypes)("of random %s trades agree with a contour's in 64 bits, or are null", async (type) => {
    const grids = BACKEND === "gpu" ? 4 : 20;
    const trades = randomGrids(type, { seed: 3, grids, models: 2, strikes: 8 }).flatMap(tradesOfGrid);
    const truths = await (await verifier()).price(trades, { tolerance: 1e-9, method: "sinh", outputs: ALL_OUTPUTS });
    const results = await (await pricer()).price(trades, { tolerance: 1e-5, outputs: ALL_OUTPUTS });
    for (const [i, item] of trades.entries()) {
      const outputs = Object.fromEntries(Object.entries(outputsOf(truths[i])).filter(([, value]) => value !== null));
      expectOutputs(results[i], item, { outputs }, 1e-5, true);
    }
    expect(results.filter(({ gamma, theta }) => gamma !== null && theta !== null).length).toBeGreaterThan(
      0.85 * trades.length,
    );
  });

  // With no jumps, the first one's rate adds what one jump would change, less the drift that pays for it.
  test.for([0, 1e-40])("to a jump rate of %d are right, although the weight dwarfs the rest", async (lambda) => {
    const [jumpMean, market] = [-0.1, { spot: 100, rate: 0 }];
    for (const [sigma, jumpVol, maturity] of [
      [0.2, 0.5, 0.25],
      [0.1, 0.5, 0.02],
      [0.15, 0.002, 0.001],
    ]) {
      const trades = [50, 80, 100, 120, 200].map((strike) =>
        trade({ type: "merton", sigma, lambda, jumpMean, jumpVol }, { strike, maturity }, market),
      );
      const [growth, variance] = [Math.exp(jumpMean + jumpVol ** 2 / 2), sigma ** 2 * maturity];
      for (const method of ["auto", "sinh"]) {
        const results = await (await pricer()).price(trades, { method, outputs: ["sensitivities"] });
        for (const [i, item] of trades.entries()) {
          const spotDelta = -100 * normal((Math.log(item.contract.strike / 100) - variance / 2) / Math.sqrt(variance));
          const change =
            black(item.contract, 100 * growth, variance + jumpVol ** 2) - black(item.contract, 100, variance);
          const outputs = { "sensitivities.lambda": maturity * (change - (growth - 1) * spotDelta) };
          expectOutputs(results[i], item, { outputs }, 1e-6);
        }
      }
    }
  });

  test("of a digital's theta survive the cancelling of its legs", async () => {
    const item = trade(
      { type: "nig", alpha: 26.2, beta: -18.85, delta: 0.023 },
      { type: "digital", maturity: 0.00274 },
      { spot: 100, rate: 0.018377, dividendYield: 0.028777 },
    );
    const [{ theta }] = await (await verifier()).price([item], { tolerance: 1e-10, outputs: ["theta"] });
    expectOutputs(
      (await (await pricer()).price([item], { outputs: ["theta"] }))[0],
      item,
      { outputs: { theta } },
      1e-6,
    );
  });

  test("fill a grid's columns, with NaN for a parameter that a model lacks", async () => {
    const request = gridRequest({ models: [HESTON, NIG, { ...HESTON, rho: 3 }, BLACK_SCHOLES], maturities: [0, 1] });
    const options = { outputs: ALL_OUTPUTS };
    const grid = structuredClone(await (await pricer()).priceGrid(request, options));
    const book = await (await pricer()).price(tradesOfGrid(request), options);
    for (const [cell, { id: _id, ...result }] of book.entries()) {
      if (!result.error)
        expect(resultAt(grid, Math.floor(cell / 6), Math.floor(cell / 3) % 2, cell % 3)).toEqual(result);
      expect(grid.delta[cell]).toBe(result.delta ?? NaN);
      for (const name of ["xi", "alpha", "sigma"])
        expect(grid.sensitivities[name][cell]).toBe(result.sensitivities?.[name] ?? NaN);
    }
  });

  test("are not shared between trades whose prices alone are the same", async () => {
    const jumpless = (jumpMean) => trade({ type: "merton", sigma: 0.2, ...JUMPS, lambda: 0, jumpMean });
    const trades = [jumpless(-0.1), jumpless(0.2), trade(NIG), trade({ ...NIG, sigma: 0 })];
    const [down, up, without, withSigma] = await (await pricer()).price(trades, { outputs: ["sensitivities", "vega"] });
    expect(Math.abs(down.sensitivities.lambda - up.sensitivities.lambda)).toBeGreaterThan(0.1);
    expect([Object.keys(without.sensitivities), without.vega]).toEqual([["alpha", "beta", "delta"], null]);
    expect(withSigma.vega).toBeCloseTo(0, 6);
  });

  test("are null, with the reason, where there are none", async () => {
    const still = { ...HESTON, kappa: 0, xi: 0 };
    const cases = [
      [trade(NIG), "vega", "no sigma"],
      [trade(HESTON, { type: "digital" }), "impliedVol", "digital"],
      [trade(HESTON, { maturity: 0 }), "delta", "expired"],
      [trade(HESTON), "boundary", "has none"],
      ...["delta", "gamma", "vega"].map((name) => [
        trade({ ...BLACK_SCHOLES, sigma: 0 }, {}, { spot: 100, rate: 0 }),
        name,
        "does not exist",
      ]),
    ];
    for (const [item, name, reason] of cases) {
      const [result] = await (await pricer()).price([item], { outputs: [name] });
      const warnings = [{ code: "output-unavailable", message: expect.stringContaining(reason) }];
      expect(result).toMatchObject({ converged: true, [name]: null, warnings });
    }
    const [flat, plain] = await (await pricer()).price([trade(still), trade(BLACK_SCHOLES)], { outputs: ALL_OUTPUTS });
    expect(flat.sensitivities).toMatchObject({ kappa: null, xi: null });
    expectOutputs(flat, trade(still), { outputs: { vega: plain.vega, theta: plain.theta } }, 1e-6);
  });

  test("of a payoff are its slope in the spot, and otherwise 0", async () => {
    const contracts = [
      { strike: 110 },
      { strike: 90 },
      { strike: 90, right: "call" },
      { strike: 110, type: "digital" },
    ];
    const trades = contracts.map((contract) => trade(BLACK_SCHOLES, { ...contract, maturity: 0 }));
    const results = await (await pricer()).price(trades, {
      outputs: ["delta", "gamma", "vega", "rho", "sensitivities"],
    });
    expect(results).toMatchObject(
      [-1, 0, 1, 0].map((delta) => ({ delta, gamma: 0, vega: 0, rho: 0, sensitivities: { sigma: 0 } })),
    );
  });
});
