import { expect, test } from "vitest";
import { BACKEND, onBackend, usePricer } from "../support/backend.js";
import { hasRealChains, readRealChain } from "../support/real-chains.js";
import { PLAUSIBLE, plausibleModels, repricedVols, surfaceOf, worstMiss } from "../support/surfaces.js";
import { HESTON } from "../support/trades.js";

// Each type's double-float kernels take seconds to compile, so the GPU has one type that is Lévy and one that is not.
const [TYPES, DRAWS] = BACKEND === "gpu" ? [["kou", "heston"], 2] : [Object.keys(PLAUSIBLE), 8];

onBackend("calibrate", () => {
  const pricer = usePricer();

  test.for(TYPES)("recovers surfaces of random %s models", async (type) => {
    for (const model of plausibleModels(type, DRAWS, 4)) {
      const fit = await (await pricer()).calibrate({ model: type, chain: await surfaceOf(model) });
      expect(fit, JSON.stringify(model)).toMatchObject({ converged: true, backend: BACKEND, warnings: [] });
      expect(worstMiss(fit), JSON.stringify(model)).toBeLessThan(1e-5);
    }
  });

  test("reports the model's true vols, also where prices are far below any tolerance", async () => {
    const axes = {
      maturities: [0.01, 0.1, 1],
      strikes: [30, 60, 90, 100, 110, 150, 300],
      noise: (i) => 0.01 * Math.sin(i),
    };
    const fit = await (await pricer()).calibrate({ model: "heston", chain: await surfaceOf(HESTON, axes) });
    const vols = await repricedVols(fit);
    expect(fit.quotes).toHaveLength(21);
    for (const [i, { modelVol }] of fit.quotes.entries())
      expect(Math.abs(modelVol - vols[i])).toBeLessThan(1e-6 * (1 + vols[i]));
    // The model that made the surface misses by the noise, so the best does no worse.
    expect(fit.rmse).toBeLessThan(Math.hypot(...vols.map((_, i) => axes.noise(i))) / Math.sqrt(21));
  });

  test("gives the same bits for the same seed", async () => {
    const request = { model: "heston", chain: await surfaceOf(HESTON, { noise: (i) => 0.004 * Math.sin(i) }) };
    const fitWith = async (seed) => (await pricer()).calibrate(request, { seed });
    const [first, again, other] = [await fitWith(7), await fitWith(7), await fitWith(8)];
    expect(again).toEqual(first);
    expect(other.model).not.toEqual(first.model);
    expect(other.rmse).toBeCloseTo(first.rmse, 8);
  });

  test.skipIf(!hasRealChains)("reaches the published optimum of the DAX surface", async () => {
    const fit = await (await pricer()).calibrate({ model: "heston", chain: await readRealChain("matrix-dax.csv") });
    expect(fit).toMatchObject({ converged: true, backend: BACKEND, quotes: { length: 104 } });
    expect(104 * (100 * fit.rmse) ** 2).toBeLessThanOrEqual(177.3);
  });
});
