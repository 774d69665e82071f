import { expect, test } from "vitest";
import { impliedVol } from "../../src/index.js";
import { onBackend, usePricer } from "../support/backend.js";
import { expectOutputs } from "../support/promise.js";
import { evenly, gridRequest, HESTON, trade } from "../support/trades.js";

const AT_THE_FORWARD = { spot: 100, rate: 0 };
const CRASH = { type: "merton", sigma: 0.15, lambda: 0.1, jumpMean: -0.3, jumpVol: 0.03 };
const MERTON = { type: "merton", sigma: 0.2, lambda: 0.5, jumpMean: -0.1, jumpVol: 0.15 };

onBackend.for([1e-3, 1e-6, 1e-10])("at %d, implied vols", (tolerance) => {
  const pricer = usePricer();

  async function expectVols(cases, method) {
    const results = await (await pricer()).price(
      cases.map(([item]) => item),
      { tolerance, method, outputs: ["impliedVol"] },
    );
    for (const [i, [item, vol]] of cases.entries())
      expectOutputs(results[i], item, { outputs: { impliedVol: vol } }, tolerance);
    return results;
  }

  test.for(["auto", "cos"])(
    "by %s give back Black-Scholes's sigma, long after the price has underflowed",
    async (method) => {
      const cases = [0.01, 0.2, 2.5].flatMap((sigma) =>
        [1 / 8760, 0.1, 30].flatMap((maturity) =>
          [-12, -6, -1, 0, 3, 11.5, 60].flatMap((deviations) => {
            const strike = 100 * Math.exp(Math.min(deviations * sigma * Math.sqrt(maturity), 200));
            return ["call", "put"].map((right) => [
              trade({ type: "black-scholes", sigma }, { right, strike, maturity }),
              sigma,
            ]);
          }),
        ),
      );
      await expectVols(cases, method);
    },
  );

  // From Merton's series in 50 digits. The prices are 1e-15, 7e-31, 2e-29, 4e-20 and 7e-70.
  test("are right under jumps, also on the side that jumps hardly reach", async () => {
    const cases = [
      [CRASH, 1 / 8760, 101.2, 0.1500365030583],
      [CRASH, 1 / 8760, 101.8, 0.15013072206104],
      [CRASH, 1 / 365, 109, 0.15012224621181],
      [MERTON, 1 / 52, 550, 1.3238468323322],
      [MERTON, 1 / 52, 0.05, 3.1376154208529],
    ];
    await expectVols(
      cases.map(([model, maturity, strike, vol]) => [trade(model, { maturity, strike }, AT_THE_FORWARD), vol]),
    );
  });

  test("under Kou with no jumps one way are the diffusion's on that side", async () => {
    const model = { type: "kou", sigma: 0.2, lambda: 1e-9, p: 0, etaUp: 5, etaDown: 10 };
    const [{ impliedVol: vol }] = await (await pricer()).price([trade(model, { strike: 130, maturity: 0.01 })], {
      tolerance,
      outputs: ["impliedVol"],
    });
    expect(Math.abs(vol - 0.2)).toBeLessThan(120 * tolerance + 1e-10);
  });

  test("come with a price that implies them, and fill a whole smile", async () => {
    const request = gridRequest({ maturities: [1 / 52], strikes: evenly(40, 99, 60) });
    const grid = await (await pricer()).priceGrid(request, { tolerance, outputs: ["impliedVol"] });
    expect(grid.price[0]).toBeLessThan(1e-30 * request.market.spot);
    for (const [i, strike] of request.strikes.entries()) {
      const quote = { ...trade(HESTON, { strike, maturity: 1 / 52 }), price: grid.price[i] };
      expect(grid.impliedVol[i]).toBeCloseTo(impliedVol(quote), 10);
    }
  });
});
