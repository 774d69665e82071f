import { expect, test } from "vitest";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { BACKEND, onBackend, usePricer } from "../support/backend.js";
import { expectConverged, expectOutputs } from "../support/promise.js";
import { randomBarriers } from "../support/random-barriers.js";
import { LEVY_TYPES } from "../support/random-exercise.js";
import { barrierTrade, CDS, DOWN_AND_OUT, MARKET, NIG, readCases, scaleOf, TOUCH } from "../support/trades.js";

/** A software driver takes seconds to compile each model in double-float. */
const TYPES = BACKEND === "cpu" ? LEVY_TYPES : ["black-scholes", "nig"];
const CASES = readCases("barriers").filter(({ model }) => TYPES.includes(model.type));
/** These take a series seconds each, or on a software driver. */
const isSlowForSeries = ({ id, contract }) =>
  BACKEND === "cpu"
    ? /daily-vg|vg-.*daily|vg-touch|hourly|order-0p2|5y-daily/.test(id)
    : contract.dates > 60 || /cds/.test(id);

onBackend("barriers", () => {
  const pricer = usePricer();
  const price = async (trades, options) => (await pricer()).price(trades, options);
  const priceTightly = async (trades, options) =>
    (await usePricer("cpu")()).price(trades, { tolerance: 1e-9, ...options });

  test.for(["auto", "cos", "hilbert", "conv"])("%s prices every case, and its par spread", async (method) => {
    const cases = CASES.filter((item) => method === "auto" || !isSlowForSeries(item));
    const results = await price(cases, { method });
    for (const [i, item] of cases.entries()) {
      expectConverged(results[i], item, item);
      expect(results[i]).toMatchObject({ backend: BACKEND, method: method === "auto" ? "polynomial" : method });
      if (item.contract.type !== "cds") expect(results[i]).not.toHaveProperty("parSpread");
      else expectOutputs(results[i], item, { outputs: { parSpread: item.outputs.parSpread } }, 1e-6);
    }
  });

  test.for(["auto", "hilbert"])("%s has every case's delta and gamma right", async (method) => {
    const cases = CASES.filter((item) => item.outputs?.delta && (method === "auto" || !isSlowForSeries(item)));
    const results = await price(cases, { method, outputs: ["delta", "gamma"] });
    for (const [i, item] of cases.entries()) expectOutputs(results[i], item, item, 1e-6);
  });

  test.for([1, 2, 3, 6])("pieces of degree %d converge too", async (degree) => {
    const cases = CASES.filter(({ id }) => /test5-nig-(dop|uoc)|bs-touch-curve/.test(id));
    const results = await price(cases, { method: { name: "polynomial", degree } });
    for (const [i, item] of cases.entries()) expectConverged(results[i], item, item);
  });

  test("a fixed mesh gives its own value, and an estimate that is its real error", async () => {
    const item = CASES.find(({ id }) => id === "cos-test5-nig-dop");
    for (const [coarse, fine] of [
      [{ name: "cos", N: 48, L: 8 }, { N: 1000 }],
      [{ name: "hilbert", N: 24, width: 3, damping: 2 }, { N: 500 }],
      [{ name: "conv", N: 128, width: 4 }, { N: 4096 }],
      [{ name: "polynomial", degree: 1, mesh: 0.1 }, { mesh: 0.001 }],
    ]) {
      const [result] = await price([item], { method: coarse });
      const error = Math.abs(result.price - item.price);
      expect(result).toMatchObject({ converged: false, method: coarse.name, backend: BACKEND });
      expect(result.errorEstimate / error).toBeGreaterThanOrEqual(1);
      expect(result.errorEstimate / error).toBeLessThan(1.1);
      expectConverged((await price([item], { method: { ...coarse, ...fine } }))[0], item, item);
    }
  });

  test("strikes, maturities and spots that share a sweep get the prices that they have alone", async () => {
    const contracts = [
      { ...DOWN_AND_OUT, dates: { perYear: 12 }, rebate: 3, rebateAt: "hit" },
      { ...DOWN_AND_OUT, right: "call", knock: "in", upper: 130, dates: { every: 0.25 } },
      { ...DOWN_AND_OUT, dates: [0.1, 0.25, 0.7, 1.5] },
      { ...CDS, dates: { perYear: 4 }, spread: 0.02 },
    ];
    for (const contract of contracts) {
      const strikes = contract.right && [115, 70, 90];
      const request = { models: [NIG], market: MARKET, contract, maturities: [0.25, 1.1, 0.6, 0, 2], strikes };
      const trades = tradesOfGrid(request);
      const grid = await (await pricer()).priceGrid(request);
      const moved = trades.map((item) => ({ ...item, market: { ...MARKET, spot: 104 } }));
      const book = await price([...trades, ...moved]);
      for (const [i, item] of [...trades, ...moved].entries()) {
        const [alone] = await priceTightly([item]);
        for (const shared of [book[i].price, grid.price[i] ?? book[i].price]) {
          expect(Math.abs(shared - alone.price)).toBeLessThan(1e-6 * scaleOf(item));
        }
      }
    }
  });

  test.for(TYPES)("under %s, in + out = vanilla, and a far barrier is none", async (modelType) => {
    const tolerance = 1e-4;
    const drawn = randomBarriers(modelType, { seed: 11, count: BACKEND === "cpu" ? 16 : 6 });
    let knocked = 0;
    for (const item of drawn.filter(({ contract }) => contract.type === "barrier" && contract.maturity > 0.02)) {
      const { right, strike, maturity } = item.contract;
      const [vanilla] = await priceTightly([{ ...item, contract: { type: "european", right, strike, maturity } }]);
      if (vanilla.error) continue;
      const far = { lower: 1e-90 * item.market.spot, upper: 1e90 * item.market.spot };
      const changes = [{ knock: "out" }, { knock: "in" }, { knock: "out", ...far }, { knock: "in", ...far }];
      const trades = changes.map((change) => ({ ...item, contract: { ...item.contract, rebate: 0, ...change } }));
      const results = await price(trades, { tolerance });
      const [knockOut, knockIn, farOut, farIn] = results;
      const expectSum = (parts, whole) => {
        const gap = parts.reduce((sum, part) => sum + part.price, -whole);
        const allowed = parts.reduce((sum, part) => sum + part.errorEstimate, vanilla.errorEstimate);
        expect(Math.abs(gap), JSON.stringify(item)).toBeLessThanOrEqual(allowed);
      };
      for (const { converged } of results) expect(converged, JSON.stringify(item)).toBe(true);
      expectSum([knockOut, knockIn], vanilla.price);
      expectSum([farOut], vanilla.price);
      expectSum([farIn], 0);
      if (knockIn.price > 10 * knockIn.errorEstimate) knocked++;
    }
    expect(knocked).toBeGreaterThan(0);
  });

  test("a touch of one date is a digital, and its survival is the other digital", async () => {
    const [touch] = await price([barrierTrade(TOUCH, { dates: 1 }, NIG)], { outputs: ["survival"] });
    const digital = (right) => ({
      model: NIG,
      market: MARKET,
      contract: { type: "digital", right, strike: 85, maturity: 1 },
    });
    const [put, call] = await priceTightly([digital("put"), digital("call")]);
    expect(Math.abs(touch.price - put.price)).toBeLessThan(1e-6);
    expect(touch.survival).toEqual({
      times: [1],
      probabilities: [expect.closeTo(call.price * Math.exp(MARKET.rate), 5)],
    });
  });
});
