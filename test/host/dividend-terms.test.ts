import { describe, expect, test } from "vitest";
import { impliedVol, resultAt } from "../../src/index.js";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { usePricer } from "../support/backend.js";
import { expectConverged, expectOutputs } from "../support/promise.js";
import { randomWithDividends } from "../support/random-dividends.js";
import { LEVY_TYPES } from "../support/random-exercise.js";
import {
  BLACK_SCHOLES,
  barrierTrade,
  CDS,
  DOWN_AND_OUT,
  evenly,
  HESTON,
  MARKET,
  NIG,
  TOUCH,
} from "../support/trades.js";

const pricer = await usePricer("cpu")();
const DIVIDENDS = [
  { time: 0.3, amount: 2 },
  { time: 0.8, amount: 2.5 },
];
const paying = (terms, model = NIG, dividends = DIVIDENDS, market = MARKET) =>
  barrierTrade(terms, {}, model, { ...market, dividends });
const priceOne = async (item, options) => (await pricer.price([item], options))[0];

const [EUROPEAN, DIGITAL, AMERICAN] = ["european", "digital", "american"].map((type) => ({ type, right: "put" }));
const BERMUDAN = { type: "bermudan", right: "put", dates: 4 };
const CONTRACTS = [EUROPEAN, DIGITAL, BERMUDAN, AMERICAN, DOWN_AND_OUT, TOUCH, CDS];

