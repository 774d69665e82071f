import { describe, expect, test } from "vitest";
import { impliedVol } from "../../src/contracts/implied-vol.js";
import { pricePut } from "../../src/market/american/price.js";
import { cashBounds } from "../../src/market/cash/bounds.js";
import { cashDividendVol } from "../../src/market/cash/implied-vol.js";
import { scheduleOf } from "../../src/market/cash/option.js";
import { priceWithDrops } from "../../src/market/cash/price.js";
import { finiteDifferencePrice, oneDropPrice } from "../support/cash-references.js";

const drop = (time, amount) => ({ drops: [{ time, amount }] });
const QUARTERLY = { drops: [1, 1, 1.1, 1.1].map((amount, i) => ({ time: 0.125 + i / 4, amount })) };
const [PUT, AMERICAN] = [{ isCall: false }, { isAmerican: true }];
const USUAL = { isCall: true, isAmerican: false, spot: 100, strike: 100, maturity: 1, rate: 0.06, dividendYield: 0 };
const optionOf = (...changes) => Object.assign({ ...USUAL, ...drop(0.5, 7) }, ...changes);

function priceOf(option, vol, accuracy) {
  const { value, error } = priceWithDrops(scheduleOf(option), vol, accuracy);
  return { value: option.spot * value, error: option.spot * error };
}

/** From a convolution on a fine grid, and checked by QuantLib's finite differences: the vol, price and uncertainty. */
const KNOWN = [
  ["a European call", optionOf(), 0.3, 11.10624245, 2e-7],
  ["a European put", optionOf(PUT), 0.3, 12.07581455, 2e-7],
  ["an American call", optionOf(AMERICAN), 0.3, 11.65644894, 2e-7],
  ["an American put", optionOf(AMERICAN, PUT), 0.3, 12.90267917, 5e-5],
  [
    "a month's call",
    optionOf(AMERICAN, drop(1 / 18, 1), { strike: 95, maturity: 1 / 12, rate: 0.04 }),
    0.25,
    5.94115471,
    3e-7,
  ],
  ["a call over four drops", optionOf(AMERICAN, QUARTERLY, { strike: 80, rate: 0.03 }), 0.2, 20.69397299, 2e-7],
  ["a put over four drops", optionOf(AMERICAN, PUT, QUARTERLY, { strike: 110, rate: 0.05 }), 0.2, 13.70265691, 5e-5],
];

const ONE_DROP = [
  ["with a yield too", optionOf({ dividendYield: 0.03 }), 0.3],
  ["with a drop in a minute", optionOf(PUT, drop(2e-6, 3)), 0.2],
  ["with a drop that is all but due", optionOf(drop(1e-31, 3), { strike: 110 }), 0.2],
  ["with a drop a day before maturity", optionOf(AMERICAN, drop(0.997, 2)), 0.3],
  ["with a drop a second before maturity", optionOf(drop(1 - 3e-8, 2)), 0.3],
  ["with a drop at maturity", optionOf(PUT, drop(1, 5)), 0.3],
  ["exercised before a drop at maturity", optionOf(AMERICAN, drop(1, 5)), 0.3],
  ["where the drop often takes the whole spot", optionOf(PUT, drop(0.5, 60), { strike: 20 }), 0.6],
  ["where the drop is above the forward", optionOf(drop(0.5, 120), { strike: 10 }), 0.4],
  ["with a strike far below the drop", optionOf(PUT, drop(0.7, 40), { strike: 0.5 }), 0.5],
  ["at a high vol", optionOf({ maturity: 4 }), 1.5],
  ["at a low vol", optionOf({ strike: 99 }), 0.005],
  ["four deviations in the money", optionOf({ strike: 45 }), 0.2],
  ["twelve deviations up", optionOf({ strike: 1100 }), 0.2],
  ["twelve deviations down", optionOf(PUT, drop(0.5, 1), { strike: 30 }), 0.1],
];

