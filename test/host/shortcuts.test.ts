// What saves work must save it, and change no answer.

import { afterEach, expect, test, vi } from "vitest";
import { Instance } from "../../src/backends/cpu/instance.js";
import { impliedVol, resultAt } from "../../src/index.js";
import { totalVolOfShortfall, totalVolOfTimeValue } from "../../src/market/total-vol.js";
import { usePricer } from "../support/backend.js";
import { evenly, gridRequest, HESTON, MARKET, trade } from "../support/trades.js";

const pricer = await usePricer("cpu")();
afterEach(() => vi.restoreAllMocks());

test("the midpoint rule needs under two thirds of COS's terms", async () => {
  const termsOf = async (method) => {
    const launched = vi.spyOn(Instance.prototype, "load").mockClear();
    expect((await pricer.price([trade()], { method }))[0].converged).toBe(true);
    const [{ inputs, launches }] = launched.mock.calls[1];
    // The fourth field of the first tile that is summed.
    return inputs[launches[1].offsets[0] + 3];
  };
  const [midpoint, cos] = [await termsOf("midpoint"), await termsOf("cos")];
  expect(midpoint).toBeGreaterThan(16);
  expect(midpoint / cos).toBeLessThan(2 / 3);
});

test.for([totalVolOfTimeValue, totalVolOfShortfall])("no guess moves the root of %o", (solve) => {
  const [cold, guessed] = [{}, {}];
  for (const k of [0, 1e-3, -0.3, 2, 12]) {
    for (const logShare of [-1e-3, -0.5, -3, -40, -600]) {
      solve(k, logShare - Math.abs(k) / 2, cold);
      for (const factor of [1, 1 + 1e-5, 1 - 1e-4, -1, 0, Infinity, ...evenly(-30, 30, 1201).map(Math.exp)]) {
        solve(k, logShare - Math.abs(k) / 2, guessed, factor * cold.deviation);
        if (!(Math.abs(guessed.deviation / cold.deviation - 1) < 1e-12))
          expect.unreachable(`${k} ${logShare} ${factor}`);
      }
    }
  }
});

test.for([
  ["even", evenly(30, 250, 200)],
  ["broken by leaps", [...evenly(90, 95, 20), 240, ...evenly(100, 105, 20), 35, 35, 35, 35, 35, 180]],
])("implied vols at strikes that are %s are those of tight contours, and of their own prices", async ([, strikes]) => {
  const [maturities, outputs] = [[0.05, 0.3, 2], ["impliedVol"]];
  const grid = await pricer.priceGrid(gridRequest({ strikes, maturities }), { outputs });
  const tight = await pricer.priceGrid(gridRequest({ strikes, maturities }), {
    outputs,
    method: "sinh",
    tolerance: 1e-10,
  });
  for (const [cell, vol] of tight.impliedVol.entries()) {
    expect(Math.abs(grid.impliedVol[cell] - vol)).toBeLessThan(1e-4 * (1 + vol));
    const slack = 250 * (grid.relativeError[cell] + tight.relativeError[cell]);
    expect(Math.abs(grid.price[cell] - tight.price[cell])).toBeLessThanOrEqual(slack);
  }
  for (const [index, strike] of strikes.entries()) {
    const { price, impliedVol: found } = resultAt(grid, 0, 2, index);
    const { contract } = trade(HESTON, { strike, maturity: 2 });
    expect(found).toBeCloseTo(impliedVol({ market: MARKET, contract, price }), 9);
  }
});