describe("a dividend", () => {
  test("of 0, in the past or after the maturity changes no bit, under any model", async () => {
    const idle = [
      { time: 0.5, amount: 0 },
      { time: -0.1, amount: 3 },
      { time: 1.5, amount: 3 },
    ];
    const pair = {
      type: "multi-black-scholes",
      sigma: [0.2, 0.3],
      correlation: [
        [1, 0],
        [0, 1],
      ],
    };
    const basket = paying({ type: "basket", payoff: "sum", right: "put" }, pair, idle, { spot: [100, 90], rate: 0.03 });
    const trades = [...CONTRACTS.map((terms) => paying(terms, NIG, idle)), paying(EUROPEAN, HESTON, idle), basket];
    const options = { outputs: ["delta"] };
    const without = await pricer.price(
      trades.map((item) => ({ ...item, market: { ...item.market, dividends: undefined } })),
      options,
    );
    expect(without.every(({ converged }) => converged)).toBe(true);
    expect(await pricer.price(trades, options)).toEqual(without);
  });

  test("that is all but 0 gives the price without one, and one due at once gives that of the lower spot", async () => {
    for (const [dividend, spot] of [
      [{ time: 0.4, amount: 1e-9 }, 100],
      [{ time: 1e-9, amount: 4 }, 96],
    ]) {
      const trades = CONTRACTS.map((terms) => paying(terms, NIG, [dividend]));
      const results = await pricer.price(trades);
      const plain = await pricer.price(trades.map((item) => ({ ...item, market: { ...MARKET, spot } })));
      for (const [i, item] of trades.entries()) {
        expectConverged(results[i], item, { price: plain[i].price, uncertainty: plain[i].errorEstimate }, 1e-5);
      }
    }
  });

  test("at maturity moves a European's strike, and costs an American call nothing", async () => {
    const last = [{ time: 1, amount: 5 }];
    for (const [terms, strike] of [
      [EUROPEAN, 105],
      [{ ...DIGITAL, right: "call" }, 105],
      [{ ...AMERICAN, right: "call" }, 100],
    ]) {
      const { price, errorEstimate: uncertainty } = await priceOne(barrierTrade(terms, { strike }, NIG));
      expectConverged(await priceOne(paying(terms, NIG, last)), paying(terms), { price, uncertainty }, 1e-5);
    }
  });

  test("is seen by a date that only rounding tells from it, and not by one just before", async () => {
    const callOn = (date) =>
      paying({ type: "bermudan", right: "call", strike: 60, dates: [date] }, NIG, [{ time: 0.3, amount: 9 }]);
    const [same, rounded, before] = await pricer.price([0.3, 0.3 - 1e-16, 0.3 - 1e-9].map(callOn));
    expect(rounded.price).toBeCloseTo(same.price, 10);
    expect(before.price - same.price).toBeGreaterThan(7);
  });

  test("that is larger than any spot leaves a put its strike, and a call only what it takes first", async () => {
    const all = [{ time: 0.5, amount: 1e4 }];
    const [put, call, american, touch] = await pricer.price(
      [EUROPEAN, { ...EUROPEAN, right: "call" }, { ...AMERICAN, right: "call" }, TOUCH].map((terms) =>
        paying(terms, BLACK_SCHOLES, all, { spot: 100, rate: 0.03 }),
      ),
    );
    const early = await priceOne(
      barrierTrade(EUROPEAN, { right: "call", maturity: 0.5 }, BLACK_SCHOLES, { spot: 100, rate: 0.03 }),
    );
    expectConverged(put, paying(EUROPEAN), { price: 100 * Math.exp(-0.03) }, 1e-5);
    expectConverged(call, paying(EUROPEAN), { price: 0 }, 1e-5);
    expectConverged(american, paying(AMERICAN), { price: early.price, uncertainty: early.errorEstimate }, 1e-5);
    expectConverged(touch, paying(TOUCH), { price: Math.exp(-0.03) }, 1e-5);
  });

  test("is a smaller share of a CDS's barrier as that grows", async () => {
    const shrunk = DIVIDENDS.map(({ time, amount }) => ({ time, amount: amount * Math.exp(-0.2 * time) }));
    const [growing, still] = await pricer.price([
      paying({ ...CDS, barrierGrowth: 0.2 }),
      paying(CDS, NIG, shrunk, { ...MARKET, dividendYield: 0.21 }),
    ]);
    expect(growing.parSpread).toBeCloseTo(still.parSpread, 8);
  });

  test("is refused by a model, a method or a setting that cannot take it", async () => {
    const refusals = [
      [paying(EUROPEAN, HESTON)],
      [paying(EUROPEAN, { type: "local-levy", power: -1, variance: [0, 4] })],
      ...["sinh", "carr-madan", "hilbert", "conv", { name: "cos", N: 64 }].map((method) => [paying(EUROPEAN), method]),
      [paying(DIGITAL), "cos"],
      [paying({ ...EUROPEAN, maturity: 0.25 }), "polynomial"],
      [paying(AMERICAN, BLACK_SCHOLES), "fixed-point"],
      [paying(TOUCH), "hilbert"],
    ];
    for (const [item, method] of refusals) {
      const { error } = await priceOne(item, { method });
      expect(error).toEqual({ code: "unsupported", message: expect.stringContaining("market.dividends") });
    }
  });
});

test("a grid's maturities before the first dividend keep their own method, and every cell has its trade's price", async () => {
  for (const contract of [EUROPEAN, { ...AMERICAN, right: "call" }, { ...DOWN_AND_OUT, dates: { perYear: 4 } }]) {
    const market = { ...MARKET, dividends: DIVIDENDS };
    const request = {
      models: [NIG, BLACK_SCHOLES],
      market,
      contract,
      maturities: [1, 0.25, 0, 0.5],
      strikes: [90, 110],
    };
    const grid = await pricer.priceGrid(request);
    for (const [cell, item] of tradesOfGrid(request).entries()) {
      const [own, alone] = [resultAt(grid, cell >> 3, (cell >> 1) & 3, cell & 1), await priceOne(item)];
      expect(own).toMatchObject({ converged: true, method: alone.method });
      expect(Math.abs(own.price - alone.price)).toBeLessThanOrEqual(own.errorEstimate + alone.errorEstimate);
    }
  }
});

test("an American put whose region closes just after today is worth the Bermudan of many dates", async () => {
  const market = { spot: 74, rate: 0.1, dividends: [{ time: 0.5, amount: 5.05 }] };
  const dates = [...evenly(2e-5, 8e-3, 400), ...evenly(0.5, 0.51, 50)];
  const [bermudan, american] = [{ ...BERMUDAN, dates }, AMERICAN].map((terms) =>
    barrierTrade(terms, { maturity: 0.51 }, BLACK_SCHOLES, market),
  );
  const { price } = await priceOne(bermudan, { tolerance: 1e-7 });
  // At most the interest on the strike between two dates.
  expectConverged(await priceOne(american), american, { price, uncertainty: 2e-4 }, 1e-5);
});

