import { expect, test } from "vitest";
import { createPricer } from "../../src/index.js";
import { deviceWithShaders, METHODS, onBackend, usePricer } from "../support/backend.js";
import { mertonPrice } from "../support/formulas.js";
import { expectConverged, expectHonest } from "../support/promise.js";
import { BLACK_SCHOLES, evenly, readCases, trade } from "../support/trades.js";

/** What a compiler does that sees through the barriers: it loses an error term, or gives up. */
const FAULTS = {
  sums: ["keep(keep(a - keep(sum - from_b)) + keep(b - from_b))", "0.0"],
  source: ["fn exact_sum(", "oops exact_sum("],
  products: ["+ p.y * q.y))", "))"],
};

onBackend("double-float", () => {
  const pricer = usePricer();

  test.for(METHODS)("takes %s to a tolerance that f32 cannot reach", async (method) => {
    const merton = { type: "merton", sigma: 0.2, lambda: 0.5, jumpMean: -0.1, jumpVol: 0.15 };
    const smiles = ["european", "digital"]
      .flatMap((type) => evenly(60, 160, 20).map((strike) => trade(merton, { type, strike })))
      .map((item) => ({ ...item, price: mertonPrice(item), uncertainty: 1e-13 }));
    const cases = [...readCases("peers").filter(({ id }) => /lewis|cos-heston/.test(id)), ...smiles];
    const tolerance = 1e-11;
    const results = await (await pricer()).price(cases, { tolerance, method });
    for (const [i, item] of cases.entries()) {
      expectConverged(results[i], item, item, tolerance);
      expect(results[i]).toMatchObject({ backend: "gpu", precision: "df64" });
    }
  });

  test("gets only the slices that f32 cannot settle", async () => {
    const cases = readCases("peers").filter(({ id }) => /cgmy-y-1-98|fypy-cgmy/.test(id));
    const results = await (await pricer()).price(cases, { method: "cos" });
    expect(results.map(({ precision }) => precision)).toEqual(["f32", "df64"]);
    for (const [i, item] of cases.entries()) expectConverged(results[i], item, item);
  });

  test.for(Object.entries(FAULTS))("is not used on a device that spoils its %s", async ([, [right, wrong]]) => {
    const device = await deviceWithShaders((code) => code.replace(right, wrong));
    const folding = await createPricer({ backend: "gpu", device });
    const item = trade(BLACK_SCHOLES);
    const [result] = await folding.price([item], { tolerance: 1e-10 });
    expectHonest(result, item, { price: mertonPrice(item) }, 1e-10);
    expect(result).toMatchObject({ converged: false, precision: "f32", warnings: [{ code: "no-double-float" }] });
    expect(result.errorEstimate).toBeLessThan(1e-6 * item.market.spot);
    const { failures } = await folding.verify([item], { tolerance: 1e-10 });
    expect(failures).toContain("This GPU failed the test of double-float arithmetic.");
    await folding.dispose();
    device.destroy();
  });
});
