import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { impliedVol } from "../../src/contracts/implied-vol.js";
import { logShareOf, shortfallElasticity, timeValueElasticity } from "../../src/market/black.js";
import { totalVolOfShortfall, totalVolOfTimeValue } from "../../src/market/total-vol.js";
import { millsDecline, millsRatio } from "../../src/math/normal.js";
import { StrikewaveError } from "../../src/validation/errors.js";
import { black } from "../support/formulas.js";
import { between, logBetween } from "../support/random.js";
import { readCases } from "../support/trades.js";

// References are from mpmath, at 100 digits or more, and are exact for the rounded inputs beside them.

const INVERSES = { timeValue: totalVolOfTimeValue, shortfall: totalVolOfShortfall };
const relativeError = (value, expected) => Math.abs(value / expected - 1);

function totalVol(of, k, logValue) {
  const into = { deviation: -1, elasticity: -1 };
  INVERSES[of](k, logValue, into);
  return into;
}

test.for([
  [-5, 672621.6367228793],
  [-1.01, 3.5222228701149305],
  [-1, 3.4770518117036944],
  [0, 1.2533141373155003],
  [0.7, 0.7748938487793906],
  [4, 0.23665238291356067],
  [30, 0.03329641907249721],
  [1e5, 9.999999999e-6],
  [2e9, 5e-10],
])("Mills's ratio at %d, and its slope there", ([z, ratio]) => {
  expect(relativeError(millsRatio(z), ratio)).toBeLessThan(2e-15);
  if (z >= 0 && z <= 4) expect(relativeError(millsDecline(z, z), 1 - z * ratio)).toBeLessThan(1e-14);
  else if (z < 0) expect(relativeError(millsDecline(z, 30), (ratio - millsRatio(30)) / (30 - z))).toBeLessThan(1e-14);
  else expect(relativeError(millsDecline(z, z), 1 / (z * z + 3))).toBeLessThan(6 / z ** 4 + 1e-14);
});

describe("total vol", () => {
  test("matches references for |k| from 0 to 700 and s from 1e-12 to 100", () => {
    const cases = readCases("total-vol");
    expect(cases).toHaveLength(198);
    for (const item of cases) {
      const { deviation, elasticity } = totalVol(item.of, item.k, item.logValue);
      expect(relativeError(deviation, item.deviation), JSON.stringify(item)).toBeLessThan(2e-14);
      expect(relativeError(elasticity, item.elasticity), JSON.stringify(item)).toBeLessThan(1e-3);
    }
  });

  test.for([
    ["anywhere", logBetween(1e-16, 700), logBetween(1e-12, 100)],
    ["at the money", fc.constant(0), logBetween(1e-12, 100)],
    ["on ordinary inputs", between(-0.6, 0.6), between(0.03, 0.5)],
    ["where the first guesses are worst", logBetween(0.5, 700), logBetween(0.5, 50)],
  ])("undoes Black's formula %s", ([, logMoneyness, deviations]) => {
    const errors = fc.sample(fc.tuple(logMoneyness, deviations), { seed: 1, numRuns: 5000 }).map(([k, s]) => {
      const [near, far] = [Math.abs(k) / s - s / 2, Math.abs(k) / s + s / 2];
      const of = near > -0.5 ? "timeValue" : "shortfall";
      const elasticity = (of === "timeValue" ? timeValueElasticity : shortfallElasticity)(near, far);
      return relativeError(totalVol(of, k, logShareOf(near, s, elasticity) - Math.abs(k) / 2).deviation, s);
    });
    expect(Math.max(...errors)).toBeLessThan(2e-14);
  });

  test("follows the Gaussian tail to the largest logs", () => {
    for (const depth of [1e18, 1e21, Number.MAX_VALUE]) {
      const near = Math.SQRT2 * Math.sqrt(depth);
      expect(relativeError(totalVol("timeValue", 0.5, -depth).deviation, 0.5 / near)).toBeLessThan(1e-15);
      expect(relativeError(totalVol("shortfall", 0.5, -depth).deviation, 2 * near)).toBeLessThan(1e-15);
    }
  });

  test("underflows to 0 at the money", () => {
    for (const logValue of [-800, -1e8, -1e30]) {
      expect(totalVol("timeValue", 0, logValue)).toEqual({ deviation: 0, elasticity: 1 });
    }
  });

  test.for(Object.keys(INVERSES))("is NaN for a %s that no vol gives", (of) => {
    const none = { deviation: NaN, elasticity: NaN };
    for (const logValue of [-0.25, -0.2, 3, NaN, Infinity, -Infinity])
      expect(totalVol(of, -0.5, logValue)).toEqual(none);
    for (const k of [NaN, Infinity, -Infinity]) expect(totalVol(of, k, -3)).toEqual(none);
  });
});

