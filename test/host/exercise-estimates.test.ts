import fc from "fast-check";
import { expect, test } from "vitest";
import { algebra, defineModel } from "../../src/index.js";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { usePricer } from "../support/backend.js";
import { mertonPrice } from "../support/formulas.js";
import { expectConverged, expectHonest } from "../support/promise.js";
import { bermudanByQuadrature } from "../support/quadrature.js";
import { between } from "../support/random.js";
import { LEVY_TYPES, randomExerciseGrids } from "../support/random-exercise.js";
import { BLACK_SCHOLES, evenly, trade } from "../support/trades.js";

const pricer = usePricer("cpu");
const price = async (trades, options) => (await pricer()).price(trades, options);
const INDUCTIONS = ["cos", "hilbert", "conv"];

test("curves that cross zero and each other give what direct quadrature does", async () => {
  const curve = fc
    .array(between(-0.06, 0.06), { minLength: 3, maxLength: 3 })
    .map((rates) => ({ times: [0.3, 0.8, 1.5], rates }));
  const random = fc.record({ rate: curve, dividendYield: curve, spot: between(50, 170), sigma: between(0.05, 0.15) });
  const trades = fc.sample(random, { seed: 5, numRuns: 24 }).map(({ sigma, ...market }) => {
    const terms = {
      type: "bermudan",
      right: market.spot < 100 ? "put" : "call",
      maturity: 1.5,
      dates: [0.1, 0.3, 0.55, 0.6, 1, 1.3, 1.5],
    };
    return trade({ ...BLACK_SCHOLES, sigma }, terms, market);
  });
  const references = trades.map((item) => ({ price: bermudanByQuadrature(item), uncertainty: 1e-4 }));
  for (const method of INDUCTIONS) {
    const results = await price(trades, { method, outputs: ["boundary"] });
    for (const [i, item] of trades.entries()) expectConverged(results[i], item, references[i]);
    const hasTwoEnds = ({ boundary }) =>
      boundary.lower.some((end, date) => end !== null && boundary.upper[date] !== null);
    expect(results.filter(hasTwoEnds).length).toBeGreaterThan(4);
  }
});

test.for(LEVY_TYPES)("a Bermudan's estimate covers its error under %s", async (modelType) => {
  const grids = randomExerciseGrids(modelType, "bermudan", { seed: 11, grids: 6, strikes: 16 });
  const trades = grids.flatMap((grid) => tradesOfGrid({ ...grid, strikes: grid.strikes.slice(2, -2) }));
  const references = await price(trades, { tolerance: 1e-7, method: "cos" });
  for (const method of INDUCTIONS) {
    const results = await price(trades, { tolerance: 1e-4, method });
    for (const [i, item] of trades.entries()) {
      if (!references[i].error)
        expectConverged(
          results[i],
          item,
          { price: references[i].price, uncertainty: references[i].errorEstimate },
          1e-4,
        );
    }
  }
});

test.for([1e-3, 1e-4, 1e-5])(
  "an extrapolated American is honest right across its boundary, at %d",
  async (tolerance) => {
    const markets = [
      { rate: 0.06, dividendYield: 0.01 },
      { rate: 0.03, dividendYield: 0.05 },
      { rate: { times: [0.3, 1], rates: [0.08, 0.03] } },
    ];
    for (const rates of markets) {
      const at = (spot) => trade(BLACK_SCHOLES, { type: "american" }, { spot, ...rates });
      const [{ boundary }] = await price([at(100)], { outputs: ["boundary"] });
      // One at a time, so that each stops as early as its own estimate lets it.
      for (const offset of [-0.02, -0.004, 0, 0.001, 0.003, 0.01, 0.03]) {
        const item = at(boundary.upper[0] * (1 + offset));
        const [exact] = await price([item], { method: "fixed-point", tolerance: 1e-9 });
        const [result] = await price([item], { method: "hilbert", tolerance });
        expectConverged(result, item, { price: exact.price, uncertainty: exact.errorEstimate }, tolerance);
        if (offset < -0.01) expect(result.price).toBe(100 - item.market.spot);
      }
    }
  },
);

test.for([
  // Interest is earned for a year and then all but paid back, so exercise pays only in the first weeks.
  [0.1, 2, { spot: 72, rate: { times: [1, 2], rates: [0.05, 0.0005] } }],
  [0.1, 1, { spot: 80, rate: { times: [0.5, 1], rates: [0.05, 0.005] } }],
  [0.05, 2, { spot: 30, rate: { times: [1, 2], rates: [0.05, 0.001] } }],
  // Two boundaries that meet a few weeks before maturity.
  [0.6, 3, { spot: 100, rate: -0.02, dividendYield: -0.04 }],
])("an exercise region that lasts only a moment is not passed over: %#", async ([sigma, maturity, market]) => {
  const item = trade({ ...BLACK_SCHOLES, sigma }, { type: "american", maturity }, market);
  const dense = [2000, 4000].map((dates) => ({ ...item, contract: { ...item.contract, type: "bermudan", dates } }));
  const [coarse, fine] = await price(dense, { tolerance: 1e-7 });
  const reference = { price: Math.max(2 * fine.price - coarse.price, 100 - market.spot), uncertainty: 1e-4 };
  expectConverged((await price([item]))[0], item, reference, 1e-5);
});

test.for([60, 111, 300])("%d jumps a year are not extrapolated as if they were a diffusion", async (lambda) => {
  const model = { type: "merton", sigma: 0.086, lambda, jumpMean: 3 / Math.sqrt(lambda), jumpVol: 0.014 };
  const item = trade(model, { type: "american", strike: 55 }, { spot: 100, rate: 0.02, dividendYield: -0.024 });
  const [dense] = await price([{ ...item, contract: { ...item.contract, type: "bermudan", dates: 3000 } }]);
  for (const tolerance of [1e-3, 1e-4]) {
    expectConverged(
      (await price([item], { tolerance }))[0],
      item,
      { price: dense.price, uncertainty: 2e-4 },
      tolerance,
    );
  }
});

