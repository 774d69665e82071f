import { describe, expect, test } from "vitest";
import { selectQuotes } from "../../src/calibration/chain/selection.js";
import { chainMarketIn } from "../../src/calibration/stored-fit.js";
import { readChain } from "../../src/chains/read-chain.js";
import { accrued } from "../../src/market/curve.js";
import { createPricer } from "../../src/pricer.js";
import { finiteDifferencePrice } from "../support/cash-references.js";
import { codesOf, DATE, lines, listOf, PLAIN_HEADER, plainRow } from "../support/chain-files.js";
import { strikewave, useFiles } from "../support/command.js";

const [SPOT, RATE, VOL] = [100, 0.05, 0.25];
const yearsTo = (date) => (Date.parse(date) - Date.parse(DATE)) / 86_400_000 / 365;
const DATED = ["2024-06-14", "2024-09-13", "2024-12-13"].map((date) => ({ date, amount: 2 }));
const TIMED = DATED.map(({ date, amount }) => ({ time: yearsTo(date), amount }));
const EXPIRIES = ["2024-06-07", "2024-06-21", "2024-10-18"];

function forwardAt(maturity, dividendYield = 0) {
  const carry = (time) => Math.exp((RATE - dividendYield) * (maturity - time));
  return TIMED.reduce((sum, { time, amount }) => sum - (time <= maturity ? amount * carry(time) : 0), SPOT * carry(0));
}

function optionsAt(dividendYield, expiries) {
  return expiries.flatMap((expiry) =>
    [90, 94, 97, 100, 103, 106].flatMap((strike) =>
      ["call", "put"].map((right) => {
        const maturity = yearsTo(expiry);
        const drops = TIMED.filter(({ time }) => time <= maturity);
        const terms = { isCall: right === "call", spot: SPOT, strike, maturity, rate: RATE, dividendYield, drops };
        const [bid, european] = [true, false].map((isAmerican) =>
          finiteDifferencePrice({ ...terms, isAmerican }, VOL, 0.25, 8),
        );
        return { expiry, right, strike, forward: forwardAt(maturity, dividendYield), bid, ask: bid, european };
      }),
    ),
  );
}

const OPTIONS = optionsAt(0, EXPIRIES);
const fileOf = (options) => listOf(PLAIN_HEADER, plainRow, options);
const FILE = fileOf(OPTIONS);
const american = (market, file = FILE) => readChain(file, { exercise: "american", market });
const worst = (items, missOf) => Math.max(...items.map((item, i) => Math.abs(missOf(item, i))));

function missesOf(chain, options = OPTIONS) {
  return {
    forward: worst(chain.quotes, ({ forward }, i) => forward - options[i].forward),
    rate: worst(chain.quotes, ({ discount, maturity }) => Math.log(discount) / maturity + RATE),
    premium: worst(chain.quotes, ({ exercisePremium }, i) => exercisePremium - options[i].bid + options[i].european),
    vol: worst(selectQuotes(chain, { rights: "both" }).quotes, ({ marketVol }) => marketVol - VOL),
  };
}

function expectRight(chain, options = OPTIONS) {
  const { forward, rate, premium, vol } = missesOf(chain, options);
  expect(forward).toBeLessThan(2e-3);
  expect(rate).toBeLessThan(1e-3);
  expect(premium).toBeLessThan(5e-3);
  expect(vol).toBeLessThan(5e-4);
}

describe("an American chain with cash dividends", () => {
  test("gives back its forwards, premiums and vols where they are listed", async () => {
    const chain = await american({ spot: SPOT, dividends: DATED });
    expectRight(chain);
    expect(chain.dividends).toEqual(TIMED);
    expect(chain.warnings).toEqual([{ code: "american", message: expect.stringContaining("cash dividends") }]);
    expect(await american({ spot: SPOT, dividends: TIMED.toReversed() })).toEqual(chain);
  });

  test("does not where they are not", async () => {
    const chain = await american({ spot: SPOT, rate: RATE });
    const { forward, vol } = missesOf(chain);
    expect(forward).toBeGreaterThan(0.2);
    expect(vol).toBeGreaterThan(0.02);
  });

  test("takes for a yield only what they leave of the forward", async () => {
    const options = optionsAt(0.03, EXPIRIES.slice(2));
    expectRight(await american({ spot: SPOT, dividends: DATED }, fileOf(options)), options);
  });

  test("needs no spot", async () => {
    const chain = await american({ dividends: DATED });
    expect(chain.spot).toBeCloseTo(SPOT, 2);
    expectRight(chain);
  });

  test("is as with none where they are 0 or paid, and has the same quotes where they come later", async () => {
    const none = await american({ spot: SPOT });
    const idle = [
      { time: 0.1, amount: 0 },
      { date: "2024-03-15", amount: 2 },
    ];
    expect(await american({ spot: SPOT, dividends: idle })).toEqual(none);
    expect((await american({ spot: SPOT, dividends: DATED.slice(2) })).quotes).toEqual(none.quotes);
  });
});

