import { describe, expect, test } from "vitest";
import writeWorkbook from "write-excel-file/universal";
import { readChain } from "../../src/chains/read-chain.js";
import {
  codesOf,
  DATE,
  EXPIRIES,
  expectOptions,
  lines,
  listOf,
  OPTIONS,
  PAIRS,
  PLAIN_HEADER,
  pairsOf,
  plainRow,
  refusalOf,
  SPOT,
  spelt,
  YIELD,
} from "../support/chain-files.js";
import { ofExpiry, ofRight, WITH_SPOT, WITHOUT_SPOT } from "../support/chain-layouts.js";

describe("a list", () => {
  test.each(Object.entries(WITH_SPOT))("with %s", async (_, text) => {
    const chain = await readChain(text);
    expectOptions(chain);
    expect(chain).toMatchObject({ spot: expect.closeTo(SPOT, 9), quoteDate: DATE });
    expect(chain.dropped).toEqual({});
  });

  test.each(Object.entries(WITHOUT_SPOT))("with no spot: %s", async (_, text) => {
    const chain = await readChain(text);
    expectOptions(chain);
    expect(chain.spot).toBeCloseTo(SPOT * Math.exp(-YIELD * EXPIRIES[0].maturity), 6);
    expect(chain.quoteDate).toBe(DATE);
    expect(chain.dropped).toEqual({});
    expect(codesOf(chain)).toContain("inferred-spot");
  });

  test.each(
    [
      (o) => `.XYZ${spelt(o.expiry, "YYMMDD")}${o.letter}${o.strike}`,
      (o) => `XYZ ${spelt(o.expiry, "YYMMDD")}${o.letter}${o.strike}000`,
      (o) => `XYZ_${spelt(o.expiry, "MMDDYY")}${o.letter}${o.strike}`,
      (o) => `XYZ|${spelt(o.expiry, "YYYYMMDD")}|${o.strike}.00${o.letter}`,
      (o) => `XYZ-${spelt(o.expiry, "DDMMMYY")}-${o.strike}-${o.letter}`,
      (o) => `XYZ-${spelt(o.expiry, "YYMMDD")}-${o.strike}-${o.letter}`,
      (o) => `XYZ US ${spelt(o.expiry, "MM/DD/YY")} ${o.letter}${o.strike} Index`,
      (o) => `XYZ ${spelt(o.expiry, "MMM DD YYYY")} $${o.strike}.00 ${o.right}`,
      (o) => `XYZ ${spelt(o.expiry, "DDMMMYY")} ${o.strike} ${o.letter}`,
    ].map((symbol) => [symbol(OPTIONS[0]), symbol]),
  )("with all terms in a symbol like %s", async (_, symbol) => {
    const chain = await readChain(
      listOf("name,bid,ask", (o) => `${symbol(o)},${o.bid},${o.ask}`),
      { date: DATE },
    );
    expectOptions(chain);
    expect(chain.underlying).toBe("XYZ");
  });

  test.each([
    ["T", "maturity"],
    ["days", "days"],
    ["maturity", "days"],
    ["Time to maturity (years)", "maturity"],
  ])("of prices with times under %s, in %s", async (name, key) => {
    const chain = await readChain(listOf(`${name},K,type,price`, (o) => `${o[key]},${o.strike},${o.letter},${o.mid}`));
    expectOptions(chain, ["price"]);
    expect(chain.quoteDate).toBeNull();
  });

  test("of settlements leaves out futures and other underlyings", async () => {
    const row = (name, o) =>
      `OPTIDX,${name},${spelt(o.expiry, "DD-MMM-YYYY")},${o.strike},${o.letter}E,7,${o.mid},03-MAY-2024,`;
    const text = lines(
      [
        "INSTRUMENT,SYMBOL,EXPIRY_DT,STRIKE_PR,OPTION_TYP,CLOSE,SETTLE_PR,TIMESTAMP,",
        "FUTIDX,XYZ,21-Jun-2024,0,XX,1255,1256,03-MAY-2024,",
      ],
      ["ABC", "XYZ"].flatMap((name) => OPTIONS.map((o) => row(name, o))),
    );
    expect(await refusalOf(text)).toMatch(/2 underlyings \("ABC", "XYZ"\).*--underlying/);
    const chain = await readChain(text, { underlying: "xyz" });
    expectOptions(chain, ["price"]);
    expect(chain.dropped).toEqual({ "not an option": 1, "other underlying": OPTIONS.length });
  });

  test.each([
    ["decimals", (vol) => vol],
    ["percents", (vol) => vol * 100],
    ["percent signs", (vol) => `${vol * 100}%`],
  ])("has vols in %s, and failures among them", async (_, written) => {
    const text = listOf(
      `${PLAIN_HEADER},Vol,IV`,
      (o, index) => `${plainRow(o)},5,${[0, 0.00001, "-"][index] ?? written(o.vol)}`,
    );
    const vols = (await readChain(text)).quotes.map(({ impliedVol }) => impliedVol);
    expect(vols).toEqual(OPTIONS.map(({ vol }, index) => (index < 3 ? undefined : expect.closeTo(vol, 12))));
  });

  test("takes its expiry from the file's name", async () => {
    const pairs = ofExpiry("2024-06-21");
    const text = pairsOf(
      ["CALLS,,PUTS", ",BID,ASK,STRIKE,BID,ASK,"],
      (c, p) => `,${c.bid},${c.ask},${c.strike},${p.bid},${p.ask},`,
      pairs,
    );
    const name = "2020-01-01/chain-XYZ-21-Jun-2024.csv";
    expectOptions(await readChain(new File([text], name), { date: DATE }), ["bid"], pairs.flat());
    expectOptions(await readChain(text, { name: `xyz-${DATE}.csv`, expiry: "2024-06-21" }), ["bid"], pairs.flat());
    expect(await refusalOf(text, { name })).toMatch(/no quote date.*--date/);
    expect(await refusalOf(text, { date: DATE })).toMatch(/no expiry.*--expiry/);
  });
});

describe("a workbook", () => {
  const sheetOf = (sheet, options) => ({
    sheet,
    dateFormat: "dd/mm/yyyy",
    data: [
      ["Made up"],
      [],
      ["Date", "Expiry", "Strike", "Bid", "Ask"],
      ...options.map((o) => [new Date(DATE), new Date(o.expiry), o.strike, o.bid, o.ask]),
    ],
  });
  const notes = { sheet: "Notes", data: [["Nothing here"]] };

  test("may share a chain out among its sheets", async () => {
    const sheets = [notes, sheetOf("Calls", ofRight("call")), sheetOf("Puts", ofRight("put"))];
    expectOptions(await readChain(await writeWorkbook(sheets).toBlob()));
  });

  test("with a chain on each sheet needs one picked", async () => {
    const sheets = [sheetOf("Old", ofRight("call")), sheetOf("New", ofRight("call").slice(1))];
    const bytes = await (await writeWorkbook(sheets).toBlob()).arrayBuffer();
    expect(await refusalOf(bytes)).toMatch(/"Old", "New".*--sheet/);
    expect((await readChain(bytes, { sheet: "new", spot: SPOT })).quotes).toHaveLength(PAIRS.length - 1);
    expect(await refusalOf(bytes.slice(0, 900))).toMatch(/no readable xlsx/);
  });
});
