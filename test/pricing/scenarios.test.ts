import { expect, test } from "vitest";
import { onBackend, usePricer } from "../support/backend.js";
import { expectAsByHand } from "../support/scenarios.js";
import { BLACK_SCHOLES, barrierTrade, DOWN_AND_OUT, HESTON, scaleOf, trade } from "../support/trades.js";

const pricer = usePricer();
const LADDER = [0.6, 1, 1.7].flatMap((spotFactor) => [-0.04, 0.1].map((volShift) => ({ spotFactor, volShift })));

onBackend("scenarios", () => {
  test("a ladder's Europeans and digitals are priced as if shifted by hand", async () => {
    const trades = [HESTON, BLACK_SCHOLES].flatMap((model) =>
      ["european", "digital"].flatMap((type) =>
        ["call", "put"].flatMap((right) => [80, 125].map((strike) => trade(model, { type, right, strike }))),
      ),
    );
    const scenarios = [...LADDER, { spotFactor: 0.9, rateShift: 0.02 }];
    const { found, expected, byHand } = await expectAsByHand(await pricer(), trades, scenarios, { tolerance: 1e-5 });
    expect(found.map(({ backend }) => backend)).toEqual(expected.map(({ backend }) => backend));
    for (const [cell, { errorEstimate }] of found.entries()) {
      expect(errorEstimate).toBeLessThanOrEqual(1e-5 * scaleOf(byHand[cell]));
    }
  });

  test("so are contracts with dates", async () => {
    const trades = [trade(BLACK_SCHOLES, { type: "bermudan", dates: 4 }), barrierTrade(DOWN_AND_OUT, { dates: 4 })];
    const scenarios = [{ spotFactor: 0.9 }, { spotFactor: 1.1, volShift: 0.05 }];
    await expectAsByHand(await pricer(), trades, scenarios, { tolerance: 1e-4 });
  });
});
