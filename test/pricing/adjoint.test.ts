import { expect, test } from "vitest";
import { BACKEND, onBackend, usePricer } from "../support/backend.js";
import { expectHonest, expectOutputs } from "../support/promise.js";
import { evenly, readCases, scaleOf } from "../support/trades.js";

/** A software driver compiles the exponent again for each kind of jump. */
const CASES = readCases("local-levy-expansions").filter(
  ({ model }) => BACKEND === "cpu" || model.jumps?.type === "merton",
);
const EXPANDED = CASES.filter(({ expansion }) => expansion);
const caseOf = (id) => CASES.find((item) => item.id === `local-levy-${id}`);
const unchecked = (settings) => ({ method: { name: "adjoint", check: false, ...settings } });

onBackend("the adjoint expansion", () => {
  const [pricer, cpu] = [usePricer(), usePricer("cpu")];
  const price = async (trades, options) => (await pricer()).price(trades, options);

  test.for([false, true])("order 2 gives each case's expansion, with dropPowers %s", async (dropPowers) => {
    const results = await price(EXPANDED, unchecked({ order: 2, dropPowers }));
    for (const [i, item] of EXPANDED.entries()) {
      const { price: dropped, allPowers = dropped } = item.expansion;
      expect(results[i], item.id).toMatchObject({ method: "adjoint", backend: BACKEND, converged: false });
      expect(Math.abs(results[i].price - (dropPowers ? dropped : allPowers)), item.id).toBeLessThan(
        2e-6 * scaleOf(item),
      );
      expectHonest(results[i], item, item, 1e-5);
    }
  });

  test("the check measures the error, and passes only what is within the tolerance", async () => {
    const cases = ["t1-eur-1y-k100", "t1-berm-1y-k100", "berm-call", "call-default", "payoff-berm"].map(caseOf);
    const results = await price(cases, { method: "adjoint", tolerance: 1e-4 });
    expect(results.map(({ converged }) => converged)).toEqual([true, true, true, false, false]);
    for (const [i, item] of cases.entries()) {
      expectHonest(results[i], item, item, 1e-4);
      expect(results[i]).toMatchObject({ method: "adjoint", backend: BACKEND });
      expect(results[i].errorEstimate, item.id).toBeLessThan(Math.abs(results[i].price - item.price) + 5e-5);
    }
  });

  test("delta and gamma are within their bounds", async () => {
    const cases = ["call-default", "payoff-berm"].map(caseOf);
    const options = { method: { name: "adjoint", order: 4 }, tolerance: 1e-4, outputs: ["delta", "gamma"] };
    const results = await price(cases, options);
    for (const [i, item] of cases.entries()) expectOutputs(results[i], item, item, 1e-4);
  });

  // On the CPU this holds the default grid against a far finer one. On a GPU it also holds one twin against the other.
  test.for([
    { type: "european", right: "call" },
    { type: "digital", right: "put", onDefault: "payoff" },
    { type: "bermudan", right: "call", dates: [0.1, 0.5, 0.6, 1] },
    { type: "bermudan", right: "put", dates: 4, onDefault: "payoff" },
  ])("at order 8, %j agrees with a fine series on the CPU", async (contract) => {
    const { model } = caseOf("call-default");
    const market = { spot: 1.1, rate: { times: [0.3, 1], rates: [0.02, 0.05] }, dividendYield: 0.15 };
    const request = {
      models: [model],
      market,
      contract,
      maturities: [1],
      strikes: evenly(0.7, 1.5, contract.dates ? 3 : 9),
    };
    const grid = await (await pricer()).priceGrid(request, unchecked({ order: 8 }));
    const fine = await (await cpu()).priceGrid(request, unchecked({ order: 8, N: 500, L: 14 }));
    for (const [i, value] of grid.price.entries()) expect(Math.abs(value - fine.price[i])).toBeLessThan(5e-6);
  });

  test("a tight tolerance is met in the most precise arithmetic", async () => {
    const trades = ["t3-eur-1y-k100", "payoff-berm"].map(caseOf);
    const results = await price(trades, { ...unchecked({ order: 3 }), tolerance: 1e-10 });
    const fine = await (await cpu()).price(trades, unchecked({ order: 3, N: 2048, L: 20 }));
    for (const [i, result] of results.entries()) {
      expect(result.precision).toBe(BACKEND === "cpu" ? "f64" : "df64");
      expect(Math.abs(result.price - fine[i].price)).toBeLessThan(1e-10);
    }
  });
});