describe("the host's price with cash dividends", () => {
  test.for(KNOWN)("is the known one of %s", ([, option, vol, price, uncertainty]) => {
    const { value, error } = priceOf(option, vol, 2e-6);
    expect(error).toBeLessThanOrEqual(2e-4);
    expect(Math.abs(value - price)).toBeLessThanOrEqual(error + uncertainty);
  });

  test.for(ONE_DROP)("is within its error of a quadrature, %s", ([, option, vol]) => {
    const price = oneDropPrice(option, vol);
    for (const share of [1e-2, 1e-4]) {
      const { value, error } = priceOf(option, vol, (share * price) / option.spot);
      expect(Math.abs(value - price)).toBeLessThanOrEqual(error);
      expect(error).toBeLessThan(1e-2 * price);
    }
  });

  test.for([
    ["at the money", 100, 0.05, 0],
    ["beside its boundary", 119.5, 0.05, 0],
    ["with a yield above the rate", 110, 0.03, 0.06],
    ["with two boundaries", 110, -0.01, -0.04],
    ["on curves", 105, { times: [0.3, 0.8], rates: [-0.01, 0.05] }, { times: [0.5, 2], rates: [0.03, 0.01] }],
  ])("of a put whose drop comes at once is that on the lower spot, %s", ([, strike, rate, dividendYield]) => {
    const { value, error } = priceOf(
      optionOf(AMERICAN, PUT, drop(1e-11, 3), { strike, rate, dividendYield }),
      0.2,
      1e-5,
    );
    const known = pricePut({ sigma: 0.2, maturity: 1, rate, dividendYield }, Math.log(97 / strike), 1e-6);
    expect(Math.abs(value - strike * known.value)).toBeLessThanOrEqual(error + strike * known.error);
    expect(error).toBeLessThanOrEqual(1e-3);
  });

  test("counts a bias of the second order that two levels share", () => {
    const option = optionOf(AMERICAN, drop(0.5394, 0.648), { strike: 114, maturity: 0.5483, rate: -0.016 });
    const [rough, fine] = [1e-5, 2e-7].map((accuracy) => priceOf(option, 0.252, accuracy));
    expect(Math.abs(rough.value - fine.value)).toBeLessThanOrEqual(rough.error);
  });

  test.for([
    ["a call that a yield has exercised between drops", optionOf(AMERICAN, drop(0.4, 2), { dividendYield: 0.09 })],
    ["a put with a drop at maturity", optionOf(AMERICAN, PUT, drop(1, 2), { strike: 115 })],
    [
      "a put on a spot that drops to 0",
      optionOf(AMERICAN, PUT, { drops: [0.3, 0.6].map((time) => ({ time, amount: 45 })) }),
    ],
  ])("agrees with finite differences for %s", ([, option]) => {
    expect(Math.abs(priceOf(option, 0.3, 1e-5).value - finiteDifferencePrice(option, 0.3))).toBeLessThan(1.5e-3);
  });

  test.for([
    ["a call, just before the drop", optionOf(AMERICAN, { strike: 90 })],
    ["a put, just after it", optionOf(AMERICAN, PUT, { strike: 110 })],
    ["a put, between drops", optionOf(AMERICAN, PUT, drop(1, 1), { strike: 110, maturity: 30, dividendYield: 0.12 })],
    ["a European", optionOf(PUT, { strike: 110 })],
  ])("tends to its floor with the vol, for %s", ([, option]) => {
    const { floor } = cashBounds(scheduleOf(option));
    expect(priceOf(option, 1e-4, 1e-6).value).toBeCloseTo(option.spot * floor, 3);
  });
});

describe("the vol with cash dividends", () => {
  test.for(ONE_DROP)("comes back within its error, with its vega, %s", ([, option, sigma]) => {
    const { vol, vega, error } = cashDividendVol(option, oneDropPrice(option, sigma), 1e-5);
    expect(Math.abs(vol - sigma)).toBeLessThanOrEqual(error);
    expect(error).toBeLessThan(5e-4 * (1 + sigma));
    const rise = oneDropPrice(option, 1.0001 * sigma) - oneDropPrice(option, 0.9999 * sigma);
    expect(Math.abs(rise / (2e-4 * sigma) / vega - 1)).toBeLessThan(0.1);
  });

  test("is undefined at and beyond the bounds, and where two vols fit", () => {
    for (const price of [-1, 0, 100, 101, NaN])
      expect(cashDividendVol(optionOf({ strike: 120 }), price, 1e-5)).toBeUndefined();
    const dipping = optionOf(PUT, drop(0.9, 90));
    expect(oneDropPrice(dipping, 0.3)).toBeLessThan(oneDropPrice(dipping, 0.01) - 1);
    expect(cashDividendVol(dipping, oneDropPrice(dipping, 0.3), 1e-5)).toBeUndefined();
  });
});

function quoteOf(price, { isCall, isAmerican, spot, strike, maturity, rate, dividendYield, drops }) {
  const contract = { type: isAmerican ? "american" : "european", right: isCall ? "call" : "put", strike, maturity };
  return { price, market: { spot, rate, dividendYield, dividends: drops }, contract };
}

describe("impliedVol", () => {
  test.for(KNOWN)("takes the dividends of %s", ([, option, vol, price]) => {
    expect(impliedVol(quoteOf(price, option))).toBeCloseTo(vol, option.isAmerican ? 5 : 7);
  });

  test.for([{}, AMERICAN])("is the same to the bit with dividends that are 0, paid or after maturity", (style) => {
    const drops = [0.5, -0.1, 1.5].map((time, i) => ({ time, amount: 2 * i }));
    const [listed, none] = [{ drops }, { drops: undefined }].map((some) => optionOf(PUT, style, some));
    expect(impliedVol(quoteOf(9, listed))).toBe(impliedVol(quoteOf(9, none)));
  });

  test("takes a price that only the dividends allow, and gives 0 at their floor", () => {
    const option = optionOf({ strike: 80 });
    const price = oneDropPrice(option, 0.15);
    expect(() => impliedVol(quoteOf(price, { ...option, drops: [] }))).toThrow("lower bound");
    expect(impliedVol(quoteOf(price, option))).toBeCloseTo(0.15, 6);
    expect(impliedVol(quoteOf(100 - 7 * Math.exp(-0.03) - 80 * Math.exp(-0.06), option))).toBe(0);
  });

  test.for([
    ["below the call's lower bound 17.8657, its value with no volatility. No volatility", 17, { strike: 80 }],
    ["below the call's lower bound 22.3644, its value with no volatility", 22, { ...AMERICAN, strike: 80 }],
    ["below the put's lower bound 19.8049, its value with no volatility. No one", 19, { ...PUT, strike: 120 }],
    ["below the put's lower bound 23.2466", 21, { ...AMERICAN, ...PUT, strike: 120 }],
    ["equals the put's payoff", 50, { ...AMERICAN, ...PUT, ...drop(0.9, 1), strike: 150 }],
    ["above the put's upper bound 94.1765, its value with infinite volatility", 95, PUT],
    ["equals the call's upper bound 100", 100, AMERICAN],
    ["market.dividends[0].amount must be", 10, drop(0.5, -1)],
  ])("refuses with: %s", ([message, price, changes]) => {
    const refused = () => impliedVol(quoteOf(price, optionOf(changes)));
    expect(refused).toThrow(message);
    expect(refused).toThrow(expect.objectContaining({ code: "invalid" }));
  });
});
