import { describe, expect, test } from "vitest";
import { impliedVol } from "../../src/contracts/implied-vol.js";
import { americanPutVol } from "../../src/market/american/implied-vol.js";
import { pricePut } from "../../src/market/american/price.js";
import { readCases } from "../support/trades.js";

const quote = (price, terms = {}, market = {}) => ({
  price,
  market: { spot: 36, rate: 0.06, ...market },
  contract: { type: "american", right: "put", strike: 40, maturity: 1, ...terms },
});

describe("an American's implied vol", () => {
  test.for(readCases("american-black-scholes").filter(({ expect: { gamma } }) => gamma !== 0))(
    "is that of $id",
    (trade) => {
      // The prices of the curve and the two boundaries are known to fewer digits.
      const digits = trade.uncertainty.price < 1e-7 ? 8 : 5;
      expect(impliedVol({ ...trade, price: trade.expect.price })).toBeCloseTo(trade.model.sigma, digits);
    },
  );

  test.for([
    ["at the money", 0.2, 0, {}],
    ["a hair above the boundary", 0.2, -0.2115, {}],
    ["ten deviations out of the money", 0.2, 2, {}],
    ["above the European's upper bound", 3, 0, { maturity: 10 }],
    ["an hour from expiry", 0.4, -0.003, { maturity: 1e-4 }],
    ["where the yield is far above the rate", 0.15, -0.5, { dividendYield: 0.3 }],
    ["where exercise pays only later", 0.3, -0.2, { rate: { times: [0.5, 1], rates: [-0.01, 0.03] } }],
  ])("comes back within its error, with its vega, %s", ([, sigma, logSpot, changes]) => {
    const market = { maturity: 1, rate: 0.05, dividendYield: 0, ...changes };
    const priceAt = (vol) => pricePut({ ...market, sigma: vol }, logSpot, 1e-11).value;
    const { vol, vega, error } = americanPutVol(market, logSpot, priceAt(sigma), 1e-6);
    expect(Math.abs(vol - sigma)).toBeLessThanOrEqual(error);
    expect(error).toBeLessThan(1e-4 * (1 + sigma));
    expect((priceAt(1.0001 * sigma) - priceAt(0.9999 * sigma)) / (2e-4 * sigma) / vega).toBeCloseTo(1, 1);
  });

  test("is 0 at a lower bound that is not the payoff", () => {
    expect(impliedVol(quote(0, { strike: 30 }))).toBe(0);
    const held = 40 * Math.exp(-0.06) - 36 * Math.exp(-0.1);
    expect(impliedVol(quote(held, {}, { dividendYield: 0.1 }))).toBe(0);
  });

  test.for([
    ["3.9 is below the put's lower bound 4, its payoff if exercised now", quote(3.9)],
    ["4 equals the put's payoff, so it implies no one volatility", quote(4)],
    ["6 equals the call's payoff", quote(6, { right: "call", strike: 30 }, { dividendYield: 0.2 })],
    ["is too near the put's lower bound 4", quote(4 + 1e-13)],
    // With no volatility this put is best exercised after ln(1.8)/0.06 years.
    [
      "below the put's lower bound 11.1111, its value with no volatility",
      quote(11, { maturity: 30 }, { dividendYield: 0.12 }),
    ],
    ["40 equals the put's upper bound 40, the value of the strike", quote(40)],
    [
      "37 is above the call's upper bound 36, the value of the asset",
      quote(37, { right: "call" }, { dividendYield: 0.1 }),
    ],
    ["contract.maturity must be above 0", quote(5, { maturity: 0 })],
    ["contract.strike must be", quote(5, { strike: -1 })],
  ])("is refused with: %s", ([message, refused]) => {
    expect(() => impliedVol(refused)).toThrow(message);
    expect(() => impliedVol(refused)).toThrow(expect.objectContaining({ code: "invalid" }));
  });
});
