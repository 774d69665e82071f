import { expect, test } from "vitest";
import { algebra, defineModel } from "../../src/index.js";
import { nig } from "../../src/models/nig.js";
import { vg } from "../../src/models/vg.js";
import { BACKEND, METHODS, onBackend, usePricer } from "../support/backend.js";
import { expectConverged, expectHonest } from "../support/promise.js";
import { BLACK_SCHOLES, HESTON, trade } from "../support/trades.js";

const { add, div, exp, log, mul, sqrt, square, sub } = algebra;

onBackend("error estimates", () => {
  const pricer = usePricer();
  const verifier = usePricer("cpu");

  async function tightPrice(item) {
    const [{ price, errorEstimate }] = await (await verifier()).price([item], { tolerance: 1e-12 });
    return { price, uncertainty: errorEstimate };
  }

  /** Prices a trade with another formula for its model's exponent. */
  async function priceWithDefinition(definition, item, tolerance) {
    const { examples: _examples, jumpLaw: _jumpLaw, sigmaShapesJumps: _shapes, ...open } = definition;
    defineModel({ ...open, type: "rewritten" });
    const model = { ...item.model, type: "rewritten" };
    return (await (await pricer()).price([{ ...item, model }], { tolerance }))[0];
  }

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
    const tolerance = BACKEND === "gpu" ? 1e-10 : 1e-11;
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
    const references = await Promise.all(trades.map(tightPrice));
    for (const method of ["auto", ...METHODS]) {
      const results = await (await pricer()).price(trades, { method });
      for (const [i, item] of trades.entries()) expectHonest(results[i], item, references[i]);
    }
  });
});
