import { describe, expect, test } from "vitest";
import { usePricer } from "../support/backend.js";
import { hasRealChains, REAL_INDEX, readRealChain } from "../support/real-chains.js";

const pricer = await usePricer("cpu")();

describe.skipIf(!hasRealChains)("on real chains", () => {
  test("Heston is as good as the reference fit, on about as many quotes, and Bates is better", async () => {
    for (const { file, hestonFit } of REAL_INDEX) {
      const chain = await readRealChain(file);
      const bates = await pricer.calibrate({ model: ["heston", "bates"], chain });
      const [heston] = bates.alternatives;
      expect(
        [
          bates.model.type,
          bates.converged,
          heston.converged,
          heston.warnings.some(({ code }) => code === "two-forwards"),
        ],
        file,
      ).toEqual(["bates", true, true, false]);
      if (!hestonFit) continue;
      const {
        rmse,
        model: { type, ...fixed },
      } = hestonFit.unbounded ?? hestonFit;
      expect(Math.abs(heston.quotes.length / hestonFit.quotes - 1), file).toBeLessThan(0.01);
      // The reference has forwards and discounts of its own, so its RMSE is comparable only roughly. Its model is not.
      expect(heston.rmse, file).toBeLessThan(1.005 * rmse);
      expect(heston.rmse, file).toBeLessThanOrEqual(
        (await pricer.calibrate({ model: type, chain }, { fixed })).rmse + 1e-9,
      );
    }
  });
});
