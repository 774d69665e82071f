import { describe, expect, test } from "vitest";
import { usePricer } from "../support/backend.js";
import { expectConverged, expectHonest, expectOutputs } from "../support/promise.js";
import { simulate } from "../support/simulation.js";
import { barrierTrade, DOWN_AND_OUT, HESTON, MARKET, TOUCH, trade } from "../support/trades.js";

const pricer = await usePricer("cpu")();
const TOLERANCE = 1e-4;

/** Fits to real chains, all of which fail Feller's condition: two of the S&P 500, the DAX and Bitcoin. */
const FITS = [
  [0.022988, 2.1032, 0.080122, 1.0489, -0.71407],
  [0.035653, 9.0163, 0.06751, 2.1314, -0.61252],
  [0.19566, 15.663, 0.07459, 3.362, -0.51149],
  [0.8778, 23.966, 1.169, 21.626, -0.27252],
].map(([v0, kappa, theta, xi, rho]) => ({ type: "heston", v0, kappa, theta, xi, rho }));
const BATES = { ...HESTON, type: "bates", lambda: 0.8, jumpMean: -0.12, jumpVol: 0.1 };

test.for([FITS[0], BATES])("a seeded simulation confirms barriers under $type", async (model) => {
  const [maturity, dates] = [0.5, 12];
  const discount = (date = dates - 1) => Math.exp((-MARKET.rate * maturity * (date + 1)) / dates);
  const firstOutside = (spots, lower, upper = Infinity) => spots.findIndex((spot) => spot <= lower || spot >= upper);
  const gain = (spots, sign) => discount() * Math.max(sign * (spots[dates - 1] - 100), 0);
  const pairs = [
    [DOWN_AND_OUT, (spots) => (firstOutside(spots, 80) < 0 ? gain(spots, -1) : 0)],
    [
      { type: "barrier", right: "call", knock: "out", upper: 115, rebate: 1, rebateAt: "hit" },
      (spots) => (firstOutside(spots, 0, 115) < 0 ? gain(spots, 1) : discount(firstOutside(spots, 0, 115))),
    ],
    [
      { type: "barrier", right: "call", knock: "in", lower: 95, upper: 120 },
      (spots) => (firstOutside(spots, 95, 120) < 0 ? 0 : gain(spots, 1)),
    ],
    [TOUCH, (spots) => (firstOutside(spots, 85) < 0 ? 0 : discount())],
  ];
  const draws = { maturity, dates, steps: 8, paths: 200_000, seed: 7 };
  const simulated = simulate(
    model,
    MARKET,
    pairs.map(([, payoff]) => payoff),
    draws,
  );
  const results = await pricer.price(pairs.map(([terms]) => barrierTrade(terms, { maturity, dates }, model)));
  for (const [i, { mean, error }] of simulated.entries()) {
    expect(results[i]).toMatchObject({ converged: true, method: "markov-chain" });
    expect(error).toBeLessThan(0.01 * mean);
    expect(Math.abs(results[i].price - mean)).toBeLessThan(3.5 * error);
  }
});

describe.for(FITS)("where Feller's condition fails, with xi $xi", (model) => {
  test("a call that is never exercised early is the European, and a touch on one date the digital", async () => {
    const market = { spot: 100, rate: 0.03 };
    const call = { right: "call", strike: 105, maturity: 0.5 };
    const trades = [
      trade(model, { ...call, type: "bermudan", dates: 8 }, market),
      barrierTrade(TOUCH, { dates: 1, maturity: 0.5 }, model),
    ];
    const twins = await pricer.price([
      trade(model, call, market),
      trade(model, { type: "digital", strike: 85, maturity: 0.5 }),
    ]);
    for (const [i, result] of (await pricer.price(trades, { method: "markov-chain" })).entries()) {
      expectConverged(result, trades[i], { price: twins[i].price, uncertainty: twins[i].errorEstimate }, TOLERANCE);
    }
  });

  test("an American converges, above its Bermudan and European", async () => {
    const contracts = [{ type: "american" }, { type: "bermudan", dates: 3 }, {}];
    const results = await pricer.price(
      contracts.map((terms) => trade(model, { ...terms, maturity: 0.5 }, { spot: 100, rate: 0.08 })),
    );
    expect(results.map(({ converged }) => converged)).toEqual([true, true, true]);
    for (const i of [0, 1])
      expect(results[i].price - results[i].errorEstimate).toBeGreaterThan(
        results[i + 1].price + results[i + 1].errorEstimate,
      );
  });
});

test("every Greek of a barrier that is out of reach is the European's", async () => {
  const outputs = ["delta", "gamma", "vega", "theta", "rho", "sensitivities"];
  const item = barrierTrade(DOWN_AND_OUT, { right: "call", lower: 1, dates: 2, maturity: 0.5 }, BATES);
  const [result] = await pricer.price([item], { outputs });
  const [{ sensitivities, ...european }] = await pricer.price([trade(BATES, { right: "call", maturity: 0.5 })], {
    outputs,
  });
  const truths = [
    ...outputs.slice(0, -1).map((name) => [name, european[name]]),
    ...Object.entries(sensitivities).map(([name, value]) => [`sensitivities.${name}`, value]),
  ];
  expectOutputs(result, item, { outputs: Object.fromEntries(truths) }, TOLERANCE);
});

test("an American has an implied vol, and says why it has no boundary", async () => {
  const item = trade(HESTON, { type: "american", maturity: 0.25 });
  const [result] = await pricer.price([item], { outputs: ["impliedVol", "boundary"] });
  const [repriced] = await pricer.price([{ ...item, model: { type: "black-scholes", sigma: result.impliedVol } }]);
  expect(repriced.price).toBeCloseTo(result.price, 2);
  expect(result.boundary).toBeNull();
  expect(result.warnings).toEqual([
    { code: "output-unavailable", message: expect.stringContaining("only Lévy models") },
  ]);
});

test.for([{ v0: 0, theta: 0 }, { kappa: 0 }, { rho: 0.9, xi: 0.5, kappa: 0.2 }, { rho: -1 }])(
  "at the edge of its parameters, %o, a price keeps the promise",
  async (changes) => {
    const model = { ...HESTON, ...changes };
    const market = { spot: 100, rate: 0.03 };
    const item = trade(model, { type: "bermudan", right: "call", dates: 2 }, market);
    const [[result], [european]] = [
      await pricer.price([item], { method: "markov-chain", tolerance: 1e-3 }),
      await pricer.price([trade(model, { right: "call" }, market)]),
    ];
    expectHonest(result, item, { price: european.price, uncertainty: european.errorEstimate }, 1e-3);
  },
);