test("an American that no grid can bring within its tolerance says so, and covers its error", async () => {
  const item = trade(BLACK_SCHOLES, { type: "american" }, { spot: 82, rate: 0.06, dividendYield: 0.01 });
  const [result] = await price([item], { method: "cos", tolerance: 1e-10 });
  expect(result.converged).toBe(false);
  expectHonest(result, item, { price: 18.01575289193, uncertainty: 1e-9 }, 1e-10);
});

test.for([
  [
    { type: "vg", sigma: 0.3, nu: 0.5, theta: -0.3 },
    { type: "bermudan", right: "call", strike: 95, maturity: 1 / 8760, dates: 2 },
    1e-6,
  ],
  [
    { type: "vg", sigma: 0.3, nu: 0.5, theta: -0.3 },
    { type: "american", right: "call", strike: 95, maturity: 1 / 8760 },
    1e-5,
  ],
  [{ type: "cgmy", C: 1, G: 5, M: 5, Y: 0.5 }, { type: "american", strike: 115, maturity: 1 / 365 }, 1e-4],
])("the ripple beside the strike is not taken for exercise: %#", async ([model, terms, tolerance]) => {
  // Jumps across the strike are worth more than the interest, so none of these is exercised early.
  const item = trade(model, terms, { spot: 100, rate: 0.04, dividendYield: terms.right ? 0.015 : 0 });
  const { dates, ...shared } = item.contract;
  const [european] = await price([{ ...item, contract: { ...shared, type: "european" } }], { tolerance: 1e-10 });
  for (const method of INDUCTIONS) {
    const [result] = await price([item], { method, tolerance });
    expectConverged(result, item, { price: european.price, uncertainty: 0.2 * tolerance * 100 }, tolerance);
  }
});

test("a window that is nearly all out of the money still holds the payoff", async () => {
  const model = { type: "merton", sigma: 0.08, lambda: 0.35, jumpMean: -0.325, jumpVol: 0 };
  const european = trade(model, { right: "call", maturity: 2.5e-4 }, { spot: 100, rate: 0.02 });
  const item = { ...european, contract: { ...european.contract, type: "bermudan", dates: 2 } };
  for (const method of INDUCTIONS) {
    expectConverged(
      (await price([item], { method, tolerance: 1e-3 }))[0],
      item,
      { price: mertonPrice(european) },
      1e-3,
    );
  }
});

test("with no volatility, a put is exercised on its best date", async () => {
  const market = { spot: 60, rate: 0.04, dividendYield: 0.1 };
  const gainAt = (time) => 100 * Math.exp(-0.04 * time) - 60 * Math.exp(-0.1 * time);
  const still = (terms) => trade({ ...BLACK_SCHOLES, sigma: 0 }, { maturity: 10, ...terms }, market);
  const [bermudan, american] = [still({ type: "bermudan", dates: 10 }), still({ type: "american" })];
  const results = await price([bermudan, american]);
  expectConverged(results[0], bermudan, { price: Math.max(...evenly(1, 10, 10).map(gainAt)), uncertainty: 1e-13 });
  expectConverged(results[1], american, { price: gainAt(Math.log(1.5) / 0.06), uncertainty: 1e-13 }, 1e-5);
});

test("strikes far from the spot are worth nothing, or their first exercise", async () => {
  const market = { spot: 100, rate: 0.05, dividendYield: 0.03 };
  const trades = ["put", "call"].flatMap((right) =>
    [1e-30, 1e-3, 1e7, 1e30].map((strike) =>
      trade(BLACK_SCHOLES, { type: "bermudan", right, strike, dates: 4 }, market),
    ),
  );
  const results = await price(trades);
  for (const [i, item] of trades.entries()) {
    const forward = 100 * Math.exp(-0.03 / 4) - item.contract.strike * Math.exp(-0.05 / 4);
    const value = Math.max(item.contract.right === "call" ? forward : -forward, 0);
    expectConverged(results[i], item, { price: value, uncertainty: 1e-15 * value });
  }
});

test("a user's Lévy model gets the inductions", async () => {
  const exponent = (iu, { sigma }) => algebra.mul(0.5, algebra.square(algebra.mul(sigma, iu)));
  const own = defineModel({
    type: "own-diffusion",
    levy: true,
    parameters: { sigma: { above: 0 } },
    strip: () => [-Infinity, Infinity],
    exponent,
  });
  const item = trade(own({ sigma: 0.2 }), { type: "bermudan", strike: 110, dates: 10 }, { spot: 100, rate: 0.1 });
  expectConverged((await price([item]))[0], item, { price: 10.4795201232, uncertainty: 1e-10 });
});

test("the estimate covers a comb of peaks that every grid misses", async () => {
  const model = { type: "merton", sigma: 0.00483, lambda: 77.53, jumpMean: -0.07282, jumpVol: 1e-4 };
  const item = trade(
    model,
    { type: "bermudan", right: "call", strike: 125.6, maturity: 1, dates: 2 },
    { spot: 100, rate: 0.02 },
  );
  // With no yield, the call is never exercised early.
  const [european] = await price([item], { tolerance: 1e-10 });
  const [result] = await price([item], { method: "cos", tolerance: 1e-3 });
  expectConverged(result, item, { price: european.price, uncertainty: european.errorEstimate }, 1e-3);
});
