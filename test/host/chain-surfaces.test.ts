import { describe, expect, test } from "vitest";
import { readChain } from "../../src/chains/read-chain.js";
import {
  codesOf,
  DATE,
  EXPIRIES,
  expectOptions,
  lines,
  listOf,
  OPTIONS,
  optionOf,
  pairsOf,
  refusalOf,
  SPOT,
  STRIKES,
} from "../support/chain-files.js";

const OUT_OF_THE_MONEY = OPTIONS.filter((o) => (o.right === "put") === o.strike < o.forward);
const smileOf = (terms) => STRIKES.map((strike) => optionOf(terms, strike, "call").vol);
const rateOf = ({ discount, maturity }) => -Math.log(discount) / maturity;
const expectSurface = (chain) => expectOptions(chain, ["impliedVol"], OUT_OF_THE_MONEY);
const matrixOf = (names, beside) => listOf(`${names},${STRIKES}`, (t, i) => `${beside(t, i)},${smileOf(t)}`, EXPIRIES);

describe("the cells beside a matrix", () => {
  test("give the quote date by its days, as columns or as rows", async () => {
    const text = matrixOf("Expiry,Days,Fwd,Rate", (t) => [t.expiry, t.days, t.forward, rateOf(t)]);
    const rows = text.trim().split("\n");
    const turned = rows[0].split(",").map((_, column) => String(rows.map((row) => row.split(",")[column])));
    for (const source of [text, lines(turned)]) {
      const chain = await readChain(source);
      expectSurface(chain);
      expect(chain.quoteDate).toBe(DATE);
    }
  });

  test("label its rows by their dates, and not by numbers or months", async () => {
    const text = matrixOf(",Expiry,Exp Date,Fwd,Rate", (t, i) => [i, "Jan-30", t.expiry, t.forward, rateOf(t)]);
    expectSurface(await readChain(text, { date: DATE }));
    const numbered = await readChain(lines(",Date,90,110", "0,2024-06-21,22,20"), { date: DATE, spot: 100 });
    expect(numbered.quotes.map(({ expiry }) => expiry)).toEqual(["2024-06-21", "2024-06-21"]);
  });

  test("may outnumber its vols, and tenors stand in for the quote date", async () => {
    const text = lines("Tenor,Expiry,Fwd,Rate,90%,110%", "3M,2024-08-03,101,0.02,22,20");
    const chain = await readChain(text, { spot: 100 });
    expect(chain.quoteDate).toBeNull();
    expect(chain.quotes[1]).toMatchObject({ strike: 110, maturity: 0.25, forward: 101, impliedVol: 0.2 });
  });

  test("tell quote dates and underlyings apart", async () => {
    const rows = [`${DATE},ABC,101,3M,22,20`, "2024-05-06,ABC,102,3M,24,23", "2024-05-06,XYZ,99,3M,34,33"];
    const text = lines("Date,Ticker,Spot,Tenor,90,110", rows);
    expect(await refusalOf(text)).toMatch(/2 underlyings.*--underlying/);
    expect(await refusalOf(text, { underlying: "ABC" })).toMatch(/2 quote dates.*--date/);
    const chain = await readChain(text, { underlying: "ABC", date: "2024-05-06" });
    expect([chain.spot, ...chain.quotes.map(({ impliedVol }) => impliedVol)]).toEqual([102, 0.24, 0.23]);
  });
});

describe("a matrix", () => {
  test("may have R's names, tenors in other languages, and a doubtful date that it does not need", async () => {
    const text = lines('"","X90","X110"', "6 mois,0.22,0.2", "2 ans,0.23,0.21");
    const chain = await readChain(text, { spot: 100, name: "vols_03052024.csv" });
    expect(chain.quotes.map(({ strike, maturity }) => `${strike} ${maturity}`)).toEqual([
      "90 0.5",
      "110 0.5",
      "90 2",
      "110 2",
    ]);
    expect(chain.quoteDate).toBeNull();
    expect(codesOf(chain)).not.toContain("inferred-date");
  });

  test("may have 0 in its corner, unless that only numbers its columns", async () => {
    const rows = ["0.25,0.3,0.25,0.2", "1.5,0.28,0.24,0.21"];
    const { quotes } = await readChain(lines("0,90,100,110", rows), { spot: 100 });
    expect(quotes.at(-1)).toMatchObject({ strike: 110, maturity: 1.5, impliedVol: 0.21 });
    expect(await refusalOf(lines("0,1,2,3", rows), { spot: 100 })).toMatch(/no option chain/);
  });

  test("of prices near the money is refused, but not one of steep vols", async () => {
    const prices = lines("Strike,3M,1Y", "95,7.5,13", "100,4.5,10", "105,2.5,8");
    expect(await refusalOf(prices, { spot: 100 })).toMatch(/prices, not vols.*--vol-unit/);
    expect((await readChain(prices, { spot: 100, volUnit: "percent" })).quotes[0].impliedVol).toBe(0.075);
    for (const rows of [
      ["95,95,40", "105,90,35"],
      ["80,40,25", "105,8,18"],
    ]) {
      expect((await readChain(lines("Strike,1W,5Y", rows), { spot: 100 })).quotes).toHaveLength(4);
    }
  });
});

