import { describe, expect, test } from "vitest";
import { CpuBackend } from "../../src/backends/cpu/cpu-backend.js";
import { spreadOf } from "../../src/methods/basket/estimate.js";
import { priceOn, usePricer } from "../support/backend.js";
import { byQuadrature, byQuasiMonteCarlo } from "../support/basket-references.js";
import { basket, expectCovered, expectGreek, multi, PAIR } from "../support/baskets.js";
import { randomBaskets } from "../support/random-baskets.js";
import { readCases } from "../support/trades.js";

const pricer = usePricer("cpu");
const price = async (trades, options) => (await pricer()).price(trades, options);
const caseOf = (id) => readCases("baskets").find((item) => item.id === id);

async function oneAsset(sigma, market, contract, options) {
  const type = contract.dates ? "bermudan" : "european";
  const [result] = await price(
    [{ model: { type: "black-scholes", sigma }, market, contract: { type, ...contract } }],
    options,
  );
  return { ...result, uncertainty: result.errorEstimate };
}

describe("against independent methods", () => {
  test("which find the published values", () => {
    const [european, bermudan] = [caseOf("baskets-3-min-call"), caseOf("baskets-2-max-call-bermudan")];
    expect(byQuasiMonteCarlo(european, 2 ** 14).price).toBeCloseTo(european.price, 2);
    expect(byQuadrature(bermudan, 80).price).toBeCloseTo(bermudan.price, 2);
  });

  test.for([2, 3, 4])("random Europeans on %i assets are within their estimates", async (assets) => {
    for (const trade of randomBaskets({ seed: assets, count: 6, assets })) {
      expectCovered((await price([trade]))[0], trade, byQuasiMonteCarlo(trade, 2 ** 14));
    }
  });

  test("random Bermudans are, in a narrow window too", async () => {
    for (const trade of randomBaskets({ seed: 1, count: 8, assets: 2, dates: [2, 5, 12] })) {
      const reference = byQuadrature(trade, 70);
      for (const tolerance of [1e-2, 1e-4])
        expectCovered((await price([trade], { tolerance }))[0], trade, reference, { tolerance });
    }
  });
});

