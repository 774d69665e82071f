import { describe, expect, test } from "vitest";
import { algebra, defineModel, resultAt } from "../../src/index.js";
import { ALL_OUTPUTS } from "../support/allowances.js";
import { usePricer } from "../support/backend.js";
import { basket, PAIR } from "../support/baskets.js";
import { expectAsByHand, shiftedByHand } from "../support/scenarios.js";
import {
  BLACK_SCHOLES,
  barrierTrade,
  CDS,
  DOWN_AND_OUT,
  HESTON,
  MARKET,
  NIG,
  TOUCH,
  trade,
} from "../support/trades.js";

const pricer = usePricer();
const CURVED = { spot: 100, rate: { times: [0.3, 2], rates: [0.02, 0.05] }, dividendYield: 0.01 };
const MOVES = [{ spotFactor: 0.5 }, { spotFactor: 1.25 }, { spotFactor: 1.1, volShift: 0.07, rateShift: -0.01 }];
const LOCAL = {
  type: "local-levy",
  power: -1,
  variance: [0, 4],
  jumps: { type: "merton", lambda: 0.3, jumpMean: -0.1, jumpVol: 0.2 },
};
const BASKET = basket({}, PAIR, { spot: [90, 110], rate: 0.03 });
const withContract = (item, changes) => ({ ...item, contract: { ...item.contract, ...changes } });
const withModel = (item, changes) => ({ ...item, model: { ...item.model, ...changes } });

describe("spot, vol and rate", () => {
  test("every output of a European or a digital is the shifted trade's", async () => {
    const trades = [HESTON, { ...NIG, sigma: 0.1 }].flatMap((model) =>
      ["european", "digital"].flatMap((type) => [
        trade(model, { type, strike: 70 }, CURVED),
        trade(model, { type, strike: 120, right: "call" }, CURVED),
      ]),
    );
    await expectAsByHand(await pricer(), trades, MOVES, { tolerance: 1e-9, outputs: ALL_OUTPUTS });
  });

  test("barriers and strikes stay where they are, and only a CDS has a par spread", async () => {
    const trades = [DOWN_AND_OUT, TOUCH, { ...CDS, spread: 0.02 }].map((terms) => barrierTrade(terms, { dates: 4 }));
    const options = { outputs: ["delta", "survival"] };
    const { found, expected } = await expectAsByHand(await pricer(), [...trades, trade()], MOVES, options);
    expect(found[0].warnings[0].code).toBe("past-barrier");
    for (const [cell, { survival }] of expected.slice(0, 9).entries()) {
      expect(found[cell].survival.probabilities).toEqual(survival.probabilities.map((p) => expect.closeTo(p, 4)));
    }
  });

  test("an exercise boundary is for each trade's own strike, and an American has its own default tolerance", async () => {
    const trades = [90, 110].map((strike) => trade(BLACK_SCHOLES, { type: "american", strike }));
    const { found, expected } = await expectAsByHand(await pricer(), trades, MOVES, { outputs: ["boundary"] });
    expect(found.map(({ boundary }) => boundary)).toEqual(expected.map(({ boundary }) => boundary));
  });

  test("a local model's price does not scale with the spot", async () => {
    await expectAsByHand(await pricer(), [trade(LOCAL)], [{ spotFactor: 0.7 }, { spotFactor: 1.2 }], {
      tolerance: 1e-4,
    });
  });

  test("a named method is used, even one that takes a European by induction", async () => {
    for (const method of ["sinh", "conv"]) {
      const { found } = await expectAsByHand(await pricer(), [trade(BLACK_SCHOLES)], MOVES, { method });
      expect(found.map((result) => result.method)).toEqual([method, method, method]);
    }
  });

  test("a basket's spots and vols all move, beside trades on one asset", async () => {
    const cpu = await pricer();
    const options = { outputs: ["delta", "vega"] };
    const grid = await cpu.priceScenarios([trade(), BASKET], MOVES, options);
    const expected = await cpu.price(
      MOVES.map((move) => shiftedByHand(BASKET, move)),
      options,
    );
    expect(MOVES.map((_, scenario) => resultAt(grid, 1, scenario))).toEqual(expected);
    expect([...grid.vega.subarray(3)]).toEqual(expected.map(({ vega }) => vega));
    expect([...grid.price.subarray(3)]).toEqual(expected.map(({ price }) => price));
    expect([resultAt(grid, 0, 0).delta, grid.converged]).toEqual([expect.any(Number), true]);
  });

  test("a digital moved onto an atom is flagged, and one that has expired there pays nothing", async () => {
    const market = { spot: 100, rate: 0 };
    const contract = { type: "digital", right: "call", strike: 100 * 1.1 };
    const trades = [1, 0].map((maturity) => trade({ ...BLACK_SCHOLES, sigma: 0 }, { ...contract, maturity }, market));
    const grid = await (await pricer()).priceScenarios(trades, [{ spotFactor: 1.1 }, { spotFactor: 1.2 }]);
    expect([resultAt(grid, 0, 0).converged, resultAt(grid, 0, 1).converged, grid.converged]).toEqual([
      false,
      true,
      false,
    ]);
    expect([...grid.price.subarray(1)]).toEqual([1, 0, 1]);
  });

  test("scaling leaves no price outside its bounds, and survives any factor", async () => {
    const factors = [...Array.from({ length: 40 }, (_, i) => 3 + i / 7), 1e-200, 1e-19, 1e19, 1e60];
    const scenarios = factors.map((spotFactor) => ({ spotFactor }));
    const trades = ["call", "put"].map((right) =>
      trade({ ...BLACK_SCHOLES, sigma: 0.01 }, { right }, { spot: 97, rate: 0 }),
    );
    const grid = await (await pricer()).priceScenarios(trades, scenarios);
    for (const [index, factor] of factors.entries()) {
      const [call, put] = [0, 1].map((row) => resultAt(grid, row, index));
      expect(call.price).toBeGreaterThanOrEqual(Math.max(97 * factor - 100, 0));
      expect(call.price).toBeLessThanOrEqual(97 * factor);
      expect(Math.abs(put.price - Math.max(100 - 97 * factor, 0))).toBeLessThanOrEqual(put.errorEstimate);
    }
    expect(grid.converged).toBe(true);
  });
});

