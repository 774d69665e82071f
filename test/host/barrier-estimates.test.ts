// Faults that differences between meshes do not show.

import { expect, test } from "vitest";
import { usePricer } from "../support/backend.js";
import { expectConverged, expectHonest } from "../support/promise.js";
import { randomBarriers } from "../support/random-barriers.js";
import { LEVY_TYPES } from "../support/random-exercise.js";
import { barrierTrade, CDS, DOWN_AND_OUT, TOUCH } from "../support/trades.js";

const pricer = usePricer("cpu");
const priceOne = async (item, options) => (await (await pricer()).price([item], options))[0];
const METHODS = ["polynomial", "hilbert", "cos", "conv"];

async function expectCovered(item, options) {
  const [truth, result] = [await priceOne(item, { tolerance: 1e-8 }), await priceOne(item, options)];
  expect(truth.converged).toBe(true);
  expectHonest(result, item, { price: truth.price }, options.tolerance);
}

test.for(METHODS)("%s stops a path that falls far below the barrier, and drifts back", async (method) => {
  const model = { type: "vg", sigma: 0.057, nu: 1.045, theta: -0.317 };
  const market = { spot: 100, rate: 0.03, dividendYield: -0.024 };
  const item = barrierTrade(TOUCH, { lower: 97, dates: [2.25, 5.5], maturity: 5.5 }, model, market);
  // By Gauss's rule over the two gamma clocks and the first date's log-return.
  const reference = { price: 0.4386818, uncertainty: 1e-7 };
  for (const tolerance of [1e-2, 1e-3, 3e-4])
    expectConverged(await priceOne(item, { method, tolerance }), item, reference, tolerance);
});

test.for(METHODS)("%s stops a path that passes the barrier far, whichever way the window is damped", async (method) => {
  const merton = (sigma, lambda, jumpMean, jumpVol) => ({ type: "merton", sigma, lambda, jumpMean, jumpVol });
  const call = (strike, upper) => ({ right: "call", strike, lower: undefined, upper });
  // By Gauss's rule over the exact densities.
  for (const [model, rate, terms, price] of [
    [merton(0.01, 3, -0.2, 0.01), 0.05, call(99, 130), 1.0230974],
    [merton(0.2, 3, -0.9, 0.05), 0, { ...call(100, 150), maturity: 3 }, 0.4686332],
    [merton(0.05, 1, 0.2, 0.05), 0, { strike: 110, lower: 80 }, 3.0650167],
    [{ type: "nig", alpha: 15, beta: -13, delta: 0.5 }, 0.05, call(80, 200), 10.2537495],
  ]) {
    const item = barrierTrade(DOWN_AND_OUT, { dates: 2, maturity: 5, ...terms }, model, { spot: 100, rate });
    expectConverged(await priceOne(item, { method }), item, { price, uncertainty: 1e-6 }, 1e-6);
  }
});

test("meshes too coarse for a day's diffusion are not believed for agreeing", async () => {
  const model = { type: "kou", sigma: 0.06513, lambda: 2.7248, p: 0.185, etaUp: 18.258, etaDown: 8.333 };
  const market = { spot: 100, rate: 0.01823, dividendYield: 0.0303 };
  const item = barrierTrade(CDS, { barrier: 38.8, spread: 0.01, maturity: 3, dates: { perYear: 252 } }, model, market);
  const reference = await priceOne(item, { method: "hilbert", tolerance: 1e-8 });
  const result = await priceOne(item);
  expect(Math.abs(result.price - reference.price)).toBeLessThan(result.errorEstimate / 3);
});

test.for(METHODS)("%s does not halve an atom that grazes the barrier", async (method) => {
  // The spot rises by 2.5% a quarter, and ends a hair to either side of the level.
  for (const [gap, price] of [
    [1e-9, 0],
    [-1e-9, Math.exp(-0.1)],
  ]) {
    const changes = { lower: undefined, upper: 100 * Math.exp(0.1 + gap), dates: 4 };
    const item = barrierTrade(TOUCH, changes, { type: "black-scholes", sigma: 0 }, { spot: 100, rate: 0.1 });
    expectHonest(await priceOne(item, { method, tolerance: 1e-3 }), item, { price }, 1e-3);
  }
});

test.for(["polynomial", "hilbert"])("%s does not halve the atom after one jump, either", async (method) => {
  const model = { type: "merton", sigma: 0, lambda: 1, jumpMean: -0.2, jumpVol: 0 };
  const afterOne = -Math.expm1(-0.2) - 0.2;
  const item = barrierTrade(TOUCH, { lower: 100 * Math.exp(afterOne + 1e-9), dates: 1 }, model, { spot: 100, rate: 0 });
  expectHonest(await priceOne(item, { method, tolerance: 1e-2 }), item, { price: -Math.expm1(-1) }, 1e-2);
});