describe("in a limit", () => {
  test("a spread with no strike is a Bermudan exchange, which is an option on the ratio", async () => {
    const contract = { right: "call", maturity: 2, dates: 6 };
    const market = { spot: [110, 90], rate: 0.03, dividendYield: [0.08, 0.02] };
    const trade = basket({ ...contract, weights: [1, -1], strike: 1e-9 }, multi([0.2, 0.3], -1), market);
    const truth = await oneAsset(0.5, { spot: 110, rate: 0.02, dividendYield: 0.08 }, { ...contract, strike: 90 });
    expectCovered((await price([trade]))[0], trade, truth);
  });

  test("a call whose window holds values a billion times its price keeps its digits", async () => {
    const contract = { right: "call", strike: 100, maturity: 4, dates: 30 };
    const trade = basket({ ...contract, weights: [0, 1] }, multi([0.2, 1.3], 0));
    const truth = await oneAsset(1.3, { spot: 110, rate: 0.04, dividendYield: 0.06 }, contract, { tolerance: 1e-8 });
    expectCovered((await price([trade], { tolerance: 1e-5 }))[0], trade, truth, { tolerance: 1e-5 });
  });

  test("an asset with no volatility moves the strike, and one with no weight has no delta", async () => {
    const market = { spot: [100, 50, 70], rate: 0.03, dividendYield: [0, 0.03, 0] };
    const trade = basket({ weights: [1, 1, 0], strike: 160 }, multi([0.25, 0, 0.4], 0.3), market);
    const [result] = await price([trade], { outputs: ["delta", "vega"] });
    const struckAt = (strike) =>
      oneAsset(0.25, { spot: 100, rate: 0.03 }, { right: "put", strike, maturity: 1 }, { outputs: ["delta"] });
    const truth = await struckAt(110);
    expectCovered(result, trade, truth);
    expectGreek("delta", result.delta[0], truth.delta, trade);
    expectGreek("delta", result.delta[1], (await struckAt(109.5)).price - (await struckAt(110.5)).price, trade);
    expect([result.delta[2], result.vega]).toEqual([0, null]);
  });

  test("with no volatility at all the best date is known, and a delta on a kink is withheld", async () => {
    const still = multi([0, 0], 0);
    const trade = basket({ payoff: "min", dates: 4 }, still, { spot: [90, 95], rate: 0.05 });
    const [beside, upon] = [100.001, 100].map((other) =>
      basket({ payoff: "min", strike: 120 }, still, { spot: [100, other], rate: 0.05 }),
    );
    const [result, nearly, kinked] = await price([trade, beside, upon], { outputs: ["delta"] });
    expectCovered(result, trade, { price: 100 * Math.exp(-0.05 / 4) - 90 });
    for (const { delta } of [result, nearly]) expect(delta).toEqual([expect.closeTo(-1, 6), expect.closeTo(0, 6)]);
    expect(kinked).toMatchObject({ converged: true, delta: null });
  });

  test("a call on the greatest, with no yields, is never exercised early", async () => {
    const terms = { payoff: "max", right: "call" };
    const [european, bermudan] = await price(
      [terms, { ...terms, dates: 5000 }].map((own) => basket(own, PAIR, { spot: [90, 110], rate: 0.04 })),
    );
    expect(bermudan.price).toBe(european.price);
  });

  test("a first date just ahead is resolved, at the boundary of exercise", async () => {
    const contract = { right: "put", strike: 100, maturity: 2, dates: [1e-4, 1] };
    const market = { spot: [78, 50], rate: 0.08 };
    const trade = basket({ ...contract, payoff: "min", weights: [1, 1e4] }, PAIR, market);
    const truth = await oneAsset(0.2, { spot: 78, rate: 0.08 }, contract, { outputs: ["delta"] });
    const [result] = await price([trade], { outputs: ["delta"] });
    expectCovered(result, trade, truth);
    expectGreek("delta", result.delta[0], truth.delta, trade);
  });
});

describe("out of reach", () => {
  async function withWork(inductionWork, trade, options) {
    const backend = await CpuBackend.create();
    backend.limits = { ...backend.limits, inductionWork };
    return (await priceOn(backend, [trade], options))[0];
  }

  test.for([2 ** 10, 2 ** 20, 2 ** 24])(
    "of %i units of work, a price is flagged with an estimate that holds",
    async (work) => {
      const item = caseOf("baskets-3-max-call-bermudan");
      expectCovered(await withWork(work, item, { tolerance: 1e-6 }), item, item, { tolerance: 1e-6, converged: false });
    },
  );

  test("of one back end's FFT, a price is left to the next", async () => {
    const [short, long] = [await CpuBackend.create(), await CpuBackend.create()];
    short.limits = { ...short.limits, line: 128 };
    const item = caseOf("baskets-2-sum-put-bermudan");
    expect((await priceOn(short, [item]))[0].converged).toBe(false);
    expectCovered((await priceOn([short, long], [item]))[0], item, item);
  });

  test("of 64 bits, a call is flagged and kept within its bounds", async () => {
    const trade = basket({ right: "call", maturity: 30, dates: 3 }, multi([20, 20], 0));
    const [result] = await price([trade]);
    expect(result).toMatchObject({ converged: false, method: "bounds" });
    // The assets almost surely fall to nothing, so the call is worth all of them at the first date.
    expectCovered(result, trade, { price: 45 * Math.exp(-0.1) + 55 * Math.exp(-0.6) }, { converged: false });
  });

  test("two lattices that agree by chance do not make an estimate", () => {
    const trials = [1.01, 0.99, 1.004, 1, 1].map((value, level) => ({ value, coarseness: 2 ** (-level / 4) }));
    expect(spreadOf(trials.slice(1), 2)).toBe(Infinity);
    expect(spreadOf(trials, 2)).toBeGreaterThan(0.01);
  });
});
