import { expect, test } from "vitest";
import { openDevice } from "../../src/backends/gpu/device.js";
import { GpuBackend } from "../../src/backends/gpu/gpu-backend.js";
import { onBackend, priceOn } from "../support/backend.js";
import { mertonPrice } from "../support/formulas.js";
import { expectConverged } from "../support/promise.js";
import { evenly, readCases, trade } from "../support/trades.js";

onBackend("the double-float prelude", () => {
  test("runs every kernel, unchanged, to a tolerance that f32 cannot reach", async () => {
    const merton = { type: "merton", sigma: 0.2, lambda: 0.5, jumpMean: -0.1, jumpVol: 0.15 };
    const smiles = ["european", "digital"]
      .flatMap((type) => evenly(60, 160, 20).map((strike) => trade(merton, { type, strike })))
      .map((item) => ({ ...item, price: mertonPrice(item), uncertainty: 1e-13 }));
    // Heston's exponent takes every complex function that the models use.
    const cases = [...readCases("peers").filter(({ id }) => /lewis|cos-heston/.test(id)), ...smiles];
    const device = await openDevice();
    const tolerance = 1e-11;

    const results = await priceOn(new GpuBackend(device, "df64"), cases, { tolerance });
    for (const [i, item] of cases.entries()) {
      expectConverged(results[i], item, item, tolerance);
      expect(results[i]).toMatchObject({ backend: "gpu", precision: "df64" });
    }
    const single = await priceOn(new GpuBackend(device, "f32"), cases, { tolerance });
    expect(single.filter(({ converged }) => converged)).toEqual([]);
    device.destroy();
  });
});