describe("the outputs with dividends", () => {
  const aged = ({ model, market, contract }, by) => ({
    model,
    market: { ...market, dividends: market.dividends.map(({ time, amount }) => ({ time: time - by, amount })) },
    contract: {
      ...contract,
      maturity: contract.maturity - by,
      ...(contract.dates && { dates: contract.dates.map((time) => time - by) }),
    },
  });
  const MOVES = {
    delta: (item, by) => ({ ...item, market: { ...item.market, spot: 100 + 100 * by } }),
    vega: (item, by) => ({ ...item, model: { ...item.model, sigma: item.model.sigma + by } }),
    rho: (item, by) => ({ ...item, market: { ...item.market, rate: item.market.rate + by } }),
    theta: aged,
  };
  const dates = [0.3, 0.6, 1];

  test.for([
    EUROPEAN,
    DIGITAL,
    { ...BERMUDAN, dates },
    { ...AMERICAN, right: "call" },
    AMERICAN,
    { ...DOWN_AND_OUT, dates, rebate: 1 },
    { type: "touch", upper: 115, dates },
  ])("of a $type $right are the differences of its prices", async (terms) => {
    const [item, step] = [paying(terms, BLACK_SCHOLES, DIVIDENDS, { spot: 100, rate: 0.03 }), 2e-3];
    const tolerance = terms === AMERICAN ? 1e-6 : 1e-9;
    const outputs = {};
    for (const [name, move] of Object.entries(MOVES)) {
      const [down, same, up] = await pricer.price(
        [-step, 0, step].map((by) => move(item, by)),
        { tolerance },
      );
      outputs[name] = (up.price - down.price) / (2 * step * (name === "delta" ? 100 : 1));
      if (name === "delta") outputs.gamma = (up.price - 2 * same.price + down.price) / (100 * step) ** 2;
    }
    expectOutputs(await priceOne(item, { outputs: Object.keys(outputs) }), item, { outputs }, 1e-5);
  });

  test.for([EUROPEAN, AMERICAN, { ...AMERICAN, right: "call" }])(
    "give a $type $right's own price back",
    async (terms) => {
      const item = paying(terms);
      const { price, impliedVol: sigma } = await priceOne(item, { outputs: ["impliedVol"] });
      expect((await priceOne({ ...item, model: { ...BLACK_SCHOLES, sigma } })).price).toBeCloseTo(price, 2);
      expect(impliedVol({ ...item, price })).toBeCloseTo(sigma, 4);
    },
  );

  test("have a survival curve that ends at a touch's price, and no boundary", async () => {
    const touch = await priceOne(paying(TOUCH), { outputs: ["survival"] });
    expect(touch.survival.times).toHaveLength(12);
    expect(Math.exp(-0.03) * (1 - touch.survival.probabilities[11])).toBeCloseTo(touch.price, 4);
    const { boundary, warnings } = await priceOne(paying(BERMUDAN), { outputs: ["boundary"] });
    expect([boundary, warnings[0].message]).toEqual([null, expect.stringContaining("cash dividends")]);
  });
});

test("on random Europeans, the sweep's and the induction's estimates cover the gap between them", async () => {
  const trades = LEVY_TYPES.flatMap((type, seed) => randomWithDividends(type, "european", { seed, count: 6 }));
  const [swept, inducted] = [await pricer.price(trades), await pricer.price(trades, { method: "cos" })];
  const valid = [...trades.keys()].filter((i) => !swept[i].error);
  expect(valid.length).toBeGreaterThan(30);
  for (const i of valid) {
    expectConverged(swept[i], trades[i], { price: inducted[i].price, uncertainty: inducted[i].errorEstimate }, 1e-5);
  }
});
