// What saves work must save it, and change no answer.

import { afterEach, describe, expect, test, vi } from "vitest";
import { Instance } from "../../src/backends/cpu/instance.js";
import { impliedVol, resultAt } from "../../src/index.js";
import { totalVolOfShortfall, totalVolOfTimeValue } from "../../src/market/total-vol.js";
import { BookPart } from "../../src/scheduler/book-part.js";
import { usePricer } from "../support/backend.js";
import { mertonPrice } from "../support/formulas.js";
import { expectConverged } from "../support/promise.js";
import {
  BLACK_SCHOLES,
  barrierTrade,
  DOWN_AND_OUT,
  evenly,
  gridRequest,
  HESTON,
  MARKET,
  NIG,
  trade,
} from "../support/trades.js";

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

describe("a long book", () => {
  const COUNT = 12_000;
  const bookOf = (maturities) =>
    Array.from({ length: COUNT }, (_, id) => ({
      id,
      ...trade(BLACK_SCHOLES, {
        right: id % 3 ? "put" : "call",
        strike: 80 + (id % 41),
        maturity: 0.5 + (id % maturities) / COUNT,
      }),
    }));

  async function priceInParts(trades, options) {
    const priced = vi.spyOn(BookPart.prototype, "price").mockClear();
    const results = await pricer.price(trades, options);
    return { results, sizes: priced.mock.contexts.map(({ positions }) => positions.length) };
  }

  test("that shares nothing is priced in parts, and each trade keeps its place, its fault and its warnings", async () => {
    const trades = bookOf(COUNT);
    trades[2048] = { ...trades[2048], model: { type: "black-scholes", sigma: -1 } };
    trades[7000] = { ...trades[7000], quantty: 2 };
    const { results, sizes } = await priceInParts(trades, { outputs: ["delta"] });
    expect(sizes).toEqual([2048, 2048, 2048, 2048, 2048, 1759]);
    expect(results.map(({ id }) => id)).toEqual(trades.map(({ id }) => id));
    expect(results.filter(({ error }) => error)).toMatchObject([{ id: 2048, error: { code: "invalid" } }]);
    expect(results.filter(({ warnings }) => warnings)).toMatchObject([
      { id: 7000, warnings: [{ code: "ignored-key" }] },
    ]);
    for (const { id } of trades.toSpliced(2048, 1)) {
      expectConverged(results[id], trades[id], { price: mertonPrice(trades[id]) });
      expect(results[id].delta > 0).toBe(trades[id].contract.right === "call");
    }
  });

  test("is grouped as a whole from where it is seen to share, or to have dates", async () => {
    expect((await priceInParts(bookOf(100))).sizes).toEqual([COUNT]);
    expect((await priceInParts(bookOf(3000))).sizes).toEqual([2048, COUNT - 2048]);
    const withDates = bookOf(COUNT).with(5000, trade(NIG, { type: "bermudan", dates: 4 }));
    expect((await priceInParts(withDates)).sizes).toEqual([2048, 2048, COUNT - 4096]);
  });

  test("reports progress towards one total", async () => {
    const reports = [];
    await pricer.price(bookOf(COUNT).with(9000, null), { onProgress: (progress) => reports.push(progress) });
    expect(new Set(reports.map(({ total }) => total))).toEqual(new Set([COUNT - 1]));
    expect(reports.at(-1).done).toBe(COUNT - 1);
  });

  test("stops at a signal between its parts", async () => {
    const [stop, { price }] = [new AbortController(), BookPart.prototype];
    const priced = vi.spyOn(BookPart.prototype, "price").mockImplementation(function (...values) {
      if (priced.mock.calls.length === 2) stop.abort(new Error("enough"));
      return price.apply(this, values);
    });
    await expect(pricer.price(bookOf(COUNT), { signal: stop.signal })).rejects.toThrow("enough");
    expect(priced.mock.calls.length).toBeLessThan(6);
  });
});

test("a contract's fields count wherever they lie, and a key named __proto__ is still unknown", async () => {
  const { contract, ...rest } = barrierTrade(DOWN_AND_OUT);
  const contracts = [
    { ...contract, rebate: 5 },
    Object.defineProperty({ ...contract }, "rebate", { value: 5 }),
    Object.assign(Object.create({ rebate: 5 }), contract),
    contract,
    { ...contract, ...JSON.parse('{ "__proto__": { "rebate": 5 } }') },
  ];
  const [plain, hidden, inherited, none, odd] = await pricer.price(
    contracts.map((own) => ({ ...rest, contract: own })),
  );
  expect([hidden, inherited]).toEqual([plain, plain]);
  expect(plain.price).toBeGreaterThan(none.price + 0.5);
  expect(odd.error.message).toContain('unknown key "__proto__"');
});