describe("moneyness below 0", () => {
  const strikesOf = async (...rows) => (await readChain(lines(rows), { spot: 500 })).quotes.map(({ strike }) => strike);

  test.each(["k", "logm", "ln(K/S)"])("is a logarithm under the name %s", async (name) => {
    const expected = [-0.2, 0, 0.1].map((level) => expect.closeTo(500 * Math.exp(level), 9));
    expect(await strikesOf(`T,${name},iv`, "1,-0.2,0.3", "1,0,0.2", "1,0.1,0.19")).toEqual(expected);
    expect(await strikesOf(`${name},1Y`, "-0.2,0.3", "0,0.2", "0.1,0.19")).toEqual(expected);
  });

  test("is otherwise an offset, but a negative strike among others is dropped", async () => {
    expect(await strikesOf(",-0.2,0,0.1", "0.5,0.3,0.2,0.19")).toEqual([400, 500, 550]);
    expect(await strikesOf("T,K,iv", "1,-1,0.3", "1,500,0.2")).toEqual([500]);
  });
});

describe("a list", () => {
  test("may give its bids and asks as vols", async () => {
    const row = (o) => [o.expiry, o.maturity, o.strike, o.vol - 0.01, o.vol + 0.01, o.forward, rateOf(o), o.mid];
    const chain = await readChain(listOf("Expiry,Texp,Strike,Bid,Ask,Fwd,Rate,CallMid", row, OUT_OF_THE_MONEY));
    expectSurface(chain);
    expect(chain.quotes.some(({ bid, price }) => bid ?? price)).toBe(false);
  });

  test("of cheap options out of the money is not taken for vols", async () => {
    const text = lines("T,Strike,Bid,Ask,Fwd", "0.1,18,0.1,0.2,20", "0.1,20,0.7,0.8,20", "0.1,22,0.1,0.2,20");
    expect(await refusalOf(text)).toMatch(/which prices are calls/);
  });

  test.each([
    ["strike over forward", (o) => o.strike / o.forward],
    ["its logarithm", (o) => Math.log(o.strike / o.forward)],
  ])("takes its forwards from %s", async (_, moneyness) => {
    const row = (o) => [o.maturity, o.strike, moneyness(o), o.vol, rateOf(o)];
    expectSurface(await readChain(listOf("T,strike,moneyness,iv,rate", row, OUT_OF_THE_MONEY)));
  });

  test("may call its expiries dates", async () => {
    const text = listOf(
      "Date,Strike,IV,Fwd,Rate",
      (o) => [o.expiry, o.strike, o.vol, o.forward, rateOf(o)],
      OUT_OF_THE_MONEY,
    );
    expect(await refusalOf(text)).toMatch(/If its dates are the expiries.*--date/);
    expect(await refusalOf(text, { date: EXPIRIES[0].expiry })).toMatch(/no expiry/);
    expectSurface(await readChain(text, { date: DATE }));
  });

  test.each([360, 252])("may divide its days by %d", async (yearLength) => {
    const row = (o) => [o.expiry, o.days / yearLength, o.strike, o.right, o.bid, o.ask];
    expectOptions(await readChain(listOf("expiry,T,strike,type,bid,ask", row)));
  });

  test("may have initials for names, lined up by tabs", async () => {
    const row = (call, put) => [call.maturity, call.strike, call.bid, call.ask, put.bid, put.ask].join("\t");
    expectOptions(await readChain(pairsOf("T\t\tK\tCb\tCa\tPb\tPa", row)));
  });

  test("may have no name above its row numbers", async () => {
    const row = (o, index) => [index + 1, o.maturity, o.strike, o.right, o.bid, o.ask].join(" ");
    expectOptions(await readChain(listOf("T strike type bid ask", row)));
  });

  test("of a few options far from the money may be in coin", async () => {
    const options = OPTIONS.filter(({ strike, days }) => strike < 1200 && days < 100);
    const row = (o) => [o.maturity, o.strike, o.right, o.mid / o.forward / o.discount, SPOT, rateOf(o)];
    expectOptions(await readChain(listOf("T,strike,type,mark,spot_ref,rate", row, options)), ["price"], options);
  });
});
