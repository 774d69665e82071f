import { expect, test } from "vitest";
import { BACKEND, onBackend, usePricer } from "../support/backend.js";
import { priceOnGrid } from "../support/dividend-grid.js";
import { expectConverged } from "../support/promise.js";
import { BLACK_SCHOLES, barrierTrade, DOWN_AND_OUT, readCases, scaleOf, TOUCH } from "../support/trades.js";

/** A software driver takes seconds to compile each model, and an American put seconds more. */
const CASES = readCases("dividends").filter(
  ({ id, model }) => BACKEND === "cpu" || (model.type === "black-scholes" && !id.endsWith("quarterly-put")),
);
const marketWith = (...pairs) => ({
  spot: 100,
  rate: 0.04,
  dividendYield: 0.01,
  dividends: pairs.map(([time, amount]) => ({ time, amount })),
});
/** Between two dates, on a date and at maturity. */
const USUAL = marketWith([0.2, 2], [0.5, 3], [1, 1]);
/** The spot ends at 0 about one time in three. */
const RUINOUS = marketWith([0.5, 60], [0.8, 35]);
const dates = [0.25, 0.5, 1];
const CONTRACTS = [
  ...["call", "put"].flatMap((right) => [
    { type: "european", right },
    { type: "digital", right },
    { type: "bermudan", right, dates },
  ]),
  { ...DOWN_AND_OUT, dates, rebate: 2, rebateAt: "hit" },
  { type: "barrier", right: "put", knock: "out", upper: 115, dates: [0.25, 0.5] },
  { type: "barrier", right: "call", knock: "in", lower: 90, upper: 120, dates, rebate: 1 },
  { ...TOUCH, dates },
  { type: "touch", upper: 105, dates, payAt: "hit" },
];

onBackend("cash dividends", () => {
  const pricer = usePricer();
  const price = async (trades, options) => (await pricer()).price(trades, options);

  test("every case is priced, by an induction if it can be exercised early and otherwise by a sweep", async () => {
    const results = await price(CASES);
    for (const [i, item] of CASES.entries()) {
      expectConverged(results[i], item, item, 1e-5);
      const method = item.contract.type === "european" ? "polynomial" : "cos";
      expect(results[i]).toMatchObject({ backend: BACKEND, method });
    }
  });

  test.for([
    ["usual", USUAL, 100],
    ["ruinous", RUINOUS, 15],
  ])("every contract agrees with a fine grid under %s ones", async ([, market, strike]) => {
    const trades = CONTRACTS.map((terms) => barrierTrade(terms, terms.right && { strike }, BLACK_SCHOLES, market));
    const results = await price(trades);
    for (const [i, item] of trades.entries()) {
      const reference = {
        price: priceOnGrid(item, 2 ** (market === USUAL ? 12 : 14)),
        uncertainty: 3e-6 * scaleOf(item),
      };
      expectConverged(results[i], item, reference, 1e-5);
    }
  });

  test("a call less a put is the forward less the dividends, by two methods that share no step", async () => {
    const [call, put] = ["call", "put"].map((right) =>
      barrierTrade({ type: "european", right }, {}, BLACK_SCHOLES, USUAL),
    );
    const paid = USUAL.dividends.reduce((sum, { time, amount }) => sum + amount * Math.exp(-0.03 * time), 0);
    const forward = (100 - paid) * Math.exp(-0.01) - 100 * Math.exp(-0.04);
    for (const methods of [
      ["polynomial", "cos"],
      ["cos", "polynomial"],
    ]) {
      const [[ofCall], [ofPut]] = [
        await price([call], { method: methods[0], tolerance: 1e-9 }),
        await price([put], { method: methods[1], tolerance: 1e-9 }),
      ];
      expect([ofCall.method, ofPut.method, ofCall.converged, ofPut.converged]).toEqual([...methods, true, true]);
      expect(Math.abs(ofCall.price - ofPut.price - forward)).toBeLessThan(ofCall.errorEstimate + ofPut.errorEstimate);
    }
  });

  test("a put under a negative yield is exercised in both of its regions", async () => {
    const market = { spot: 12, rate: 0.1, dividendYield: -0.3, dividends: [{ time: 1.75, amount: 18 }] };
    const terms = { type: "bermudan", right: "put", maturity: 1.8, dates: [0.75, 1.8] };
    const item = barrierTrade(terms, {}, { type: "black-scholes", sigma: 0.3 }, market);
    expectConverged((await price([item]))[0], item, { price: priceOnGrid(item), uncertainty: 1e-4 }, 1e-5);
  });
});