describe("a chain's dividends", () => {
  const EUROPEANS = OPTIONS.map((option) => ({ ...option, bid: option.european, ask: option.european }));
  const vols = (header = "", row = "") =>
    lines(
      `date,expiry,strike,iv${header}`,
      EXPIRIES.map((expiry) => `${DATE},${expiry},100,0.25${row}`),
    );
  const read = (dividends, options = {}, file = vols()) =>
    readChain(file, { spot: SPOT, rate: RATE, market: { dividends }, ...options });

  test("give the forwards that parity cannot, beside a yield that is given but not the file's own", async () => {
    for (const [dividendYield, file] of [
      [undefined, vols()],
      [0.02, vols()],
      [undefined, vols(",dividend_yield", ",0.08")],
    ]) {
      const chain = await read(DATED, { dividendYield }, file);
      expect(worst(chain.quotes, ({ forward, maturity }) => forward - forwardAt(maturity, dividendYield))).toBeLessThan(
        1e-10,
      );
      expect(codesOf(chain)).toEqual([]);
    }
  });

  test("shape the forward of an expiry with no pairs, and the spot", async () => {
    const thinned = EUROPEANS.filter(({ expiry, right }) => expiry !== EXPIRIES[1] || right === "call");
    const chain = await readChain(fileOf(thinned), { market: { dividends: DATED } });
    expect(worst(chain.quotes, ({ forward }, i) => forward - thinned[i].forward)).toBeLessThan(2e-3);
    const late = await readChain(fileOf(EUROPEANS.slice(24)), { market: { dividends: DATED } });
    expect(late.spot).toBeCloseTo(SPOT, 2);
  });

  test("fall within an expiry of their own date, whatever the hours", async () => {
    const file = lines("date,expiry,strike,iv", "2024-05-03 16:00,2024-06-14 09:30,100,0.25");
    const { quotes, dividends } = await read(DATED, {}, file);
    expect(dividends[0].time).toBe(quotes[0].maturity);
    expect(quotes[0].forward).toBeLessThan(99);
  });

  test("are remarked on where they are today's, or more than the forwards show", async () => {
    expect(codesOf(await read([{ date: DATE, amount: 1 }, ...DATED]))).toEqual(["past-dividend"]);
    const dividends = DATED.map(({ date }) => ({ date, amount: 20 }));
    expect(codesOf(await read(dividends, {}, fileOf(EUROPEANS)))).toEqual(["dividend-mismatch"]);
  });

  test("take the order of day and month from each other, or from the option", async () => {
    const dated = (...dates) => dates.map((date) => ({ date, amount: 1 }));
    expect((await read(dated("07/06/2024", "13/09/2024"))).dividends[0].time).toBe(yearsTo("2024-06-07"));
    expect((await read(dated("07/06/2024"), { dateOrder: "mdy" })).dividends[0].time).toBe(yearsTo("2024-07-06"));
  });

  test.for([
    [[{ date: "07/06/2024", amount: 1 }], /"07\/06\/2024", which may have its day or its month first/],
    [[{ date: "soon", amount: 1 }], /dividends\[0\].date must be a date/],
    [[{ date: "2024-06-14", time: 0.1, amount: 1 }], /a time or a date, and not both/],
    [[{ date: "2024-06-14", amount: "1" }], /dividends\[0\].amount must be a number/],
    [{ "2024-06-14": 1 }, /market.dividends must be a list/],
    [[{ time: 0.01, amount: 200 }], /no expiry has a forward.*the dividends/],
    [DATED, /needs today's date.*--date/, lines("tenor,strike,iv", "3M,100,0.25")],
    [
      DATED,
      /"03\/05\/2024" may have its day or its month first/,
      lines("As of 03/05/2024", "tenor,strike,iv", "3M,100,0.25"),
    ],
  ])("are refused as %j", async ([dividends, message, file]) => {
    await expect(read(dividends, {}, file)).rejects.toMatchObject({
      code: "invalid",
      message: expect.stringMatching(message),
    });
  });
});

describe("a fit to such a chain", () => {
  const file = useFiles();

  test("finds its vol and prices it back, from the command line", async () => {
    const [read, stored, chain] = [file("chain.json"), file("fit.json"), file("chain.csv", FILE)];
    const market = file("market.json", { spot: SPOT, dividends: DATED });
    expect(strikewave(["quotes", chain, "--exercise", "american", "--market", market, "--out", read]).status).toBe(0);
    const fitted = strikewave(["calibrate", read, "--model", "black-scholes", "--backend", "cpu", "--out", stored]);
    expect(fitted.stderr).toMatch(/cash dividends +3/);
    const flags = ["--exercise", "american", "--market", stored, "--backend", "cpu", "--format", "json"];
    const rows = JSON.parse(strikewave(["price", chain, "--model", stored, ...flags]).stdout);
    expect(rows).toHaveLength(OPTIONS.length);
    expect(worst(rows, ({ americanPrice, bid }) => americanPrice - bid)).toBeLessThan(5e-3);
  });

  test("has a market that Heston takes, and one with the dividends, of the same forwards", async () => {
    const [pricer, chain] = [await createPricer({ backend: "cpu" }), await american({ spot: SPOT, dividends: DATED })];
    const fit = await pricer.calibrate({ model: "black-scholes", chain });
    expect(fit.model.sigma).toBeCloseTo(VOL, 3);
    expect(codesOf(fit)).toContain("cash-dividends");
    const model = { type: "heston", v0: 0.06, kappa: 2, theta: 0.06, xi: 0.5, rho: -0.5 };
    for (const { maturity, forward, discount } of fit.expiries) {
      const contract = { type: "european", right: "call", strike: 1e-6, maturity };
      const [{ price }] = await pricer.price([{ model, market: fit.market, contract }]);
      expect(price).toBeCloseTo(forward * discount, 3);
      const { spot, rate, dividendYield, dividends } = fit.cashMarket;
      const carry = (time) => Math.exp(accrued(rate, time) - accrued(dividendYield, time));
      const paid = dividends.reduce((sum, { time, amount }) => sum + (time <= maturity ? amount / carry(time) : 0), 0);
      expect((spot - paid) * carry(maturity)).toBeCloseTo(forward, 9);
    }
    expect(chainMarketIn(fit).dividends).toEqual(DATED);
    await pricer.dispose();
  });
});
