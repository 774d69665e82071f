import { describe, expect, test } from "vitest";
import { impliedVol, resultAt } from "../../src/index.js";
import { ALL_OUTPUTS, outputsOf } from "../support/allowances.js";
import { usePricer } from "../support/backend.js";
import { expectOutputs } from "../support/promise.js";
import { BLACK_SCHOLES, trade } from "../support/trades.js";

const pricer = usePricer("cpu");
const priceOne = async (item, options) => (await (await pricer()).price([item], options))[0];

const KOU = { type: "kou", sigma: 0.15, lambda: 1, p: 0.4, etaUp: 12, etaDown: 8 };
const FLAT = { spot: 100, rate: 0.05, dividendYield: 0.06 };
const CURVED = { spot: 100, rate: { times: [0.35, 2], rates: [0.02, 0.06] }, dividendYield: 0.04 };

/** Differences of prices through the public interface, for each Greek that a bump of the trade gives. */
async function differenced(item, options, step) {
  const { model, market, contract } = item;
  const shift = (rate, by) =>
    typeof rate === "number" ? rate + by : { ...rate, rates: rate.rates.map((zero) => zero + by) };
  const at = async (changes) => (await priceOne({ ...item, ...changes }, options)).price;
  const slope = async (changesOf, by = step) => ((await at(changesOf(by))) - (await at(changesOf(-by)))) / (2 * by);
  const withSpot = (by) => ({ market: { ...market, spot: market.spot + by } });
  const aged = (by) => ({
    contract: {
      ...contract,
      maturity: contract.maturity - by,
      ...(contract.dates && { dates: contract.dates.map((time) => time - by) }),
    },
  });
  const outputs = {
    delta: await slope(withSpot, 100 * step),
    gamma: ((await at(withSpot(0.2))) - 2 * (await at({})) + (await at(withSpot(-0.2)))) / 0.04,
    theta: await slope(aged),
    rho: await slope((by) => ({ market: { ...market, rate: shift(market.rate, by) } })),
  };
  for (const [name, value] of Object.entries(model).slice(1)) {
    outputs[`sensitivities.${name}`] = await slope((by) => ({ model: { ...model, [name]: value + by } }));
  }
  return { outputs: { ...outputs, vega: outputs["sensitivities.sigma"] } };
}

describe.for([
  ["put", FLAT],
  ["call", FLAT],
  ["put", CURVED],
  ["call", CURVED],
])("the Greeks of a %s in %j", ([right, market]) => {
  test("as a Bermudan are the differences of its prices", async () => {
    const item = trade(KOU, { type: "bermudan", right, strike: 103, dates: [0.1, 0.3, 0.5, 0.9] }, market);
    expectOutputs(
      await priceOne(item, { outputs: ALL_OUTPUTS }),
      item,
      await differenced(item, { tolerance: 1e-11 }, 1e-4),
      1e-6,
    );
  });

  test.for(["fixed-point", "hilbert"])("as an American by %s are too", async (method) => {
    const item = trade(BLACK_SCHOLES, { type: "american", right, strike: 103 }, market);
    const expected = await differenced(item, { tolerance: 1e-11, method: "fixed-point" }, 1e-3);
    expectOutputs(await priceOne(item, { method, outputs: ALL_OUTPUTS }), item, expected, 1e-5);
  });
});

test.for([
  [{ ...KOU, etaDown: 3 }, 1 / 8760, 1e-5],
  [{ ...KOU, etaDown: 3 }, 1 / 365, 1e-4],
  [{ type: "cgmy", C: 0.02, G: 0.08, M: 7.5, Y: 1.3 }, 7 / 365, 1e-3],
])("a Greek is not read off a grid too coarse to show it: %#", async ([model, maturity, tolerance]) => {
  // So little interest leaves the Bermudan a European.
  const [market, outputs] = [{ spot: 100, rate: 1e-9 }, ["theta", "sensitivities"]];
  const european = await priceOne(trade(model, { maturity }, market), { outputs, tolerance: 1e-8 });
  const item = trade(model, { type: "bermudan", maturity, dates: 2 }, market);
  expectOutputs(await priceOne(item, { outputs, tolerance }), item, { outputs: outputsOf(european) }, tolerance);
});

test.for([0.49925, 0.499999, 182 / 365, 0.5, 0.5001])(
  "theta holds with a pillar at %d, beside a date",
  async (pillar) => {
    const market = { spot: 100, rate: { times: [pillar, 2], rates: [0.02, 0.05] } };
    const aged = (by) =>
      trade(
        BLACK_SCHOLES,
        { type: "bermudan", strike: 115, maturity: 1 - by, dates: [0.25, 0.5, 0.75].map((time) => time - by) },
        market,
      );
    const [now, later] = await (await pricer()).price([aged(0), aged(5e-7)], { tolerance: 1e-12 });
    const outputs = { theta: (later.price - now.price) / 5e-7 };
    expectOutputs(await priceOne(aged(0), { outputs: ["theta"] }), aged(0), { outputs }, 1e-6);
  },
);

test("a jump rate of 0 has the sensitivity of jumps that the model itself never makes", async () => {
  const model = { type: "merton", sigma: 0.05, lambda: 0, jumpMean: -1.2, jumpVol: 0.3 };
  const at = (lambda) => trade({ ...model, lambda }, { type: "bermudan", dates: 4 }, { spot: 100, rate: 0.05 });
  const [none, one, two] = await (await pricer()).price([0, 1e-4, 2e-4].map(at), { tolerance: 1e-11 });
  const outputs = { "sensitivities.lambda": (4 * one.price - 3 * none.price - two.price) / 2e-4 };
  expectOutputs(await priceOne(at(0), { outputs: ["sensitivities"] }), at(0), { outputs }, 1e-6);
});

