import { expect, test } from "vitest";
import { resultAt } from "../../src/index.js";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { BACKEND, METHODS, newBackend, onBackend, priceOn, usePricer } from "../support/backend.js";
import { mertonPrice } from "../support/formulas.js";
import { expectConverged } from "../support/promise.js";
import { BLACK_SCHOLES, evenly, gridRequest, HESTON, trade } from "../support/trades.js";

const NIG = { type: "nig", alpha: 15, beta: -5, delta: 0.5 };

onBackend("grids", () => {
  const pricer = usePricer();

  test("hold the same prices as a book, by model, then maturity, then strike", async () => {
    const request = gridRequest({ models: [HESTON, NIG, { ...HESTON, v0: 0.09 }], maturities: [1, 0, 0.25, 2] });
    const grid = await (await pricer()).priceGrid(request);
    const book = await (await pricer()).price(tradesOfGrid(request));
    expect(grid).toMatchObject({ shape: [3, 4, 3], converged: true, price: expect.any(Float64Array) });
    expect([...grid.price]).toEqual(book.map(({ price }) => price));
    expect(book[(2 * 4 + 3) * 3 + 1]).toMatchObject(resultAt(grid, 2, 3, 1));
    expect(resultAt(structuredClone(grid), 2, 3, 1)).toEqual(resultAt(grid, 2, 3, 1));
  });

  test.for([1, 7, 8, 127, 129, 1024, 2100])("of %i strikes fill every cell", async (count) => {
    const request = gridRequest({ models: [BLACK_SCHOLES], strikes: new Float64Array(evenly(50, 180, count)) });
    for (const method of METHODS) {
      const grid = await (await pricer()).priceGrid(request, { method });
      for (const [cell, item] of tradesOfGrid(request).entries()) {
        expectConverged(resultAt(grid, 0, Math.floor(cell / count), cell % count), item, {
          price: mertonPrice(item),
          uncertainty: 1e-12,
        });
      }
    }
  });

  test("with more slices than one job plans are priced whole, with progress", async () => {
    const models = evenly(0.1, 0.5, 1100).map((sigma) => ({ type: "black-scholes", sigma }));
    const request = gridRequest({ models, maturities: evenly(0.1, 2, 32), strikes: [105] });
    const seen = [];
    const grid = await (await pricer()).priceGrid(request, { onProgress: (progress) => seen.push(progress) });
    const errors = tradesOfGrid(request).map((item, cell) => Math.abs(grid.price[cell] - mertonPrice(item)));
    expect(grid.converged).toBe(true);
    expect(errors.filter((error) => !(error < 1e-4))).toEqual([]);
    expect(seen.length).toBeGreaterThan(1);
    expect(seen.filter(({ done }, i) => i > 0 && done <= seen[i - 1].done)).toEqual([]);
    expect(seen.at(-1)).toEqual({ done: 35200, total: 35200 });
  });

  test("lose only a bad model's cells", async () => {
    const grid = await (await pricer()).priceGrid(gridRequest({ models: [HESTON, { ...HESTON, rho: 3 }, HESTON] }));
    expect(grid.converged).toBe(false);
    expect([...grid.price.slice(6, 12)]).toEqual(Array(6).fill(NaN));
    expect(grid.price.slice(12)).toEqual(grid.price.slice(0, 6));
    expect(resultAt(grid, 2, 0, 0).converged).toBe(true);
    expect(resultAt(grid, 1, 0, 0)).toEqual({
      error: { code: "invalid", message: "models[1].rho must be a number from -1 to 1; got 3." },
    });
  });

  test("are not converged if one price is flagged", async () => {
    const models = [HESTON, { type: "vg", sigma: 0.2, nu: 1, theta: 0 }];
    const request = gridRequest({ models, contract: { type: "digital", right: "put" }, maturities: [0.01] });
    const grid = await (await pricer()).priceGrid(request, { tolerance: 1e-4, method: "cos" });
    expect([grid.converged, resultAt(grid, 0, 0, 1).converged, resultAt(grid, 1, 0, 1).converged]).toEqual([
      false,
      true,
      false,
    ]);
  });

  test("may be empty", async () => {
    for (const axis of ["models", "maturities", "strikes"]) {
      expect((await (await pricer()).priceGrid(gridRequest({ [axis]: [] }))).price).toHaveLength(0);
    }
    expect(await (await pricer()).price([])).toEqual([]);
  });
});

