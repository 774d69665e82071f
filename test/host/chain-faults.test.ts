import { describe, expect, test } from "vitest";
import { readChain } from "../../src/chains/read-chain.js";
import {
  codesOf,
  DATE,
  expectOptions,
  IN_CENTS,
  lines,
  listOf,
  OPTIONS,
  PLAIN,
  PLAIN_HEADER,
  plainRow,
  refusalOf,
} from "../support/chain-files.js";

const bytesOf = (text) => new TextEncoder().encode(text);

describe("rows", () => {
  test("that are bad cost only themselves, and are counted", async () => {
    const bad = [
      `${DATE},2024-06-21,soon,call,1,2`,
      `${DATE},2024-13-45,1200,call,1,2`,
      `${DATE},2024-06-21,1210,straddle,1,2`,
      `${DATE},2024-06-21,1220,call,1.2.3,2`,
      `${DATE},2024-06-21,1,230,call,1,2`,
      `${DATE},${DATE},1200,call,1,2`,
      plainRow({ ...OPTIONS[0], bid: 0 }),
    ];
    const chain = await readChain(lines(PLAIN_HEADER, bad, OPTIONS.map(plainRow)));
    expectOptions(chain);
    expect(chain.dropped).toEqual({
      "unreadable strike": 1,
      "unreadable expiry": 1,
      "unreadable right": 1,
      "unreadable price": 1,
      "wrong number of cells": 1,
      expired: 1,
      duplicate: 1,
    });
  });

  test("with a one-sided, crossed or no market are kept", async () => {
    const markets = ["0,2", "3,2", "-,N/A"].map((market, index) => `${DATE},2025-06-20,${2001 + index},call,${market}`);
    const { quotes } = await readChain(PLAIN + lines(markets));
    expect(quotes.slice(-3).map(({ bid, ask }) => [bid, ask])).toEqual([
      [undefined, 2],
      [3, 2],
      [undefined, undefined],
    ]);
    expect(Object.keys(quotes.at(-1))).toEqual(["right", "strike", "maturity", "forward", "discount", "expiry"]);
  });

  test("have no mid without a bid, and may mark a price with a letter", async () => {
    const text = lines("T,K,type,bid,ask,mid", "0.5,100,C,0.00A,2,1", "0.5,110,C,1B,2A,1.5");
    const { quotes } = await readChain(text, { spot: 100 });
    expect(quotes.map(({ bid, price }) => [bid, price])).toEqual([
      [undefined, undefined],
      [1, 1.5],
    ]);
  });

  test("of a matrix with a bad label are counted", async () => {
    const text = lines("Strike,3M,1Y", "90,0.2,0.2", "1OO,0.2,0.2", "110,0.2,0.2", "Average,0.2,0.2");
    expect((await readChain(text, { spot: 95 })).dropped).toEqual({ "unreadable strike": 2 });
  });

  test("carry any name as it is", async () => {
    const chain = await readChain(listOf(`${PLAIN_HEADER},root,constructor`, (o) => `${plainRow(o)},__proto__,1`));
    expect(chain.quotes[0].root).toBe("__proto__");
  });
});