describe("time", () => {
  const agedAs = async (item, timeShift, aged) =>
    (await expectAsByHand(await pricer(), [item], [{ timeShift }], {}, () => aged)).found[0];

  test.each([
    [4, [0.2, 0.45, 0.7]],
    [{ perYear: 2 }, [0.2, 0.7]],
    [{ every: 0.4 }, [0.3, 0.7]],
    [[0.1, 0.3, 0.8], [0.5]],
  ])("the dates %j stay fixed in the calendar", async (dates, left) => {
    for (const item of [
      trade(BLACK_SCHOLES, { type: "bermudan", dates }, CURVED),
      barrierTrade(DOWN_AND_OUT, { dates }),
    ]) {
      await agedAs(item, 0.3, withContract(item, { maturity: 0.7, dates: left }));
    }
  });

  test("a date that only rounding keeps from today is past", async () => {
    const item = barrierTrade(DOWN_AND_OUT, { dates: [0.1 + 0.2, 1] }, BLACK_SCHOLES, { ...MARKET, spot: 79 });
    expect((await agedAs(item, 0.3, withContract(item, { maturity: 0.7, dates: [0.7] }))).price).toBeGreaterThan(1);
  });

  test("a short shift moves the price as theta says, on a curve and with a growing barrier", async () => {
    const trades = [
      trade(HESTON, {}, CURVED),
      barrierTrade(CDS, { dates: 4, barrierGrowth: 0.2 }, BLACK_SCHOLES, CURVED),
    ];
    const grid = await (await pricer()).priceScenarios(trades, [{}, { timeShift: 1e-4 }], {
      tolerance: 1e-9,
      outputs: ["theta"],
    });
    for (const cell of [0, 2])
      expect((grid.price[cell + 1] - grid.price[cell]) / 1e-4 / grid.theta[cell]).toBeCloseTo(1, 2);
  });

  test("a trade that expires gets its payoff at the shifted spot", async () => {
    const trades = [
      trade(HESTON, { maturity: 0.1 + 0.2 }),
      trade(BLACK_SCHOLES, { type: "american", maturity: 0.25 }),
      barrierTrade(DOWN_AND_OUT, { maturity: 0.25 }),
      barrierTrade(TOUCH, { maturity: 0.25, touched: true }),
      withContract(BASKET, { maturity: 0.25, dates: 2 }),
    ];
    const grid = await (await pricer()).priceScenarios(trades, [{ timeShift: 0.3, spotFactor: 0.875 }]);
    expect([...grid.price]).toEqual([12.5, 12.5, 12.5, 1, 12.5]);
    for (const row of trades.keys()) {
      expect(resultAt(grid, row, 0)).toMatchObject({ method: "payoff", converged: true, errorEstimate: 0 });
      expect(resultAt(grid, row, 0).warnings).toBeUndefined();
    }
  });

  test("dividends age, keep their amounts, and are gone once paid", async () => {
    const cpu = await pricer();
    const paying = (...times) => ({ ...MARKET, dividends: times.map((time) => ({ time, amount: 2 })) });
    const item = trade(BLACK_SCHOLES, {}, paying(0.25, 0.5));
    await agedAs(item, 0.5, trade(BLACK_SCHOLES, { maturity: 0.5 }));
    const grid = await cpu.priceScenarios([item], [{ timeShift: 0.375, spotFactor: 0.5 }]);
    const [byHand] = await cpu.price([trade(BLACK_SCHOLES, { maturity: 0.625 }, { ...paying(0.125), spot: 50 })]);
    expect(resultAt(grid, 0, 0)).toEqual(byHand);
  });
});

