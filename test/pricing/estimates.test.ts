import { expect, test } from "vitest";
import { resultAt } from "../../src/index.js";
import { add, div, exp, log, mul, sqrt, square, sub } from "../../src/math/algebra.js";
import { evaluateOnHost } from "../../src/math/tape.js";
import { StrikeTable } from "../../src/methods/slice.js";
import { compileExponent } from "../../src/models/exponent.js";
import { nig } from "../../src/models/nig.js";
import { vg } from "../../src/models/vg.js";
import { parseOptions } from "../../src/scheduler/options.js";
import { resultOfCell } from "../../src/scheduler/result.js";
import { Run } from "../../src/scheduler/run.js";
import { checkTrade } from "../../src/scheduler/trade.js";
import { BACKEND, newBackend, onBackend, usePricer } from "../support/backend.js";
import { expectConverged, expectHonest } from "../support/promise.js";
import { MODELS, randomGrids } from "../support/random.js";
import { BLACK_SCHOLES, HESTON, trade } from "../support/trades.js";

function boundsOf({ market: { spot, rate, dividendYield }, contract, maturities: [maturity] }, strike) {
  const [discount, asset] = [Math.exp(-rate * maturity), spot * Math.exp(-dividendYield * maturity)];
  if (contract.type === "digital") return [0, discount];
  const cash = discount * strike;
  return contract.right === "call" ? [Math.max(asset - cash, 0), asset] : [Math.max(cash - asset, 0), cash];
}

/** Prices a trade with another formula for its model's exponent. */
async function priceWithDefinition(definition, item, tolerance) {
  const { horizon, contract } = checkTrade(item);
  const exponent = compileExponent(definition);
  const parameters = Object.keys(definition.parameters).map((name) => item.model[name] ?? 0);
  const model = { type: definition.type, exponent, constants: evaluateOnHost(exponent.constants, parameters) };
  const strikes = new StrikeTable(1);
  strikes.set(0, contract.strike, horizon.spot, contract);
  const run = new Run(1, strikes, parseOptions({ tolerance }), async () => ({ first: await newBackend() }));
  const slices = [{ model, horizon, firstStrike: 0, strikeCount: 1, firstCell: 0 }];
  await run.price([{ contract: contract.type, workload: { slices: 1, cells: 1 }, slices }]);
  return resultOfCell(run.cells, 0, []);
}

onBackend("error estimates", () => {
  const pricer = usePricer();
  const verifier = usePricer("cpu");

  async function tightPrice(item) {
    const [{ price, errorEstimate }] = await (await verifier()).price([item], { tolerance: 1e-12 });
    return { price, uncertainty: errorEstimate };
  }

  // At 1e-8 the GPU's estimate is nearly all rounding, and at 1e-3 nearly all truncation.
  test.for(Object.keys(MODELS))("cover the error of random %s prices, which keep to their bounds", async (type) => {
    const faults = [];
    let converged = 0;
    for (const request of randomGrids(type, { seed: 7, grids: 24 })) {
      const tight = await (await verifier()).priceGrid(request, { tolerance: 1e-11 });
      for (const tolerance of [1e-3, 1e-6, 1e-8]) {
        const grid = await (await pricer()).priceGrid(request, { tolerance });
        for (const [m, model] of request.models.entries()) {
          for (const [k, strike] of request.strikes.entries()) {
            const [result, reference] = [resultAt(grid, m, 0, k), resultAt(tight, m, 0, k)];
            const [floor, ceiling] = boundsOf(request, strike);
            const covered = Math.abs(result.price - reference.price) <= result.errorEstimate + reference.errorEstimate;
            const bounded = result.price >= floor && result.price <= ceiling;
            if (!covered || !bounded)
              faults.push({ ...request, models: [model], strikes: [strike], result, reference });
            if (result.converged && tolerance === 1e-3) converged++;
          }
        }
      }
    }
    expect(faults.slice(0, 2)).toEqual([]);
    expect(converged).toBeGreaterThan(0.7 * 24 * 4 * 32);
  });

  test("an exponent written with log and exp gives the same price", async () => {
    const textbook = {
      ...vg,
      exponent(iu, { sigma, nu, theta }) {
        const inner = sub(1, mul(nu, iu, add(theta, mul(0.5, square(sigma), iu))));
        return div(log(square(exp(mul(0.5, log(inner))))), mul(-1, nu));
      },
    };
    const item = trade({ type: "vg", sigma: 0.2, nu: 0.3, theta: -0.15 });
    expectConverged(await priceWithDefinition(textbook, item, 1e-4), item, await tightPrice(item), 1e-4);
  });

  test("an exponent that cancels is flagged, where the library's own form converges", async () => {
    const textbook = {
      ...nig,
      exponent: (iu, { alpha, beta, delta }) =>
        mul(delta, sub(sqrt(sub(square(alpha), square(beta))), sqrt(sub(square(alpha), square(add(beta, iu)))))),
    };
    const item = trade({ type: "nig", alpha: 5000, beta: 0, delta: 200 });
    const tolerance = BACKEND === "gpu" ? 1e-6 : 1e-11;
    const reference = await tightPrice(item);
    const cancelled = await priceWithDefinition(textbook, item, tolerance);
    expectHonest(cancelled, item, reference, tolerance);
    expect(cancelled.converged).toBe(false);
    expectConverged(await priceWithDefinition(nig, item, tolerance), item, reference, tolerance);
  });

  test("absurd but valid input gives finite prices that their estimates cover", async () => {
    const trades = [
      trade({ type: "black-scholes", sigma: 1e12 }),
      trade({ type: "black-scholes", sigma: 1e-30 }),
      trade({ type: "black-scholes", sigma: 20 }, { maturity: 30 }),
      trade(BLACK_SCHOLES, { maturity: 1e-300 }),
      trade(BLACK_SCHOLES, { maturity: 1e40 }, { spot: 100, rate: 0 }),
      trade(BLACK_SCHOLES, { strike: 1e100, right: "call" }, { spot: 1e-100, rate: 0 }),
      trade(BLACK_SCHOLES, { maturity: 30 }, { spot: 100, rate: 5 }),
      trade(BLACK_SCHOLES, { maturity: 30 }, { spot: 100, rate: -2 }),
      trade({ ...HESTON, kappa: 1e25 }),
      trade({ ...HESTON, xi: 1e6 }),
      trade({ ...HESTON, kappa: 1e-25, xi: 1e-25 }),
      trade({ ...HESTON, v0: 0, theta: 0 }),
      trade({ type: "merton", sigma: 0, lambda: 1e12, jumpMean: 1e-7, jumpVol: 0 }),
      trade({ type: "kou", sigma: 0.2, lambda: 1, p: 0.5, etaUp: 1 + 1e-9, etaDown: 1e-9 }),
      trade({ type: "nig", alpha: 1e25, beta: 0, delta: 4e23 }),
      trade({ type: "vg", sigma: 0.2, nu: 1e-50, theta: 0 }),
    ].flatMap((item) => [item, { ...item, contract: { ...item.contract, type: "digital" } }]);
    const results = await (await pricer()).price(trades);
    for (const [i, item] of trades.entries()) expectHonest(results[i], item, await tightPrice(item));
  });
});