describe("impliedVol", () => {
  const market = { spot: 4127.83, rate: 0.01 };
  const contract = { type: "european", right: "call", strike: 2600, maturity: 0.5277777777777778 };
  const trade = (price, terms = {}) => ({ price, market, contract: { ...contract, ...terms } });
  const onForward = (price, terms = {}) => ({ price, right: "call", strike: 80, maturity: 1, forward: 100, ...terms });

  test("recovers the vol from both forms of quote, in and out of the money", () => {
    const draws = fc.record({
      right: fc.constantFrom("call", "put"),
      vol: logBetween(0.05, 1.5),
      maturity: logBetween(0.02, 8),
      offset: between(-2, 2),
      rate: between(-0.03, 0.1),
    });
    for (const { right, vol, maturity, offset, rate } of fc.sample(draws, { seed: 2, numRuns: 500 })) {
      const [forward, discount] = [250 * Math.exp((rate - 0.02) * maturity), Math.exp(-rate * maturity)];
      const terms = { right, strike: forward * Math.exp(offset * vol * Math.sqrt(maturity)), maturity };
      const price = discount * black(terms, forward, vol * vol * maturity);
      const market = { spot: 250, rate, dividendYield: 0.02 };
      const asTrade = { id: "a", model: {}, price, market, contract: { type: "european", ...terms } };
      const asForward = { bid: 0, contract: "a label", price, ...terms, forward, discount };
      // The test's own formula is good to about 1e-15 of the larger of forward and strike.
      expect(relativeError(impliedVol(asTrade), vol)).toBeLessThan(1e-10);
      expect(relativeError(impliedVol(asForward), vol)).toBeLessThan(1e-10);
    }
  });

  test.for([
    ["call", 100, 140, 1e-28, 0.03070759397936067],
    ["put", 100, 60, 1e-28, 0.04662205666520007],
    ["call", 100, 140, 1e-298, 0.009136559064585137],
    ["put", 100, 60, 1e-300, 0.013824250096650847],
    ["call", 1e90, 3e90, 1e-300, 0.026090811916165024],
    ["call", 100, 100, 1e-28, 2.5066282746310004e-30],
    ["put", 100, 100, 1e-298, 2.506628274631e-300],
    ["call", 100, 100.0000001, 1e-28, 1.1070538719282773e-10],
    ["call", 100, 140, 100 - 2 ** -40, 15.545224606447045],
  ])("of a %s on %d, struck at %d and priced at %d", ([right, forward, strike, price, vol]) => {
    expect(relativeError(impliedVol({ price, right, strike, maturity: 1, forward }), vol)).toBeLessThan(1e-13);
    const market = { spot: forward, rate: 0 };
    expect(
      relativeError(impliedVol({ ...trade(price, { right, strike, maturity: 4 }), market }), vol / 2),
    ).toBeLessThan(1e-13);
  });

  test("is 0 at the lower bound, to rounding and no further", () => {
    const floor = market.spot - contract.strike * Math.exp(-market.rate * contract.maturity);
    for (const slip of [-1e-12, 0, 1e-12]) expect(impliedVol(trade(floor + slip))).toBe(0);
    expect(impliedVol(trade(0, { right: "put" }))).toBe(0);
    expect(impliedVol(trade(floor + 1e-10))).toBeGreaterThan(0.05);
    expect(() => impliedVol(trade(floor - 1e-10))).toThrow(/below the call's lower bound/);
  });

  test.for([
    [
      "1529.75 is below the call's lower bound 1541.52, the discounted forward less the discounted strike",
      trade(1529.75),
    ],
    ["1541.516 is below the call's lower bound 1541.52,", trade(1541.516)],
    ["20 is below the call's lower bound 20.0000001,", onForward(20, { forward: 100.0000001 })],
    [
      "9 is below the put's lower bound 10, the discounted strike less the discounted forward",
      onForward(9, { right: "put", strike: 120, discount: 0.5 }),
    ],
    ["-1e-300 is below the put's lower bound 0, as its payoff is never negative", trade(-1e-300, { right: "put" })],
    ["5000 is above the call's upper bound 4127.83, the discounted forward", trade(5000)],
    ["2600 is above the put's upper bound 2586.31, the discounted strike", trade(2600, { right: "put" })],
    ["100 equals the call's upper bound 100, the discounted forward. No finite volatility", onForward(100)],
    ["contract.maturity must be above 0", trade(1600, { maturity: 0 })],
    ["quote.maturity must be a number above 0; got 0", onForward(25, { maturity: 0 })],
    ['contract.type must be european or american for an implied vol; got "digital"', trade(0.5, { type: "digital" })],
    ["quote.price must be a finite number; got NaN", trade(NaN)],
    ['quote.price must be a finite number; got "25"', onForward("25")],
    ["quote.forward must be a number above 0; got nothing", onForward(25, { forward: undefined })],
    ["quote.discount must be a number above 0; got 0", onForward(25, { discount: 0 })],
    ["quote.right must be one of call, put", onForward(25, { right: "cal" })],
    ["market must be an object with spot", { price: 1600, contract }],
    ["quote must be an object with price, market and contract, or", null],
  ])("refuses with: %s", ([message, quote]) => {
    expect(() => impliedVol(quote)).toThrow(message);
    expect(() => impliedVol(quote)).toThrow(StrikewaveError);
    expect(() => impliedVol(quote)).toThrow(expect.objectContaining({ code: "invalid" }));
  });
});
