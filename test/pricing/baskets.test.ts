import { expect, test } from "vitest";
import { resultAt } from "../../src/index.js";
import { BACKEND, onBackend, usePricer } from "../support/backend.js";
import { basket, expectCovered, expectGreek, multi, PAIR, PAIR_MARKET, SUM_PUT } from "../support/baskets.js";
import { readCases } from "../support/trades.js";

const CASES = readCases("baskets");
const caseOf = (id) => CASES.find((item) => item.id === id);

onBackend("baskets", () => {
  const [pricer, cpu] = [usePricer(), usePricer("cpu")];
  const price = async (trades, options) => (await pricer()).price(trades, options);

  test("every case is within its estimate, and converges", async () => {
    const results = await price(CASES);
    for (const [i, item] of CASES.entries()) {
      expectCovered(results[i], item, item);
      expect(results[i]).toMatchObject({
        method: "conv",
        backend: BACKEND,
        precision: BACKEND === "gpu" ? "f32" : "f64",
      });
    }
  });

  test("a tolerance beyond f32 is met with more digits", async () => {
    const cases = [caseOf("baskets-2-max-call"), caseOf("baskets-2-min-put")];
    const results = await price(cases, { tolerance: 1e-7 });
    for (const [i, item] of cases.entries()) {
      expectCovered(results[i], item, item, { tolerance: 1e-7 });
      expect(results[i].precision).toBe(BACKEND === "gpu" ? "df64" : "f64");
    }
  });

  test("a fixed lattice gives the CPU's value to many digits, and its error is measured", async () => {
    const item = caseOf("baskets-3-sum-call-bermudan");
    const options = { method: { name: "conv", N: 10 } };
    const [[result], [onCpu]] = [await price([item], options), await (await cpu()).price([item], options)];
    expectCovered(result, item, item, { converged: false });
    expect(result.errorEstimate).toBeLessThan(Math.abs(result.price - item.price) + 0.025);
    expect(Math.abs(result.price - onCpu.price)).toBeLessThan(1e-9);
  });

  test("assets that move as one are a Bermudan on one asset, under curves, with its Greeks", async () => {
    const rate = { times: [0.4, 2], rates: [0.02, 0.07] };
    const dividendYield = { times: [0.3, 1.5], rates: [0.05, 0.01] };
    const contract = { right: "put", strike: 105, maturity: 1.25, dates: [0.05, 0.3, 0.35, 1] };
    const outputs = ["delta", "gamma", "vega", "theta", "rho"];
    const single = {
      model: { type: "black-scholes", sigma: 0.3 },
      market: { spot: 100, rate, dividendYield },
      contract: { type: "bermudan", ...contract },
    };
    const [truth] = await (await cpu()).price([single], { outputs });
    const trade = basket(contract, multi([0.3, 0.3], 1), {
      spot: [80, 120],
      rate,
      dividendYield: [dividendYield, dividendYield],
    });
    const [result] = await price([trade], { outputs });
    expectCovered(result, trade, { price: truth.price, uncertainty: truth.errorEstimate });
    for (const name of ["vega", "theta", "rho"]) expectGreek(name, result[name], truth[name], trade);
    for (const asset of [0, 1]) {
      expectGreek("delta", result.delta[asset], truth.delta / 2, trade);
      expectGreek("gamma", result.gamma[asset], truth.gamma / 4, trade);
    }
  });

  test.for(["baskets-2-min-put-bermudan", "baskets-3-sum-call-bermudan", "baskets-4-max-call"])(
    "differences of prices confirm the deltas and gammas of %s",
    async (id) => {
      const item = caseOf(id);
      const { spot } = item.market;
      const [result] = await price([item], { outputs: ["delta", "gamma"] });
      expect(result.delta).toHaveLength(spot.length);
      for (const [asset, own] of spot.entries()) {
        const step = 0.03 * own;
        const moved = [-step, step].map((change) => ({
          ...item,
          market: { ...item.market, spot: spot.with(asset, own + change) },
        }));
        const [down, up] = (await (await cpu()).price(moved, { tolerance: 2e-5 })).map(({ price }) => price);
        expectGreek("delta", result.delta[asset], (up - down) / (2 * step), item);
        expectGreek("gamma", result.gamma[asset], (up + down - 2 * item.price) / step ** 2, item);
      }
    },
  );

  test("more dates than one job takes are carried from job to job", async () => {
    const contract = { right: "put", strike: 100, maturity: 0.25, dates: 140 };
    const single = {
      model: { type: "black-scholes", sigma: 0.3 },
      market: { spot: 110, rate: 0.04, dividendYield: 0.06 },
      contract: { type: "bermudan", ...contract, right: "call" },
    };
    const [truth] = await (await cpu()).price([single]);
    const trade = basket({ ...contract, right: "call", weights: [0, 1] });
    const [result] = await price([trade]);
    expectCovered(result, trade, { price: truth.price, uncertainty: truth.errorEstimate });
  });

  test("a grid is plain data, with the bits of the same trades in a book, and a bad model costs no other", async () => {
    const models = [PAIR, multi([0.2, 0.3, 0.1], 0), multi([0.1, 0.4], -0.5)];
    const [maturities, strikes] = [
      [0, 0.5],
      [95, 120],
    ];
    const contract = { ...SUM_PUT, dates: [0.25, 0.5] };
    const options = { outputs: ["delta"] };
    const grid = structuredClone(
      await (await pricer()).priceGrid({ models, market: PAIR_MARKET, contract, maturities, strikes }, options),
    );
    expect(grid).toMatchObject({ shape: [3, 2, 2], assets: 2, converged: false });
    expect(grid.delta).toHaveLength(24);
    expect(resultAt(grid, 1, 0, 0).error.message).toBe(
      "models[1].sigma must have 2 entries, as market.spot has; got 3.",
    );
    expect([...grid.price.subarray(4, 8)]).toEqual(Array(4).fill(NaN));
    const book = strikes.map((strike) => basket({ ...contract, strike, maturity: 0.5 }, models[2]));
    expect([0, 1].map((strike) => resultAt(grid, 2, 1, strike))).toEqual(await price(book, options));
    expect(resultAt(grid, 0, 0, 1)).toMatchObject({
      price: 20,
      delta: [-0.5, -0.5],
      method: "payoff",
      converged: true,
    });
  });
});
