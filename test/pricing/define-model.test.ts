import { expect, test } from "vitest";
import { algebra, defineModel } from "../../src/index.js";
import { ALL_OUTPUTS, outputsOf } from "../support/allowances.js";
import { BACKEND, METHODS, onBackend, usePricer } from "../support/backend.js";
import { NO_ADAPTER, node } from "../support/command.js";
import { bumpedGreeks } from "../support/differences.js";
import { mertonPrice } from "../support/formulas.js";
import { expectConverged, expectOutputs } from "../support/promise.js";
import { trade } from "../support/trades.js";

const { add, exp, gamma, mul, neg, pow, square, sub } = algebra;

onBackend("a model of the user's own", () => {
  const pricer = usePricer();
  const verifier = usePricer("cpu");

  test("in the Meixner example gets this back end, the right prices and its Greeks", () => {
    const env = BACKEND === "cpu" ? NO_ADAPTER : {};
    const results = JSON.parse(node(["examples/meixner.mjs"], { env }).stdout);
    // Integrals of the payoff against Meixner's density, in 50 digits.
    for (const [i, price] of [22.1372553540404, 5.8736572967709, 0.410992193524029].entries()) {
      expect(results[i]).toMatchObject({ converged: true, backend: BACKEND });
      expect(Math.abs(results[i].price - price)).toBeLessThanOrEqual(results[i].errorEstimate);
      expect(Object.values(outputsOf(results[i])).filter(Number.isFinite)).toHaveLength(7);
    }
  });

  test("that is CGMY as textbooks write it, with no constant or cone, matches ours by every method", async () => {
    const textbook = defineModel({
      type: "textbook-cgmy",
      levy: true,
      parameters: { C: { above: 0 }, G: { above: 0 }, M: { above: 1 }, Y: { above: 0, below: 1 } },
      strip: ({ G, M }) => [neg(G), M],
      exponent: (iu, { C, G, M, Y }) => mul(C, gamma(neg(Y)), add(pow(sub(M, iu), Y), pow(add(G, iu), Y))),
    });
    const values = { C: 1, G: 8, M: 12, Y: 0.7 };
    const item = trade(textbook(values));
    const [ours] = await (await verifier()).price([trade({ type: "cgmy", ...values })], { tolerance: 1e-12 });
    const outputs = await bumpedGreeks(await verifier(), trade({ type: "cgmy", ...values }));
    for (const method of METHODS) {
      const [result] = await (await pricer()).price([item], { method, tolerance: 1e-4, outputs: ALL_OUTPUTS });
      expectConverged(result, item, { price: ours.price, uncertainty: ours.errorEstimate }, 1e-4);
      expectOutputs(result, item, { outputs }, 1e-4);
    }
  });

  test("that is not Lévy gets its drift, and its theta", async () => {
    // Black-Scholes with a variance that fades.
    const fading = defineModel({
      type: "fading",
      levy: false,
      parameters: { sigma: { above: 0 } },
      strip: () => [-Infinity, Infinity],
      exponent: (iu, { sigma }, t) => mul(0.5, square(sigma), sub(1, exp(neg(t))), square(iu)),
    });
    const item = trade(fading({ sigma: 0.3 }));
    const [result] = await (await pricer()).price([item], { tolerance: 1e-5, outputs: ALL_OUTPUTS });
    const sigma = 0.3 * Math.sqrt(-Math.expm1(-1));
    expectConverged(result, item, { price: mertonPrice({ ...item, model: { sigma } }) }, 1e-5);
    expectOutputs(
      result,
      item,
      { outputs: { ...(await bumpedGreeks(await verifier(), item)), impliedVol: sigma } },
      1e-5,
    );
  });
});
