import { describe, expect, test } from "vitest";
import { selectQuotes } from "../../src/calibration/chain/selection.js";
import { targetsOf } from "../../src/calibration/chain/weights.js";
import { EVERY_QUOTE } from "../../src/calibration/options.js";
import { quotesOf } from "../support/surfaces.js";
import { BLACK_SCHOLES } from "../support/trades.js";

// At 20% and a quarter of a year, three deviations from the forward of 100.5 are 74.4 and 135.7.
const AXES = { maturities: [6 / 365, 0.25, 3.5], strikes: [74, 75, 90, 100, 110, 135, 136], rights: ["call", "put"] };
const exact = await quotesOf(BLACK_SCHOLES, AXES);
const quoted = exact.map(({ price, impliedVol, ...terms }) => ({
  ...terms,
  bid: 0.99 * price,
  ask: 1.01 * price,
  price: 1,
  impliedVol: 9,
}));
const select = (quotes, selection = {}) => selectQuotes({ spot: 100, quotes, dropped: { expired: 2 } }, selection);
const names = ({ quotes }) => quotes.map(({ strike, right }) => `${strike}${right[0]}`).join(" ");
const only = (key) => exact.map(({ price, impliedVol, ...terms }) => ({ ...terms, [key]: { price, impliedVol }[key] }));

describe("by default", () => {
  test("out-of-the-money mids are taken, and every other quote is counted", () => {
    const selected = select(quoted);
    expect(names(selected)).toBe("75p 90p 100p 110c 135c");
    expect(selected.dropped).toEqual({
      expired: 2,
      "expires too soon": 14,
      "expires too late": 14,
      "in the money": 7,
      "too far from the money": 2,
    });
    for (const { marketVol, bidVol, askVol } of selected.quotes) {
      expect(marketVol).toBeCloseTo(0.2, 8);
      expect(bidVol < marketVol && marketVol < askVol).toBe(true);
    }
  });

  test("a quote with no market, a crossed one and an impossible one are dropped", () => {
    const changes = { 75: { bid: 0 }, 90: { bid: 5, ask: 4 }, 110: { bid: 200, ask: 201 } };
    const selected = select(
      quoted.filter(({ maturity }) => maturity === 0.25).map((quote) => ({ ...quote, ...changes[quote.strike] })),
    );
    expect(names(selected)).toBe("100p 135c");
    expect(selected.dropped).toMatchObject({ "no bid or no ask": 2, crossed: 2, "outside the no-arbitrage bounds": 1 });
  });

  test("exactly seven days and three years are inside", async () => {
    const quotes = await quotesOf(BLACK_SCHOLES, { maturities: [7 / 365, 3], strikes: [100] });
    expect(select(quotes).quotes).toHaveLength(2);
  });

  test("vols alone are all taken, and prices alone with a warning", () => {
    expect(select(only("impliedVol"))).toMatchObject({ quotes: { length: 42 }, warnings: [] });
    expect(select(only("price"))).toMatchObject({ quotes: { length: 5 }, warnings: [{ code: "no-mids" }] });
  });

  test("a few mids among many prices draw a warning", () => {
    const afterHours = only("price").map((quote) => (quote.strike === 100 ? { ...quote, bid: 3, ask: 4 } : quote));
    expect(select(afterHours)).toMatchObject({ quotes: { length: 1 }, warnings: [{ code: "few-mids" }] });
  });

  test("a chain of calls alone keeps its left wing", () => {
    const selected = select(quoted.filter(({ right }) => right === "call"));
    expect(names(selected)).toBe("75c 90c 100c 110c 135c");
    expect(selected.warnings).toMatchObject([{ code: "one-right" }]);
  });
});

test.for([
  [{ deviations: 1 }, "100p 110c"],
  [{ rights: "both", deviations: 1 }, "100c 100p 110c 110p"],
  [{ rights: "put", deviations: 1 }, "100p 110p"],
  [{ minMaturity: 0, maxMaturity: 0.1 }, "100p"],
  [{ deviations: undefined }, "75p 90p 100p 110c 135c"],
])("the selection %j", ([selection, expected]) => {
  expect(names(select(quoted, selection))).toBe(expected);
});

test("quotes can be chosen by root and by spread, and vols taken from the file", () => {
  const mixed = quoted.map((quote) => ({
    ...quote,
    root: quote.strike < 100 ? "AM" : "PM",
    ask: quote.strike === 110 ? 2 * quote.ask : quote.ask,
  }));
  expect(names(select(mixed, { root: "pm", maxSpread: 0.1 }))).toBe("100p 135c");
  expect(select(quoted, { source: "impliedVol" }).quotes[0].marketVol).toBe(9);
  expect(
    select(
      quoted.filter(({ maturity }) => maturity > 0.1),
      EVERY_QUOTE,
    ).quotes,
  ).toHaveLength(28);
});

test("an empty selection says where the quotes went", () => {
  expect(() => select(quoted, { minMaturity: 4 })).toThrow(
    /No quote is left to fit: 42 expires too soon, 2 expired.*--select/,
  );
});

describe("weights", () => {
  const { quotes } = select(quoted);
  const weightsBy = (scheme, list = quotes) => targetsOf(list, scheme).map(({ weight }) => weight);

  test("by vega turn errors in vol into errors in price", () => {
    // A spread of 2% of the price, over its width in vol, is the vega.
    const vegas = quotes.map(({ bid, ask, bidVol, askVol }) => (ask - bid) / (askVol - bidVol));
    const weights = weightsBy("vega");
    for (const [i, weight] of weights.entries()) expect(weight / weights[0] / (vegas[i] / vegas[0])).toBeCloseTo(1, 3);
    expect(Math.hypot(...weights) ** 2).toBeCloseTo(5, 10);
  });

  test("by spread are inverse to it, and a locked market does not take them all", () => {
    const spreads = [0.01, 0.02, 0.02, 0.04, 0];
    const weights = weightsBy(
      "spread",
      quotes.map((quote, i) => ({ ...quote, bidVol: 0, askVol: spreads[i] })),
    );
    expect(weights.map((weight) => weight / weights[3])).toEqual(
      [4, 2, 2, 1, 20].map((ratio) => expect.closeTo(ratio, 10)),
    );
    expect(() => weightsBy("spread", select(only("impliedVol")).quotes)).toThrow(/spread needs a bid and an ask/);
  });
});
