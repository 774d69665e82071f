import { describe, expect, test } from "vitest";
import { resultAt } from "../../src/index.js";
import { usePricer } from "../support/backend.js";
import { expectSameResult, shiftedByHand } from "../support/scenarios.js";
import { BLACK_SCHOLES, barrierTrade, DOWN_AND_OUT, evenly, HESTON, NIG, trade } from "../support/trades.js";

const pricer = usePricer();
const priceScenarios = async (...args) => (await pricer()).priceScenarios(...args);
const errorsOf = (grid) =>
  [...grid.price.keys()].map(
    (cell) => resultAt(grid, Math.floor(cell / grid.shape[1]), cell % grid.shape[1]).error?.message,
  );

describe("faults", () => {
  test("a scenario that makes a model invalid costs those cells alone", async () => {
    const trades = [
      trade({ ...BLACK_SCHOLES, sigma: 0.1 }),
      trade(HESTON),
      trade({ ...BLACK_SCHOLES, sigma: 0.4 }),
      trade(NIG),
    ];
    const grid = await priceScenarios(trades, [{ volShift: -0.25 }, { spotFactor: 1.1 }]);
    expect(errorsOf(grid)).toEqual([
      expect.stringMatching(/^After the scenario's shifts, model.sigma must be/),
      undefined,
      expect.stringContaining("the square root of model.v0 must be at least 0"),
      undefined,
      undefined,
      undefined,
      expect.stringContaining("this nig model has no sigma"),
      undefined,
    ]);
    expect([...grid.price].map(Number.isNaN)).toEqual(errorsOf(grid).map(Boolean));
    expect(grid.converged).toBe(false);
  });

  test("a bad trade costs its row, with the error that price gives", async () => {
    const trades = [{ id: "bad", ...trade({ ...HESTON, rho: 3 }) }, null, trade(HESTON, { type: "american" }), trade()];
    const grid = await priceScenarios(trades, [{}, { spotFactor: 2 }], { method: "cos" });
    const alone = await (await pricer()).price(trades, { method: "cos" });
    expect(alone.map(({ error }) => error?.code)).toEqual(["invalid", "invalid", "unsupported", undefined]);
    for (const row of [0, 1, 2])
      expect([resultAt(grid, row, 0), resultAt(grid, row, 1)]).toEqual([alone[row], alone[row]]);
    expect(resultAt(grid, 3, 1).converged).toBe(true);
  });

  test.each([
    [{ spotFactr: 1.1 }, /^scenarios\[1\] has the unknown key "spotFactr". Did you mean spotFactor\?/],
    [{ spotFactor: 0 }, /^scenarios\[1\].spotFactor must be a number above 0; got 0/],
    [{ volShift: "5%" }, /^scenarios\[1\].volShift must be a finite number/],
    [{ timeShift: -1 }, /^scenarios\[1\].timeShift must be a number of at least 0/],
    [{ modelShift: [1] }, /^scenarios\[1\].modelShift must be an object/],
    [{ modelShift: { xi: NaN } }, /^scenarios\[1\].modelShift.xi must be a finite number/],
    [{ modelShift: { kapa: 1 } }, /^scenarios\[1\].modelShift has the key "kapa".* Did you mean kappa\?/],
    [{ spotFactor: 1e99 }, /shifts, market.spot must be/],
    [{ rateShift: 400 }, /shifts, market.rate × maturity must be/],
    [null, /^scenarios\[1\] must be an object with id, spotFactor/],
  ])("%j costs its column", async (scenario, message) => {
    const grid = await priceScenarios([trade(), trade(BLACK_SCHOLES)], [{}, scenario]);
    expect(errorsOf(grid)).toEqual([
      undefined,
      expect.stringMatching(message),
      undefined,
      expect.stringMatching(message),
    ]);
  });

  test("a parameter of another trade's model is passed over with a warning, even if that trade is bad", async () => {
    for (const strike of [100, -1]) {
      const grid = await priceScenarios(
        [trade(BLACK_SCHOLES), trade(HESTON, { strike })],
        [{}, { modelShift: { xi: 0.1 } }],
      );
      expect(resultAt(grid, 0, 1)).toMatchObject({
        price: grid.price[0],
        warnings: [{ code: "ignored-key", message: expect.stringContaining("modelShift.xi was not applied") }],
      });
    }
  });

  test("warnings go to the cells that they are about", async () => {
    const grid = await priceScenarios(
      [trade(), { ...trade(), quantiti: 2 }],
      [{}, { spotFactor: 110 }, { rateShift: 1 }],
    );
    const codes = (row, column) => resultAt(grid, row, column).warnings?.map(({ code }) => code);
    expect([codes(0, 0), codes(0, 1), codes(0, 2)]).toEqual([
      undefined,
      ["looks-like-percent"],
      ["looks-like-percent"],
    ]);
    expect([codes(1, 0), codes(1, 1)]).toEqual([["ignored-key"], ["ignored-key", "looks-like-percent"]]);
  });

  test("a call that is unusable as a whole is refused", async () => {
    await expect(priceScenarios([trade()], {})).rejects.toThrow("scenarios must be a list");
    await expect(priceScenarios(trade(), [])).rejects.toThrow("trades must be a list");
    await expect(priceScenarios(new Array(2 ** 14), new Array(2 ** 13))).rejects.toMatchObject({ code: "limit" });
  });
});

describe("the grid", () => {
  test("may be empty", async () => {
    expect(await priceScenarios([], [{}, { modelShift: { xi: 1 } }])).toMatchObject({
      shape: [0, 2],
      converged: true,
      scenarioErrors: {},
    });
    expect(await priceScenarios([trade()], [])).toMatchObject({ shape: [1, 0], price: new Float64Array() });
  });

  test("is plain data, and checks its indices", async () => {
    const grid = await priceScenarios([{ id: 7, ...trade() }], [{ id: "base" }, { spotFactor: 1.1 }], {
      outputs: ["delta"],
    });
    expect(resultAt(structuredClone(grid), 0, 1, 0)).toEqual({ ...resultAt(grid, 0, 1), id: 7, delta: grid.delta[1] });
    expect(grid.scenarioIds).toEqual(["base", undefined]);
    expect(() => resultAt(grid, 0, 2)).toThrow("The scenario index must be a whole number from 0 to 1; got 2.");
    expect(() => resultAt(grid, 0, 0, 1)).toThrow("from 0 to 0");
  });

  test("keeps each cell in its place across slices and batches, and counts them all", async () => {
    const trades = evenly(60, 160, 2100).map((strike, i) =>
      trade(BLACK_SCHOLES, { strike, right: i % 3 ? "put" : "call" }),
    );
    const scenarios = evenly(0.7, 1.3, 520).map((spotFactor, i) => ({
      spotFactor,
      volShift: i % 2 ? 0.1 : -0.25 * (i === 4),
    }));
    const seen = [];
    const grid = await priceScenarios(trades, scenarios, {
      tolerance: 1e-3,
      onProgress: (progress) => seen.push(progress),
    });
    expect(seen.at(-1)).toEqual({ done: 2100 * 520, total: 2100 * 520 });
    expect(seen.map(({ done }) => done)).toEqual(seen.map(({ done }) => done).sort((a, b) => a - b));
    expect(grid.price.filter(Number.isNaN)).toHaveLength(2100);
    const cells = trades.map((_, row) => [row, 5 + ((row * 37) % 515)]).filter(([row]) => row % 7 === 0);
    const byHand = cells.map(([row, column]) => shiftedByHand(trades[row], scenarios[column]));
    const expected = await (await pricer()).price(byHand);
    for (const [i, cell] of cells.entries()) expectSameResult(resultAt(grid, ...cell), expected[i], byHand[i]);
  });

  test("keeps each survival curve with its cell across batches", async () => {
    const trades = [...new Array(1024).fill(2), 3].map((dates) => barrierTrade(DOWN_AND_OUT, { dates }));
    // Refused cells fill a batch at no cost.
    const refused = new Array(1024).fill({ volShift: -1 });
    const grid = await priceScenarios(trades, [{}, ...refused], { outputs: ["survival"] });
    expect([0, 1024].map((row) => resultAt(grid, row, 0).survival.times.length)).toEqual([2, 3]);
  });

  test("stops when it is cancelled", async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
    await expect(priceScenarios([trade(), trade(NIG)], [{}], options)).rejects.toThrow("enough");
    await expect(priceScenarios([], [], options)).rejects.toThrow("enough");
  });
});
