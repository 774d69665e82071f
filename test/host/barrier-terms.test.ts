import { describe, expect, test } from "vitest";
import { resultAt } from "../../src/index.js";
import { usePricer } from "../support/backend.js";
import { barrierByQuadrature } from "../support/barrier-quadrature.js";
import { strikewave, useFiles } from "../support/command.js";
import { expectConverged } from "../support/promise.js";
import { BLACK_SCHOLES, barrierTrade, CDS, DOWN_AND_OUT, HESTON, MARKET, TOUCH, trade } from "../support/trades.js";

const pricer = usePricer("cpu");
const priceOne = async (item, options) => (await (await pricer()).price([item], options))[0];
const DISCOUNT = Math.exp(-MARKET.rate);

describe("bad terms", () => {
  test.for([
    [DOWN_AND_OUT, { knock: undefined }, /contract.knock must be one of out, in; got nothing/],
    [DOWN_AND_OUT, { lower: undefined }, /lower, upper or both/],
    [DOWN_AND_OUT, { upper: 80 }, /contract.lower must be below contract.upper, 80; got 80/],
    [DOWN_AND_OUT, { lower: 0 }, /contract.lower must be a number above 0/],
    [DOWN_AND_OUT, { rebate: -1 }, /contract.rebate must be a number from 0/],
    [DOWN_AND_OUT, { rebateAt: "expiry" }, /contract.rebateAt must be one of maturity, hit/],
    [DOWN_AND_OUT, { touched: "yes" }, /contract.touched must be true or false/],
    [DOWN_AND_OUT, { dates: undefined }, /contract.dates must be a whole number/],
    [DOWN_AND_OUT, { barrier: 80 }, /unknown key "barrier".*lower, upper/],
    [TOUCH, { strike: 100 }, /unknown key "strike"/],
    [TOUCH, { dates: [0.5, 2] }, /contract.dates\[1\] must be at most the maturity/],
    [CDS, { recovery: 40 }, /contract.recovery must be a number from 0 to 1; got 40/],
    [CDS, { barrier: undefined }, /contract.barrier must be a number above 0/],
  ])("%j with %j is refused", async ([terms, changes, message]) => {
    expect((await priceOne(barrierTrade(terms, changes))).error).toEqual({
      code: "invalid",
      message: expect.stringMatching(message),
    });
  });

  test.for([
    [barrierTrade(CDS, {}, HESTON), "cos", "unsupported", /cds under heston, for it needs a Lévy model/],
    [barrierTrade(TOUCH), "sinh", "unsupported", /use auto, cos, hilbert, conv, polynomial/],
    [trade(BLACK_SCHOLES), "polynomial", "unsupported", /does not price the contract european/],
    [barrierTrade(TOUCH), { name: "polynomial", N: 64 }, "unsupported", /no setting "N".*degree, mesh/],
    [
      barrierTrade(TOUCH, { dates: 1000 }),
      { name: "polynomial", mesh: 1e-5 },
      "limit",
      /mesh × the dates may be at most/,
    ],
    [barrierTrade(TOUCH), { name: "polynomial", degree: 8 }, "invalid", /degree must be a whole number from 1 to 7/],
  ])("a method that does not suit says so: %#", async ([item, method, code, message]) => {
    expect((await priceOne(item, { method })).error).toEqual({ code, message: expect.stringMatching(message) });
  });

  test.for([
    [barrierTrade(DOWN_AND_OUT, { lower: 100 }), "past-barrier"],
    [barrierTrade(TOUCH, { upper: 99 }), "past-barrier"],
    [barrierTrade(CDS, { barrier: 101 }), "past-barrier"],
    [barrierTrade(TOUCH, { dates: [] }), "no-dates"],
    [barrierTrade(CDS, { spread: 120 }), "looks-like-percent"],
    [barrierTrade(DOWN_AND_OUT, { knock: "in", rebate: 1, rebateAt: "hit" }), "ignored-key"],
  ])("doubtful ones are priced with a warning: %#", async ([item, code]) => {
    expect(await priceOne(item)).toMatchObject({ converged: true, warnings: [{ code }] });
  });
});

test("dates that differ only by rounding are one date", async () => {
  const on = (dates) => priceOne(barrierTrade(DOWN_AND_OUT, { dates }));
  expect(await on([0.1 + 0.2, 1, 0.3])).toEqual(await on([0.3, 1]));
});

describe("against direct quadrature", () => {
  const market = { spot: 100, rate: { times: [0.3, 0.8], rates: [-0.01, 0.05] }, dividendYield: 0.02 };
  const dates = [0.2, 0.45, 0.6, 1];
  test.for([
    [DOWN_AND_OUT, { dates, right: "call", upper: 135, rebate: 4, rebateAt: "hit" }],
    [DOWN_AND_OUT, { dates, knock: "in", rebate: 4 }],
    [DOWN_AND_OUT, { dates, right: "call", lower: 103, rebate: 2 }],
    [DOWN_AND_OUT, { dates: [0.2, 0.45], lower: 92, rebate: 2 }],
    [DOWN_AND_OUT, { dates: [0.2, 0.45], right: "call", knock: "in", lower: undefined, upper: 108, strike: 115 }],
    [TOUCH, { dates: [0.3, 0.6], upper: 112 }],
    [TOUCH, { dates, payAt: "hit" }],
  ])("%j with %j", async ([terms, changes]) => {
    const item = barrierTrade(terms, changes, BLACK_SCHOLES, market);
    const reference = { price: barrierByQuadrature(item), uncertainty: terms.right ? 1e-5 : 1e-7 };
    for (const method of ["polynomial", "hilbert", "cos", "conv"])
      expectConverged(await priceOne(item, { method }), item, reference);
  });
});

