import { describe, expect, test } from "vitest";
import { logScaledBessel } from "../../src/math/bessel.js";
import { usePricer } from "../support/backend.js";
import { expectConverged, expectHonest, expectOutputs } from "../support/promise.js";
import { asLocal } from "../support/random-chains.js";
import { BLACK_SCHOLES, barrierTrade, CDS, DOWN_AND_OUT, MARKET, readCases, TOUCH, trade } from "../support/trades.js";

const pricer = await usePricer("cpu")();
const priceOne = async (item, options) => (await pricer.price([item], options))[0];
const TOLERANCE = 1e-5;

const JUMPS = { type: "merton", lambda: 0.3, jumpMean: -0.1, jumpVol: 0.2 };
const LOCAL = {
  type: "local-levy",
  power: -1,
  variance: [0.01, 3],
  hazard: [0.01, 3],
  jumpScale: [0.5, 50],
  jumps: JUMPS,
};

describe("a local model's input", () => {
  test.for([
    ...readCases("local-levy")
      .filter(({ error }) => error)
      .map(({ model, error }) => [model, new RegExp(error)]),
    [{ ...LOCAL, variance: 0.04 }, /model.variance must be a pair \[constant, coefficient\]; got 0.04/],
    [{ ...LOCAL, jumpScale: [1, -1] }, /model.jumpScale\[1\] must be a number of at least 0/],
    [{ ...LOCAL, hazzard: [0, 0] }, /"hazzard". Did you mean "?hazard/],
    [{ ...LOCAL, jumps: { type: "heston" } }, /model.jumps.type must be one of merton, kou, vg, nig, cgmy/],
    [{ ...LOCAL, jumps: { ...JUMPS, sigma: 0.2 } }, /model.jumps has the unknown key "sigma"/],
    [{ ...LOCAL, jumps: { type: "nig", alpha: 2, beta: 3, delta: 1 } }, /in jumps, beta must be/],
  ])("is refused by the field: %#", async ([model, message]) => {
    expect((await priceOne(trade(model))).error).toEqual({ code: "invalid", message: expect.stringMatching(message) });
  });

  test("has two conventions for a default, and a CDS one", async () => {
    expect((await priceOne(trade(LOCAL, { onDefault: "rebate" }))).error.message).toContain("one of nothing, payoff");
    expect((await priceOne(barrierTrade(CDS, { onDefault: "nothing" }, LOCAL))).error.message).toContain(
      "contract.onDefault",
    );
  });

  test("cannot be calibrated", async () => {
    await expect(pricer.calibrate({ model: "local-levy", chain: {} })).rejects.toMatchObject({ code: "unsupported" });
  });
});

describe("a constant hazard", () => {
  const hazard = 0.15;
  const model = { ...asLocal(BLACK_SCHOLES), hazard: [hazard, 0] };
  // Until the default, the stock drifts and is discounted as it would be at a higher rate.
  const risky = (item) =>
    priceOne({ ...item, model: BLACK_SCHOLES, market: { ...MARKET, rate: MARKET.rate + hazard } }, { tolerance: 1e-8 });
  const lost = Math.exp(-MARKET.rate) * -Math.expm1(-hazard);

  test.for([
    { type: "european", right: "put", strike: 160 },
    { type: "digital", right: "put" },
    { type: "digital", right: "call" },
    { type: "bermudan", right: "put", dates: 5 },
    { type: "american", right: "put", strike: 105 },
    { ...DOWN_AND_OUT, rebate: 4, rebateAt: "hit" },
    { ...DOWN_AND_OUT, knock: "in", rebate: 4 },
    { ...DOWN_AND_OUT, knock: "in", rebate: 4, right: "call", dates: [0.3, 0.6] },
    { ...DOWN_AND_OUT, knock: "in", rebate: 4, dates: [] },
    { ...TOUCH, payAt: "hit" },
  ])("that leaves nothing is a higher rate: %j", async (terms) => {
    const item = barrierTrade(terms, {}, model);
    expectConverged(await priceOne(item), item, { price: (await risky(item)).price, uncertainty: 1e-6 }, TOLERANCE);
  });

  test.for([
    [{ type: "european", right: "put" }, 100],
    [{ type: "european", right: "call" }, 0],
    [{ type: "digital", right: "put" }, 1],
    [{ type: "barrier", right: "put", knock: "out", upper: 1e4, dates: 3 }, 100],
    [DOWN_AND_OUT, 0],
  ])("that leaves the payoff also pays that at a spot of 0: %j", async ([terms, atZero]) => {
    const item = barrierTrade(terms, { onDefault: "payoff" }, model);
    const price = (await risky(item)).price + atZero * lost;
    expectConverged(await priceOne(item), item, { price, uncertainty: 1e-6 }, TOLERANCE);
  });

  test("is a CDS's whole risk where the barrier is far", async () => {
    const { survival, parSpread } = await priceOne(barrierTrade(CDS, { barrier: 1, dates: 4 }, model), {
      outputs: ["survival"],
    });
    survival.times.forEach((time, date) => {
      expect(Math.abs(survival.probabilities[date] - Math.exp(-hazard * time))).toBeLessThan(10 * TOLERANCE);
    });
    // Each quarter's premium runs to its end, where the protection is paid.
    const annuity = Math.expm1(MARKET.rate / 4) / MARKET.rate;
    expect(Math.abs(parSpread - (0.6 * -Math.expm1(-hazard / 4)) / annuity)).toBeLessThan(10 * TOLERANCE);
  });
});

test("parity holds under either convention, though calls and puts take different measures", async () => {
  const contracts = [
    { right: "call" },
    { onDefault: "payoff" },
    {},
    { type: "digital" },
    { type: "digital", right: "call" },
  ];
  const results = await pricer.price(
    contracts.map((terms) => trade(LOCAL, terms)),
    { tolerance: 1e-8 },
  );
  const [call, put, riskyPut, below, above] = results.map(({ price }) => price);
  const asset = 100 * Math.exp(-MARKET.dividendYield);
  expect(results.every(({ converged }) => converged)).toBe(true);
  expect(Math.abs(call - put - asset + 100 * Math.exp(-MARKET.rate))).toBeLessThan(2e-6);
  expect(Math.abs(call - riskyPut - asset + 100 * (below + above))).toBeLessThan(4e-6);
});

test.for([{}, { right: "call" }, { type: "digital", right: "call" }, { type: "bermudan", dates: [0.4, 0.8] }])(
  "Greeks agree with differences of prices: %j",
  async (terms) => {
    const item = trade(LOCAL, terms);
    const differences = async (move, step) => {
      const [down, at, up] = (await pricer.price([-step, 0, step].map(move), { tolerance: 1e-8 })).map(
        ({ price }) => price,
      );
      return [(up - down) / (2 * step), (up - 2 * at + down) / step ** 2];
    };
    const withMarket = (changes) => ({ ...item, market: { ...MARKET, ...changes } });
    const aged = (by) =>
      trade(LOCAL, { ...terms, maturity: 1 - by, ...(terms.dates && { dates: terms.dates.map((date) => date - by) }) });
    const [delta, gamma] = await differences((by) => withMarket({ spot: 100 + by }), 0.3);
    const [theta] = await differences(aged, 0.005);
    const [rho] = await differences((by) => withMarket({ rate: MARKET.rate + by }), 0.001);
    const result = await priceOne(item, { outputs: ["delta", "gamma", "theta", "rho", "vega"] });
    expectOutputs(result, item, { outputs: { delta, gamma, theta, rho } }, TOLERANCE);
    expect(result.vega).toBeNull();
  },
);

test("sensitivities are named by their place in the model", async () => {
  const model = { type: "local-levy", power: -1, variance: [0, 4], jumps: JUMPS };
  const { sensitivities } = await priceOne(trade(model), { outputs: ["sensitivities"] });
  expect(Object.keys(sensitivities)).toEqual([
    "power",
    "variance[0]",
    "variance[1]",
    "jumps.lambda",
    "jumps.jumpMean",
    "jumps.jumpVol",
  ]);
  const moves = {
    power: (by) => ({ power: by - 1 }),
    "variance[1]": (by) => ({ variance: [0, 4 + by] }),
    "jumps.lambda": (by) => ({ jumps: { ...JUMPS, lambda: 0.3 + by } }),
  };
  for (const [name, move] of Object.entries(moves)) {
    const [down, up] = await pricer.price(
      [-0.005, 0.005].map((by) => trade({ ...model, ...move(by) })),
      { tolerance: 1e-8 },
    );
    expect(Math.abs(sensitivities[name] - (up.price - down.price) / 0.01), name).toBeLessThan(100 * TOLERANCE * 25);
  }
});

test("a coefficient's sensitivity follows the spot's units, and is null where the price jumps", async () => {
  const at = (spot) => ({
    model: { type: "local-levy", power: -2, variance: [0, 0.09 * spot ** 2], hazard: [0.02, 0] },
    market: { spot, rate: 0.05 },
    contract: { type: "european", right: "put", strike: 1.2 * spot, maturity: 0.5 },
  });
  const [small, unit] = await pricer.price([at(0.01), at(1)], { outputs: ["sensitivities"], tolerance: 1e-4 });
  expect(small.sensitivities["variance[1]"] / unit.sensitivities["variance[1]"]).toBeCloseTo(100, 1);
  expect(unit.sensitivities["hazard[1]"]).toBeNull();
});

test("a European's implied vol is right, or null far in a wing", async () => {
  const results = await pricer.price(
    [100, 180, 2000].map((strike) => trade(asLocal(BLACK_SCHOLES), { strike, right: "call" })),
    { outputs: ["impliedVol"] },
  );
  for (const { impliedVol } of results.slice(0, 2)) expect(Math.abs(impliedVol - 0.2)).toBeLessThan(100 * TOLERANCE);
  expect(results[2].impliedVol).toBeNull();
});

describe("a law that no grid resolves is not taken for converged", () => {
  test("with an atom on a digital's strike", async () => {
    const item = trade({ type: "local-levy" }, { type: "digital" }, { spot: 100, rate: 0 });
    expectHonest(await priceOne(item, { tolerance: 1e-2 }), item, { price: 0 }, 1e-2);
  });

  test.for([
    [{ lambda: 20, jumpMean: -0.2, jumpVol: 0.1 }, 100 * Math.exp(-5 * Math.expm1(-0.195) + 0.001), 0.25, 1e-3],
    [{ lambda: 6, jumpMean: -0.2, jumpVol: 0.15 }, 100 * Math.exp(-6 * Math.expm1(-0.18875) - 0.004), 1, 1e-3],
  ])(
    "with the paths that have no jump drifting onto a far strike: %#",
    async ([jumps, strike, maturity, tolerance]) => {
      const twin = trade(
        { type: "merton", sigma: 0.003, ...jumps },
        { type: "digital", strike, maturity },
        { spot: 100, rate: 0 },
      );
      const item = { ...twin, model: asLocal(twin.model) };
      expectHonest(await priceOne(item, { tolerance }), item, await priceOne(twin), tolerance);
    },
  );

  test.for([
    [0.05, 1, 99.9762, 2, 1e-4],
    [0.01, 0.35, 99.9975, 0.5, 1e-5],
  ])("with an American's time value in a thin layer: %#", async ([sigma, hazard, strike, maturity, tolerance]) => {
    const terms = { type: "american", strike, maturity };
    const item = trade({ type: "local-levy", variance: [sigma ** 2, 0], hazard: [hazard, 0] }, terms, {
      spot: 100,
      rate: 0.05,
    });
    const twin = await priceOne(trade({ type: "black-scholes", sigma }, terms, { spot: 100, rate: 0.05 + hazard }), {
      tolerance: 1e-7,
    });
    expectConverged(
      await priceOne(item, { tolerance }),
      item,
      { price: twin.price, uncertainty: twin.errorEstimate },
      tolerance,
    );
  });

  test("with two dates far closer than the rest", async () => {
    const model = { type: "kou", sigma: 0.052, lambda: 5.14, p: 0.253, etaUp: 34.2, etaDown: 0.531 };
    const terms = {
      recovery: 0.1,
      barrier: 56.6,
      dates: [1.451, 1.479, 2.106, 3.084, 3.452, 3.549, 3.761, 3.804],
      maturity: 3.82,
    };
    const twin = barrierTrade(CDS, terms, model, { spot: 100, rate: 0.059, dividendYield: 0.003 });
    const item = { ...twin, model: asLocal(model) };
    expectHonest(await priceOne(item), item, await priceOne(twin, { tolerance: 1e-8 }), TOLERANCE);
  });

  test("with a comb of jumps of one size", async () => {
    const model = { type: "merton", sigma: 0.002, lambda: 150, jumpMean: -0.02, jumpVol: 0 };
    const twin = trade(model, { type: "digital", strike: 99.3 });
    const item = { ...twin, model: asLocal(model) };
    expectHonest(await priceOne(item, { tolerance: 1e-3 }), item, await priceOne(twin), 1e-3);
  });
});

test("NIG's Bessel function has the digits of Abramowitz and Stegun's Table 9.8", () => {
  for (const [x, scaled] of [
    [0.1, 10.890182683],
    [1, 1.6361534863],
    [5, 0.6002738587],
  ]) {
    expect(Math.exp(logScaledBessel(x)) / x / scaled).toBeCloseTo(1, 9);
  }
});
