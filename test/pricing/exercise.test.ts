import { expect, test } from "vitest";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { BACKEND, onBackend, usePricer } from "../support/backend.js";
import { expectConverged, expectOutputs } from "../support/promise.js";
import { randomExerciseGrids } from "../support/random-exercise.js";
import { BLACK_SCHOLES, evenly, NIG, readCases, scaleOf, trade } from "../support/trades.js";

const CASES = readCases("exercise");
const caseOf = (id) => CASES.find((item) => item.id === id);
const isAmerican = ({ contract }) => contract.type === "american";
/** A software driver takes seconds to compile each model in double-float, and for each American beside its boundary. */
const isQuick = ({ id, model }) =>
  BACKEND === "cpu" ||
  (["black-scholes", "nig"].includes(model.type) &&
    !/near-boundary|american-bs-put(-exercised|-ten-years|-curve)?$|t1-american|daily|252/.test(id));

const MARKET = { spot: 100, rate: 0.05, dividendYield: 0.02 };

onBackend("early exercise", () => {
  const pricer = usePricer();
  const price = async (trades, options) => (await pricer()).price(trades, options);

  test.for(["auto", "cos", "hilbert", "conv", { name: "conv", discretisation: 1 }])(
    "%j prices every Bermudan case",
    async (method) => {
      const cases = CASES.filter((item) => !isAmerican(item) && isQuick(item));
      const results = await price(cases, { method });
      for (const [i, item] of cases.entries()) {
        expectConverged(results[i], item, item, 1e-6);
        expect(results[i]).toMatchObject({
          backend: BACKEND,
          ...(method !== "auto" && { method: method.name ?? method }),
        });
      }
    },
  );

  test.for(BACKEND === "cpu" ? ["auto", "cos", "hilbert", "conv"] : ["auto"])(
    "%s prices every American case, to 1e-5 by default",
    async (method) => {
      const cases = CASES.filter((item) => isAmerican(item) && isQuick(item));
      const results = await price(cases, { method });
      for (const [i, item] of cases.entries()) {
        expectConverged(results[i], item, item, 1e-5);
        expect(results[i].backend).toBe(BACKEND);
      }
    },
  );

  test("every case's delta and gamma are right", async () => {
    const cases = CASES.filter((item) => item.outputs && isQuick(item));
    const results = await price(cases, { outputs: ["delta", "gamma"] });
    for (const [i, item] of cases.entries()) expectOutputs(results[i], item, item, isAmerican(item) ? 1e-5 : 1e-6);
  });

  test("the Hilbert paper's NIG put has its twelve digits, and its boundary today", async () => {
    const [result] = await price([caseOf("hilbert-nig-252")], {
      method: "hilbert",
      tolerance: 1e-10,
      outputs: ["boundary"],
    });
    expect(result).toMatchObject({ converged: true, method: "hilbert", backend: BACKEND });
    expect(Math.abs(result.price - 6.48958099774)).toBeLessThan(1e-8);
    const { times, lower, upper } = result.boundary;
    expect(times).toHaveLength(253);
    expect([times[0], times[252], upper[252]]).toEqual([0, 1, 100]);
    expect(new Set(lower)).toEqual(new Set([null]));
    expect(Math.abs(upper[0] - 81.1802638151)).toBeLessThan(BACKEND === "cpu" ? 1e-10 : 1e-7);
  });

  test("maturities and spots that share an induction get the prices that they have alone", async () => {
    for (const dates of [{ perYear: 12 }, { every: 0.25 }, [0.1, 0.4, 0.7, 1.5]]) {
      const request = {
        models: [NIG],
        market: MARKET,
        contract: { type: "bermudan", right: "put", dates },
        maturities: [0.25, 1.1, 0.6, 0, 2],
        strikes: [90, 115],
      };
      const trades = tradesOfGrid(request);
      const grid = await (await pricer()).priceGrid(request);
      const doubled = trades.map((item) => ({
        ...item,
        market: { ...MARKET, spot: 200 },
        contract: { ...item.contract, strike: 2 * item.contract.strike },
      }));
      const book = await price([...trades, ...doubled]);
      for (const [i, item] of trades.entries()) {
        const [alone] = await (await usePricer("cpu")()).price([item], { tolerance: 1e-9, method: "cos" });
        for (const shared of [grid.price[i], book[i].price, book[trades.length + i].price / 2]) {
          expect(Math.abs(shared - alone.price)).toBeLessThan(1e-6 * scaleOf(item));
        }
      }
    }
  });

  test("a fixed grid gives its own value, and an estimate that is its real error", async () => {
    const item = caseOf("cos-test1-bs-bermudan");
    const grids = [
      { name: "cos", N: 32, L: 8 },
      { name: "hilbert", N: 24, width: 3, damping: 4 },
      { name: "conv", N: 256, width: 4, damping: 0 },
    ];
    for (const method of grids) {
      const [coarse] = await price([item], { method });
      const error = Math.abs(coarse.price - item.price);
      expect(coarse).toMatchObject({ converged: false, method: method.name, backend: BACKEND });
      expect(coarse.errorEstimate / error).toBeGreaterThanOrEqual(1);
      expect(coarse.errorEstimate / error).toBeLessThan(1.1);
      expectConverged((await price([item], { method: { ...method, N: 32 * method.N } }))[0], item, item);
    }
  });

  const types = BACKEND === "cpu" ? ["black-scholes", "merton", "kou", "vg", "nig", "cgmy"] : ["black-scholes", "nig"];

  test.for(types)("under %s, European ≤ Bermudan ≤ American, and one date is the European", async (modelType) => {
    const tolerance = 1e-4;
    let premiums = 0;
    for (const grid of randomExerciseGrids(modelType, "bermudan", {
      seed: 7,
      grids: BACKEND === "cpu" ? 8 : 3,
      strikes: 8,
    })) {
      const trades = tradesOfGrid({ ...grid, strikes: grid.strikes.slice(2, -2) });
      const as = (changes, options) =>
        price(
          trades.map(({ contract: { dates, ...terms }, ...item }) => ({
            ...item,
            contract: { ...terms, ...changes(dates) },
          })),
          { tolerance, ...options },
        );
      const european = await as(() => ({ type: "european" }));
      if (european[0].error) continue;
      const oneDate = await as(() => ({ dates: 1 }), { method: "cos" });
      const bermudan = await as((dates) => ({ dates }));
      const american = await as(() => ({ type: "american" }), { tolerance: 10 * tolerance });
      for (const [i, item] of trades.entries()) {
        const excess = (low, high) => low[i].price - high[i].price - low[i].errorEstimate - high[i].errorEstimate;
        for (const [low, high] of [
          [european, oneDate],
          [oneDate, european],
          [european, bermudan],
          [bermudan, american],
        ]) {
          expect(low[i].converged, JSON.stringify(item)).toBe(true);
          expect(excess(low, high), JSON.stringify(item)).toBeLessThanOrEqual(0);
        }
        if (excess(american, european) > 0) premiums++;
      }
    }
    expect(premiums).toBeGreaterThan(0);
  });

  test("more dates are never worth less, and prices are convex in the strike", async () => {
    const strikes = evenly(70, 140, 36);
    const pricesOn = async (dates) =>
      (await price(strikes.map((strike) => trade(BLACK_SCHOLES, { type: "bermudan", strike, dates }, MARKET)))).map(
        ({ price }) => price,
      );
    const [few, many] = [await pricesOn(3), await pricesOn(12)];
    for (const i of strikes.keys()) expect(many[i]).toBeGreaterThan(few[i]);
    for (let i = 2; i < strikes.length; i++) expect(many[i] - 2 * many[i - 1] + many[i - 2]).toBeGreaterThan(0);
  });
});