describe("with nothing left to watch", () => {
  test.for([
    [DOWN_AND_OUT, { touched: true, rebate: 3 }, 3 * DISCOUNT],
    [DOWN_AND_OUT, { touched: true, rebate: 3, rebateAt: "hit" }, 0],
    [DOWN_AND_OUT, { dates: [-0.5, 0], knock: "in", rebate: 3 }, 3 * DISCOUNT],
    [TOUCH, { touched: true, lower: 120 }, DISCOUNT],
    [TOUCH, { touched: true, payAt: "hit" }, 0],
    [TOUCH, { dates: [-0.5] }, 0],
    [CDS, { dates: [-0.5], spread: 0.01 }, (-0.01 * (1 - DISCOUNT)) / MARKET.rate],
  ])("%j with %j is sure cash", async ([terms, changes, price]) => {
    const result = await priceOne(barrierTrade(terms, changes), { outputs: ["delta", "vega", "theta"] });
    const theta = terms === CDS ? 0.01 * DISCOUNT : MARKET.rate * price;
    expect(result).toMatchObject({ price: expect.closeTo(price, 14), converged: true, method: "payoff", delta: 0 });
    expect([result.vega, result.theta, result.warnings]).toEqual([
      expect.closeTo(0, 9),
      expect.closeTo(theta, 8),
      undefined,
    ]);
  });

  test.for([
    { touched: true, knock: "in", rebate: 3 },
    { dates: [-1], rebate: 3 },
  ])("%j is the European", async (changes) => {
    const item = barrierTrade(DOWN_AND_OUT, changes);
    const european = await priceOne(trade(BLACK_SCHOLES), { tolerance: 1e-12 });
    expectConverged(await priceOne(item), item, european);
  });

  test.for([
    [DOWN_AND_OUT, { strike: 110, lower: 105 }, 10, -1],
    [DOWN_AND_OUT, { strike: 110, knock: "in", rebate: 3 }, 3, 0],
    [DOWN_AND_OUT, { strike: 110, knock: "in", touched: true }, 10, -1],
    [DOWN_AND_OUT, { strike: 110, rebate: 3, touched: true }, 3, 0],
    [TOUCH, { touched: true }, 1, 0],
    [CDS, { spread: 0.01 }, 0, 0],
  ])("at maturity 0, %j with %j is its payoff", async ([terms, changes, price, delta]) => {
    const result = await priceOne(barrierTrade(terms, { ...changes, maturity: 0 }), { outputs: ["delta", "survival"] });
    expect(result).toMatchObject({ price, delta, converged: true, method: "payoff", survival: { times: [] } });
    if (terms === CDS) expect(result.parSpread).toBeNull();
  });
});

describe("grids and the command", () => {
  const file = useFiles();
  const curve = { models: [BLACK_SCHOLES, { ...HESTON, rho: 3 }], market: MARKET, contract: CDS, maturities: [1, 2] };

  test("a touch or a CDS takes no strikes, and a barrier needs them", async () => {
    const grid = await (await pricer()).priceGrid(curve);
    expect(grid.shape).toEqual([2, 2, 1]);
    expect(resultAt(structuredClone(grid), 0, 1, 0).parSpread).toBeCloseTo(
      (await priceOne(barrierTrade(CDS, { maturity: 2 }))).parSpread,
      6,
    );
    expect([...grid.parSpread.subarray(2)]).toEqual([NaN, NaN]);
    await expect((await pricer()).priceGrid({ ...curve, strikes: [100] })).rejects.toThrow(
      /grid.strikes must be left out/,
    );
    await expect((await pricer()).priceGrid({ ...curve, contract: DOWN_AND_OUT })).rejects.toThrow(
      /grid.strikes must be a list/,
    );
  });

  test("par spreads and survival are in every format", () => {
    const flags = ["--backend", "cpu", "--outputs", "survival", "--format"];
    const book = file("book.json", [barrierTrade(CDS), barrierTrade(DOWN_AND_OUT)]);
    expect(strikewave(["price", book, ...flags, "table"]).stdout).toMatch(
      /parSpread +survival.*\n.* 0\.\d+ +0\.\d+ at the end/,
    );
    const request = file("grid.json", { ...curve, models: [BLACK_SCHOLES] });
    const { stdout, status } = strikewave(["price", request, ...flags, "csv"]);
    expect(stdout).toMatch(/^model,maturity,price,.*,parSpread,survival,.*\r?\n0,1,.*probabilities/);
    expect(status).toBe(0);
  });
});
