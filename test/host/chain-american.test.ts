import { describe, expect, test } from "vitest";
import { selectQuotes } from "../../src/calibration/chain/selection.js";
import { readChain } from "../../src/chains/read-chain.js";
import { pricePut, termsOf, unitPutOf } from "../../src/market/american/price.js";
import { DATE, EXPIRIES, listOf, PLAIN_HEADER, plainRow, SPOT } from "../support/chain-files.js";
import { strikewave, useFiles } from "../support/command.js";
import { black } from "../support/formulas.js";

const STRIKES = Array.from({ length: 17 }, (_, step) => 950 + 50 * step);
const AMERICAN = { exercise: "american", spot: SPOT };
const smile = (strike) => 0.22 - 0.15 * Math.log(strike / SPOT) + 0.3 * Math.log(strike / SPOT) ** 2;

function optionsAt(rate, dividendYield, volOf = smile, expiries = EXPIRIES) {
  return expiries.flatMap(({ expiry, maturity }) =>
    STRIKES.flatMap((strike) =>
      ["call", "put"].map((right) => {
        const { market, logSpot, scale } = unitPutOf({ right, spot: SPOT, strike, maturity, rate, dividendYield });
        const [vol, forward] = [volOf(strike), SPOT * Math.exp((rate - dividendYield) * maturity)];
        const mid = scale * pricePut(termsOf(market, vol), logSpot, rate < 0 ? 1e-6 : 1e-9).value;
        const discount = Math.exp(-rate * maturity);
        const premium = mid - discount * black({ type: "european", right, strike }, forward, vol * vol * maturity);
        return { expiry, right, strike, vol, forward, discount, mid, premium, bid: mid, ask: mid };
      }),
    ),
  );
}

const fileOf = (options) => listOf(PLAIN_HEADER, plainRow, options);
const worstMiss = (quotes, options, key) => Math.max(...quotes.map((q, i) => Math.abs(q[key] / options[i][key] - 1)));
const OPTIONS = optionsAt(0.06, 0.02);

describe("an American chain", () => {
  test.for([
    [0.06, 0.02],
    [0.05, 0],
    [0.02, 0.07],
    [-0.01, 0.02],
    [-0.002, -0.004],
  ])("gives back its forwards, premiums and vols, at the rate %d and the yield %d", async ([rate, dividendYield]) => {
    const options = optionsAt(rate, dividendYield);
    const chain = await readChain(fileOf(options), AMERICAN);
    expect(worstMiss(chain.quotes, options, "forward")).toBeLessThan(2e-6);
    expect(worstMiss(chain.quotes, options, "discount")).toBeLessThan(2e-5);
    chain.quotes.forEach(({ bid, ask, exercisePremium, right, strike }, i) => {
      expect([bid, ask]).toEqual([options[i].bid, options[i].ask]);
      const timeValue = bid - (right === "put" ? strike - SPOT : SPOT - strike);
      if (timeValue > 1) expect(exercisePremium).toBeCloseTo(options[i].premium, 1);
    });
    const { quotes } = selectQuotes(chain, {});
    expect(quotes.length).toBeGreaterThan(35);
    for (const { strike, marketVol } of quotes) expect(marketVol).toBeCloseTo(smile(strike), 4);
  });

  test("shows its rate where most puts near the forward are already exercised", async () => {
    const options = optionsAt(0.1, 0, smile, [{ expiry: "2027-05-03", maturity: 3 }]);
    const chain = await readChain(fileOf(options), AMERICAN);
    expect(worstMiss(chain.quotes, options, "discount")).toBeLessThan(2e-5);
  });

  test("read as European, does not", async () => {
    const chain = await readChain(fileOf(OPTIONS), { exercise: "european", spot: SPOT });
    expect(worstMiss(chain.quotes, OPTIONS, "discount")).toBeGreaterThan(0.01);
    expect(chain.quotes.some((quote) => "exercisePremium" in quote)).toBe(false);
  });

  test("is known by its column, and needs no spot", async () => {
    const chain = await readChain(listOf(`${PLAIN_HEADER},style`, (o) => `${plainRow(o)},American`, OPTIONS));
    expect(chain).toMatchObject({ exercise: "american", quoteDate: DATE, spot: expect.closeTo(SPOT, 1) });
    expect(worstMiss(chain.quotes, OPTIONS, "discount")).toBeLessThan(2e-5);
  });

  test("keeps its forwards with ticks, spreads and quotes under their payoffs, and fits none of those", async () => {
    const onTick = (price) => Math.round(20 * price) / 20;
    const isExercised = ({ right, strike, mid }) => right === "put" && mid < strike - SPOT + 1e-6;
    const rough = OPTIONS.map((o) => {
      const mid = isExercised(o) ? o.mid - (o.strike % 100) / 100 : o.mid;
      return { ...o, bid: Math.max(onTick(mid - 0.3), 0), ask: onTick(mid + 0.3) };
    });
    const chain = await readChain(fileOf(rough), AMERICAN);
    expect(worstMiss(chain.quotes, OPTIONS, "forward")).toBeLessThan(1e-4);
    expect(worstMiss(chain.quotes, OPTIONS, "discount")).toBeLessThan(1e-3);
    const { quotes, dropped } = selectQuotes(chain, { rights: "both", deviations: 100 });
    expect(OPTIONS.filter(isExercised).length).toBeGreaterThan(5);
    expect(dropped["at or below its payoff"]).toBeGreaterThanOrEqual(OPTIONS.filter(isExercised).length);
    for (const { strike, bidVol, askVol } of quotes)
      expect([bidVol <= smile(strike), smile(strike) <= askVol]).toEqual([true, true]);
  });
});

describe("the commands", () => {
  const file = useFiles();

  test("fit an American chain's vol, and price it back to its quotes", () => {
    const options = optionsAt(0.06, 0.02, () => 0.25);
    const [read, stored] = [file("chain.json"), file("fit.json")];
    const flags = ["--exercise", "american", "--spot", String(SPOT)];
    expect(strikewave(["quotes", file("chain.csv", fileOf(options)), ...flags, "--out", read]).status).toBe(0);
    const fitted = strikewave(["calibrate", read, "--model", "black-scholes", "--backend", "cpu", "--out", stored]);
    expect(fitted.stderr).toMatch(/exercise +american/);
    const priced = strikewave(["price", read, "--model", stored, "--backend", "cpu", "--format", "json"]);
    expect(priced.stderr).toContain("americanPrice");
    const rows = JSON.parse(priced.stdout);
    expect(rows).toHaveLength(options.length);
    rows.forEach(({ americanPrice, price, bid }, i) => {
      expect(bid).toBe(options[i].bid);
      expect(americanPrice).toBeCloseTo(bid, 1);
      expect(price).toBeCloseTo(bid - options[i].premium, 1);
    });
  });
});