test.for([BLACK_SCHOLES, KOU])(
  "an exercised American under $type is its payoff, with the payoff's Greeks and no vol",
  async (model) => {
    const result = await priceOne(trade(model, { type: "american", strike: 170 }, { spot: 100, rate: 0.06 }), {
      outputs: ALL_OUTPUTS,
    });
    expect(result).toMatchObject({
      price: 70,
      converged: true,
      delta: -1,
      gamma: 0,
      vega: 0,
      theta: 0,
      rho: 0,
      impliedVol: null,
    });
    expect(result.warnings[0].message).toContain("the price is the payoff");
  },
);

test("an American's vol gives its price under Black–Scholes, and is that of its quote", async () => {
  for (const [right, strike] of [
    ["put", 70],
    ["put", 110],
    ["call", 95],
    ["call", 150],
  ]) {
    const item = trade(KOU, { type: "american", right, strike }, CURVED);
    const result = await priceOne(item, { outputs: ["impliedVol"] });
    const again = await priceOne(
      { ...item, model: { ...BLACK_SCHOLES, sigma: result.impliedVol } },
      { tolerance: 1e-8, outputs: ["impliedVol"] },
    );
    expect(Math.abs(again.price - result.price)).toBeLessThan(2 * result.errorEstimate);
    expect(again.impliedVol).toBe(result.impliedVol);
    expect(impliedVol({ price: again.price, market: CURVED, contract: item.contract })).toBeCloseTo(
      result.impliedVol,
      5,
    );
  }
  const bermudan = await priceOne(trade(KOU, { type: "bermudan", dates: 4 }, CURVED), { outputs: ["impliedVol"] });
  expect(bermudan).toMatchObject({ impliedVol: null, warnings: [{ code: "output-unavailable" }] });
});

test("a quote has its vol where exercise gathers at a pillar", async () => {
  const market = {
    spot: 135.55,
    rate: { times: [2, 5], rates: [-0.003, -0.015] },
    dividendYield: { times: [2, 5], rates: [-0.019, 0.047] },
  };
  const item = trade({ ...BLACK_SCHOLES, sigma: 0.369 }, { type: "american", right: "call", maturity: 5 }, market);
  expect(impliedVol({ price: (await priceOne(item)).price, market, contract: item.contract })).toBeCloseTo(0.369, 3);
});

describe("the boundary", () => {
  const boundaryOf = async (item, options) => (await priceOne(item, { outputs: ["boundary"], ...options })).boundary;

  test.for([
    ["put", FLAT, 1],
    ["call", FLAT, 1],
    ["put", { spot: 70, rate: -0.02, dividendYield: -0.04 }, 2],
  ])("of a Bermudan %s in %j is where holding on is worth the payoff", async ([right, market, count]) => {
    const item = trade({ ...KOU, sigma: 0.08, lambda: 0.1 }, { type: "bermudan", right, dates: 8 }, market);
    const { times, lower, upper } = await boundaryOf(item, { tolerance: 1e-9 });
    const ends = [lower[2], upper[2]].filter((end) => end !== null);
    expect([times[2], ends.length, count === 2 || right === "call" ? lower[2] : upper[2]]).toEqual([
      0.25,
      count,
      ends[0],
    ]);
    for (const spot of ends) {
      const held = await priceOne(
        trade(item.model, { ...item.contract, maturity: 0.75, dates: 6 }, { ...market, spot }),
        { tolerance: 1e-10 },
      );
      expect(held.price).toBeCloseTo(Math.abs(spot - 100), 7);
    }
  });

  test("of an American is nearly the same by extrapolation as by the fixed point", async () => {
    const item = trade(BLACK_SCHOLES, { type: "american" }, { spot: 100, rate: 0.05 });
    const [exact, extrapolated] = [await boundaryOf(item), await boundaryOf(item, { method: "cos" })];
    expect(extrapolated.times).toEqual(exact.times);
    for (const [date, end] of exact.upper.entries())
      expect(Math.abs(extrapolated.upper[date] / end - 1)).toBeLessThan(2e-3);
  });

  test("has no end before maturity where exercise never pays, and a European has none at all", async () => {
    const call = trade(BLACK_SCHOLES, { type: "bermudan", right: "call", dates: 2 }, { spot: 100, rate: 0.05 });
    expect(await boundaryOf(call)).toEqual({ times: [0, 0.5, 1], lower: [null, null, 100], upper: [null, null, null] });
    expect(await boundaryOf(trade(BLACK_SCHOLES))).toBeNull();
  });

  test("in a grid scales with the strike, and survives postMessage", async () => {
    const request = {
      models: [KOU, BLACK_SCHOLES],
      market: FLAT,
      contract: { type: "bermudan", right: "put", dates: 3 },
      maturities: [0.5, 1],
      strikes: [80, 120],
    };
    const grid = structuredClone(await (await pricer()).priceGrid(request, { outputs: ["boundary"] }));
    const alone = await boundaryOf(trade(BLACK_SCHOLES, { ...request.contract, strike: 120, maturity: 0.5 }, FLAT));
    expect(resultAt(grid, 1, 0, 1).boundary).toEqual(alone);
    expect(resultAt(grid, 1, 0, 0).boundary.upper[1]).toBeCloseTo((alone.upper[1] * 80) / 120, 10);
  });
});