onBackend("books", () => {
  const pricer = usePricer();
  const mixed = [
    trade(NIG, { right: "call" }),
    trade(HESTON, { type: "digital" }),
    trade(HESTON, { strike: 90 }),
    trade(NIG, { strike: -1 }),
    trade(HESTON, { right: "call" }),
    trade(HESTON, {}, { spot: 120, rate: 0.03, dividendYield: 0.01 }),
    trade(HESTON, {}, { spot: 100, rate: 0.04, dividendYield: 0.02 }),
  ].map((item, id) => ({ id, ...item }));

  test("give each trade, in order, what it gets alone", async () => {
    const together = await (await pricer()).price(mixed);
    // These calls overlap on one pricer.
    const alone = await Promise.all(mixed.map(async (item) => (await (await pricer()).price([item]))[0]));
    expect(together).toEqual(alone);
    expect(together.map(({ id, backend }) => [id, backend])).toEqual(
      mixed.map(({ id }) => [id, id === 3 ? undefined : BACKEND]),
    );
  });

  test("share one slice among all strikes and rights of a model and maturity", async () => {
    const backend = await newBackend();
    const run = backend.run.bind(backend);
    const planned = [];
    backend.run = (job, read) => {
      planned.push(...job.commands.filter(({ kernel }) => kernel === "seriesPlan").map(({ items }) => items));
      return run(job, read);
    };
    const smiles = evenly(80, 120, 20).flatMap((strike) =>
      [0.5, 1].flatMap((maturity) => ["call", "put"].map((right) => trade({ ...HESTON }, { strike, maturity, right }))),
    );
    await priceOn(backend, smiles);
    expect(planned).toEqual([2]);
  });

  test.for(METHODS)("give the same bits by %s however the work is cut", async (method) => {
    const trades = evenly(0.1, 3, 40).flatMap((maturity) =>
      evenly(70, 130, 9).map((strike) => trade(NIG, { strike, maturity })),
    );
    const backend = await newBackend();
    const whole = await priceOn(backend, trades, { method, tolerance: 1e-4 });
    backend.limits = { ...backend.limits, slices: 7, reals: 2 ** 14, work: 20_000 };
    expect(await priceOn(backend, trades, { method, tolerance: 1e-4 })).toEqual(whole);
  });

  test("pay the payoff at maturity 0, which no kernel computes", async () => {
    const contracts = [
      { strike: 110 },
      { strike: 90 },
      { right: "call", strike: 90 },
      { type: "digital", strike: 110 },
      { type: "digital" },
    ];
    const results = await (await pricer()).price(
      contracts.map((contract) => trade(HESTON, { ...contract, maturity: 0 })),
    );
    const exact = { errorEstimate: 0, converged: true, method: "payoff", backend: "cpu", precision: "f64" };
    expect(results).toEqual([10, 0, 10, 1, 0].map((price) => ({ price, ...exact })));
  });

  test("stop at a signal, and the pricer works afterwards", async () => {
    const controller = new AbortController();
    const slow = gridRequest({
      models: Array(4000).fill({ type: "vg", sigma: 0.2, nu: 1, theta: 0 }),
      maturities: [0.01],
      strikes: evenly(90, 110, 128),
    });
    const call = (await pricer()).priceGrid(slow, { signal: controller.signal });
    setTimeout(() => controller.abort(), 50);
    await expect(call).rejects.toMatchObject({ name: "AbortError" });
    expect((await (await pricer()).price([trade()]))[0].converged).toBe(true);
  });
});
