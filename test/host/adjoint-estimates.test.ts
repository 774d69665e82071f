import { expect, test } from "vitest";
import { usePricer } from "../support/backend.js";
import { expectConverged, expectHonest, expectOutputs } from "../support/promise.js";
import { readCases, trade } from "../support/trades.js";

const pricer = usePricer("cpu");
const price = async (trades, options) => (await pricer()).price(trades, options);
const priceOne = async (item, settings, options) =>
  (await price([item], { method: { name: "adjoint", ...settings }, ...options }))[0];

const CASES = readCases("local-levy-expansions");
const caseOf = (id) => CASES.find((item) => item.id === `local-levy-${id}`);
const [EUROPEAN, BERMUDAN] = ["t1-eur-1y-k100", "t1-berm-1y-k100"].map(caseOf);

test("the estimates cover the errors, and some cases converge while others do not", async () => {
  const cases = CASES.filter(({ id }) => /t[34]-|t2-eur|nig|cgmy|jdcev|spot-100/.test(id));
  const results = await price(cases, { method: "adjoint" });
  for (const [i, item] of cases.entries()) expectHonest(results[i], item, item, 1e-5);
  const converged = results.filter((result) => result.converged).length;
  expect(converged).toBeGreaterThan(cases.length / 8);
  expect(converged).toBeLessThan(cases.length / 2);
});

test("a higher order converges where order 2 does not", async () => {
  const item = caseOf("t3-eur-1y-k160");
  expect((await priceOne(item, {})).converged).toBe(false);
  expectConverged(await priceOne(item, { order: 8 }), item, item, 1e-5);
});

test.for([{ order: 0 }, { order: 8 }, { N: 4 }, { L: 1 }, { order: 8, check: false }])(
  "%j is flagged where the stock may reach 0",
  async (settings) => {
    const item = caseOf("cev-absorbed");
    const result = await priceOne(item, settings);
    expectHonest(result, item, item, 1e-5);
    expect(result.converged).toBe(false);
  },
);

test("a steep curve is taken at its mean, and the check shows what that costs", async () => {
  const rate = { times: [0.5, 1], rates: [0.3, 0.05] };
  const item = { ...EUROPEAN, market: { spot: 1, rate } };
  const [truth] = await price([item], { method: "markov-chain", tolerance: 1e-7 });
  const result = await priceOne(item, { order: 6 });
  expect(Math.abs(result.price - EUROPEAN.price)).toBeLessThan(1e-6);
  expectHonest(result, item, { price: truth.price, uncertainty: truth.errorEstimate }, 1e-5);
  expect(result.converged).toBe(false);
});

test("unchecked, even an exact value has only its bounds for an estimate, and no Greeks", async () => {
  const item = caseOf("power-0-merton");
  const result = await priceOne(item, { check: false }, { tolerance: 1e-2, outputs: ["delta"] });
  expect(result).toMatchObject({ converged: false, delta: null });
  expect(result.errorEstimate).toBeCloseTo(110 * Math.exp(-0.005) - result.price, 4);
});

test("a Greek that misses its bound is withheld", async () => {
  const item = caseOf("call-default");
  const result = await priceOne(item, { order: 0 }, { outputs: ["delta", "gamma"] });
  expect(result).toMatchObject({ delta: null, gamma: null });
  expectOutputs(result, item, item, 1e-5, true);
});

test.for([
  [{ type: "european", right: "call" }, ["delta", "gamma", "theta"]],
  [{ type: "digital", right: "call" }, ["delta", "gamma"]],
  [{ type: "bermudan", right: "call", dates: 4 }, ["delta", "gamma", "rho"]],
])("the Greeks of %j are the chain's", async ([contract, outputs]) => {
  const model = { type: "local-levy", power: -1, variance: [0, 4], hazard: [0.01, 1] };
  const item = trade(model, contract, { spot: 100, rate: 0.05, dividendYield: 0.08 });
  const [truth] = await price([item], { method: "markov-chain", outputs });
  const result = await priceOne(item, { order: 6 }, { outputs });
  for (const name of outputs) expect(Math.abs(result[name] / truth[name] - 1), name).toBeLessThan(1e-3);
});

test.for([
  { power: -100, variance: [0, 1] },
  { power: -1, variance: [0, 0] },
  { power: -1, hazard: [0, 1e6] },
  { power: -2, jumpScale: [0, 1e-6], jumps: { type: "vg", sigma: 0.2, nu: 1, theta: -0.5 } },
])("%j leaves the price within its bounds", async (parts) => {
  for (const contract of [{}, { type: "bermudan", dates: 2 }]) {
    const item = trade({ type: "local-levy", ...parts }, { strike: 1e-3, ...contract }, { spot: 1e-4, rate: 0.05 });
    const result = await priceOne(item, { check: false });
    expect(result.price).toBeGreaterThanOrEqual(0);
    expect(result.price).toBeLessThanOrEqual(1e-3);
    expect(result.converged).toBe(false);
  }
});

test.for([
  [{ order: 9 }, "invalid", /method\.order must be a whole number from 0 to 8/],
  [{ order: 1.5 }, "invalid", /method\.order must be a whole number/],
  [{ N: 2 ** 17 }, "invalid", /method\.N must be a whole number from 2 to 65536/],
  [{ L: 0 }, "invalid", /method\.L must be/],
  [{ check: "no" }, "invalid", /method\.check must be true or false/],
  [{ dropPowers: 1 }, "invalid", /method\.dropPowers must be true or false/],
  [{ oder: 2 }, "unsupported", /adjoint has no setting "oder".*order/],
  [{ N: 2 ** 16, order: 8 }, "limit", /N × the dates may be at most/],
])("%j is refused", async ([settings, code, message]) => {
  const { error } = await priceOne({ ...BERMUDAN, contract: { ...BERMUDAN.contract, dates: 100 } }, settings);
  expect(error.code).toBe(code);
  expect(error.message).toMatch(message);
});

test("an American, and a model that is not local, are refused", async () => {
  for (const item of [trade(EUROPEAN.model, { type: "american" }), trade({ type: "black-scholes", sigma: 0.2 })]) {
    expect((await priceOne(item, {})).error).toMatchObject({ code: "unsupported" });
  }
});