test.for(METHODS)(
  "%s counts the ringing of a narrow peak near a barrier, on which meshes can agree",
  async (method) => {
    const model = { type: "kou", sigma: 0.021385, lambda: 8.456, p: 0, etaUp: 14, etaDown: 0.95019 };
    const market = { spot: 100, rate: 0.067039, dividendYield: 0.047986 };
    const terms = {
      lower: 88.9793,
      upper: 101.7237,
      payAt: "hit",
      dates: [0.0063261, 0.0746, 0.089235],
      maturity: 0.11286,
    };
    const item = barrierTrade(TOUCH, terms, model, market);
    await expectCovered(item, { method, tolerance: 2.15e-4 });
  },
);

test("polynomial counts the ringing of a narrow peak in the cell beside a barrier", async () => {
  const model = { type: "nig", alpha: 17.7116, beta: 0.46265, delta: 0.1532 };
  const market = { spot: 100, rate: 0.036593, dividendYield: 0.026354 };
  const dates = [0.0012883, 0.0019383, 0.0124992, 0.0297861];
  const item = barrierTrade(TOUCH, { lower: undefined, upper: 101.35463, dates, maturity: 0.036813 }, model, market);
  await expectCovered(item, { method: "polynomial", tolerance: 2.09e-3 });
});

test.for(METHODS)("%s does not believe three meshes whose slow errors beat against the drift", async (method) => {
  const model = { type: "vg", sigma: 0.106948, nu: 0.107246, theta: -0.136242 };
  const market = { spot: 100, rate: 0.007158, dividendYield: 0.011952 };
  const dates = [0.187522, 0.211969, 0.228387, 0.25073, 0.25604];
  const item = barrierTrade(TOUCH, { lower: 90.8684, payAt: "hit", dates, maturity: 0.454095 }, model, market);
  await expectCovered(item, { method, tolerance: 1.2265e-5 });
});

test.for(METHODS)("%s keeps an atom clear of the window's own ends", async (method) => {
  // Jumps only go up. Without one the spot falls, so a level below that is never touched, and one above it surely is.
  const model = { type: "kou", sigma: 0, lambda: 0.05, p: 1, etaUp: 3, etaDown: 5 };
  for (const [levels, price] of [
    [{ lower: 60 }, 0],
    [{ lower: undefined, upper: 60 }, 1],
  ]) {
    const item = barrierTrade(TOUCH, { ...levels, dates: 1, maturity: 1 / 252 }, model, { spot: 100, rate: 0 });
    for (const tolerance of [1e-2, 1e-6])
      expectConverged(await priceOne(item, { method, tolerance }), item, { price }, tolerance);
  }
});

test.for(METHODS)("%s does not wrap a narrow peak beyond one barrier on to the paths that live", async (method) => {
  const model = { type: "merton", sigma: 0.001, lambda: 1, jumpMean: -0.2, jumpVol: 0.02 };
  const changes = { lower: undefined, upper: 120, dates: 1, maturity: 5 };
  const item = barrierTrade(TOUCH, changes, model, { spot: 100, rate: 0 });
  // Merton's Poisson sum of normal tails.
  expectConverged(await priceOne(item, { method }), item, { price: 0.2698459, uncertainty: 1e-7 }, 1e-6);
});

test.for(LEVY_TYPES)("under %s, the estimates of random trades cover their errors", async (modelType) => {
  const trades = randomBarriers(modelType, { seed: 5, count: 12 }).filter(({ contract }) => contract.maturity > 0.05);
  for (const item of trades) {
    const truth = await priceOne(item, { tolerance: 1e-7 });
    if (truth.error) continue;
    for (const method of ["polynomial", "hilbert"]) {
      const reference = { price: truth.price, uncertainty: truth.errorEstimate };
      expectConverged(await priceOne(item, { method, tolerance: 1e-3 }), item, reference, 1e-3);
    }
  }
});

test("a knock-in's European is not taken for its smooth outline, where jumps of one size leave a comb of peaks", async () => {
  const model = { type: "merton", sigma: 0.003, lambda: 600, jumpMean: -0.05, jumpVol: 0 };
  const terms = { right: "call", strike: 130 };
  const market = { spot: 100, rate: 0.02 };
  const item = barrierTrade({ ...DOWN_AND_OUT, knock: "in", touched: true }, terms, model, market);
  const european = await priceOne(barrierTrade({ type: "european" }, terms, model, market), { tolerance: 1e-10 });
  const result = await priceOne(item, { tolerance: 1e-5 });
  expectConverged(result, item, { price: european.price, uncertainty: european.errorEstimate }, 1e-5);
});