describe("parameters", () => {
  test("modelShift adds by name, after volShift, and may give a parameter that was left out", async () => {
    const cpu = await pricer();
    const options = { outputs: ["sensitivities"] };
    const scenario = { volShift: 0.1, modelShift: { v0: 0.01, rho: 0.2 } };
    await expectAsByHand(cpu, [trade()], [scenario], options, (item) =>
      withModel(item, { v0: 0.1, theta: 0.09, rho: -0.5 }),
    );
    await expectAsByHand(cpu, [trade(NIG)], [{}, { modelShift: { sigma: 0.2 } }], options, (item, { modelShift }) =>
      withModel(item, modelShift),
    );
  });

  test("a local model's and a basket's are named by their paths", async () => {
    const cpu = await pricer();
    const local = { modelShift: { "variance[1]": 1, "hazard[0]": 0.02, "jumps.lambda": 0.2 } };
    await expectAsByHand(cpu, [trade(LOCAL)], [local], { tolerance: 1e-4 }, (item) =>
      withModel(item, { variance: [0, 5], hazard: [0.02, 0], jumps: { ...LOCAL.jumps, lambda: 0.5 } }),
    );
    const basket = { modelShift: { "sigma[1]": 0.1, correlation: 0.125, "correlation[0][1]": 0.125 } };
    await expectAsByHand(cpu, [BASKET], [basket], {}, (item) =>
      withModel(item, {
        sigma: [0.2, 0.4],
        correlation: [
          [1, 0.5],
          [0.5, 1],
        ],
      }),
    );
  });

  test("a model of the user's own moves along its vega", async () => {
    defineModel({
      type: "by-variance",
      levy: true,
      strip: () => [-1000, 1000],
      parameters: { variance: { above: 0 } },
      vega: ({ variance }) => ({ variance: 2 * Math.sqrt(variance) }),
      exponent: (iu, { variance }) => algebra.mul(0.5, variance, iu, iu),
    });
    const item = trade({ type: "by-variance", variance: 0.04 });
    await expectAsByHand(await pricer(), [item], [{ volShift: 0.05 }], {}, () => withModel(item, { variance: 0.06 }));
  });
});