describe("dates", () => {
  const twoDays = PLAIN + lines(OPTIONS.map((o) => plainRow(o).replace(DATE, "2024-05-06")));
  const vols = (...expiries) =>
    lines(
      "date,expiry,strike,iv,spot",
      expiries.map((expiry) => `01/02/2024,${expiry},100,0.2,100`),
    );

  test("pick among several, and override a single one", async () => {
    expect(await refusalOf(twoDays)).toMatch(/2 quote dates, from 2024-05-03 to 2024-05-06.*--date/);
    expect(await refusalOf(twoDays, { date: "2024-05-04" })).toMatch(/not among/);
    const chain = await readChain(twoDays, { date: DATE, expiry: "2024-09-20" });
    expectOptions(chain, ["bid"], OPTIONS.slice(14, 28));
    expect(chain.dropped).toEqual({ "other quote date": 42, "other expiry": 28 });
    const moved = await readChain(PLAIN, { date: "2024-05-02" });
    expect(moved.quotes[0].maturity).toBe(50 / 365);
    expect(codesOf(moved)).toContain("overridden");
  });

  test("whose order nothing shows need the flag", async () => {
    expect(await refusalOf(vols("03/04/2024"))).toMatch(/"0\d\/0\d\/2024".*--date-order/);
    expect((await readChain(vols("03/04/2024"), { dateOrder: "dmy" })).quotes[0].expiry).toBe("2024-04-03");
    expect((await readChain(vols("03/04/2024"), { dateOrder: "mdy" })).quotes[0].expiry).toBe("2024-03-04");
  });

  test("take their order from other evidence", async () => {
    expect((await readChain(vols("05/04/2024", "03/05/2024", "07/06/2024"))).quoteDate).toBe("2024-02-01");
    expect((await readChain(vols("03/04/2024"), { name: "vols-2024-02-01.csv" })).quoteDate).toBe("2024-02-01");
    expect((await readChain(vols("03/01/2024"))).quoteDate).toBe("2024-01-02");
  });
});

describe("a file is refused in one line", () => {
  test.each([
    ["empty", " \n\n", /^quotes.csv: it is empty/],
    ["binary", Uint8Array.from({ length: 999 }, (_, i) => (i * i * 31 + 7) % 256), /binary/],
    ["a web page", "<!DOCTYPE html><html><body>Sign in</body></html>", /web page/],
    ["an old workbook", Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1), /old .xls/],
    ["a broken zip", bytesOf("PK\x03\x04 and no more"), /zip/],
    ["prose", "Dear all,\nno quotes today.\n", /no option chain/],
    ["a history", "Date,Open,Close\n2024-05-02,1,2\n2024-05-03,2,3\n", /no option chain/],
    ["a header alone", PLAIN_HEADER, /no rows/],
    [
      "a book",
      "id,model,sigma,spot,rate,contract,right,strike,maturity\na,black-scholes,0.2,100,0,european,put,90,1\n",
      /book of trades/,
    ],
    ["cut in a row", PLAIN.slice(0, PLAIN.lastIndexOf(",put")), /cut off in the middle of line 43/],
    ["cut in its first cell", `${PLAIN}2024-0`, /cut off in the middle of line 44/],
    ["cut in its last cell", IN_CENTS.slice(0, -2), /cut off in the middle of line 43/],
    ["cut in a quoted cell", `${PLAIN}${DATE},2024-06-21,"1,2`, /cut off/],
    ["cut in a percent", listOf(`${PLAIN_HEADER},HV`, (o) => `${plainRow(o)},13.72%`).slice(0, -3), /cut off/],
    ["a cut matrix", "Strike,1M,3M,1Y\n90,0.2,0.2,0.2\n100,0.2,0.", /cut off/],
    ["expired", PLAIN.replaceAll(DATE, "2030-01-01"), /none of its options is live/],
    ["a path", "data/quotes.csv", /looks like a path/],
    ["no file", 42, /text, its bytes or a Blob/],
  ])("when it is %s", async (_, source, message) => {
    expect(await refusalOf(source)).toMatch(message);
  });

  test.each([
    [{ spto: 1 }, /Did you mean spot/],
    [{ spot: -1 }, /options.spot must be/],
    [{ date: "01/02/2024" }, /--date must be a date/],
    [{ market: { rate: "5%" } }, /market.rate must be/],
    [{ expiry: "2024-07-19" }, /no expiry 2024-07-19/],
  ])("for the options %j", async (options, message) => {
    expect(await refusalOf(PLAIN, options)).toMatch(message);
  });
});

test("a last cell that may be cut gets a warning", async () => {
  const text = "Strike,3M,1Y\n90,0.221,0.231\n100,0.201,0.21";
  expect(codesOf(await readChain(text, { spot: 95 }))).toContain("may-be-truncated");
  expect(codesOf(await readChain(`${text}\n`, { spot: 95 }))).not.toContain("may-be-truncated");
});
