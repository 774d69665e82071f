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
  PLAIN,
  PLAIN_HEADER,
  pairsOf,
  plainRow,
  refusalOf,
  SPOT,
  spelt,
  YIELD,
} from "../support/chain-files.js";

const ofExpiry = (expiry) => PAIRS.filter(([call]) => call.expiry === expiry);
const ofRight = (wanted) => OPTIONS.filter(({ right }) => right === wanted);
const epoch = (date, time = "00:00") => Date.parse(`${date}T${time}:00Z`);
const monthLetter = (o) => String.fromCharCode(64 + Number(o.expiry.slice(5, 7)) + (o.right === "put" ? 12 : 0));
const oldSymbol = (o) =>
  `${spelt(o.expiry, "YY MMM")} ${o.strike}.00 (XYZ${spelt(o.expiry, "YYDD")}${monthLetter(o)}${o.strike}-E)`;
const comma = (number) => String(number).replace(".", ",");

const WITH_SPOT = {
  "two snapshots in a row": listOf(
    "underlying_symbol,quote_date,root,expiration,strike,option_type,close,bid_size_1545,bid_1545,ask_1545,active_underlying_price_1545,bid_eod,ask_eod",
    (o) => `^XYZ,${DATE},XYZ,${o.expiry},${o.strike}.000,${o.right[0]},0.00,15,${o.bid},${o.ask},${SPOT},1,2`,
  ),
  "bracketed prefixes": pairsOf(
    "[QUOTE_UNIXTIME], [QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], [DTE], [C_SIZE], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK]",
    (c, p) =>
      `${epoch(DATE, "20:00") / 1000}, ${DATE}, ${SPOT}, ${c.expiry}, ${c.days}, 1 x 2, ${c.bid}, ${c.ask}, ${c.strike}, ${p.bid}, ${p.ask}`,
  ),
  "camel-case prefixes": pairsOf(
    "ticker,cOpra,pOpra,stkPx,expirDate,yte,strike,cVolu,cBidPx,cAskPx,pBidPx,pAskPx,iRate,divRate,trade_date",
    (c, p) =>
      `XYZ,${c.occ},${p.occ},${SPOT},${spelt(c.expiry, "MM/DD/YYYY")},${c.maturity.toFixed(5)},${c.strike},3,${c.bid},${c.ask},${p.bid},${p.ask},0.02,0,5/3/2024`,
  ),
  "codes that differ for each contract": listOf(
    "UnderlyingSymbol,UnderlyingPrice,OptionRoot,Type,Expiration,DataDate,Strike,Bid,Ask",
    (o, index) =>
      `XYZ,${SPOT},Q${index.toString(26)}X,${o.right},${spelt(o.expiry, "DD/MM/YYYY")},03/05/2024,${o.strike},${o.bid},${o.ask}`,
  ),
  "flattened JSON": listOf(
    "details.contract_type,details.expiration_date,details.strike_price,details.ticker,last_quote.ask,last_quote.bid,last_quote.last_updated,underlying_asset.price,underlying_asset.ticker",
    (o) => `${o.right},${o.expiry},${o.strike},O:${o.occ},${o.ask},${o.bid},${epoch(DATE, "19:59")}000000,${SPOT},XYZ`,
  ),
  "a ticker line and old symbols": pairsOf(
    [
      `XYZ (XYZ 500 INDEX),${SPOT}.00,+7.24,`,
      "May 03 2024 @ 14:03 ET,",
      "Calls,Last Sale,Bid,Ask,Vol,Puts,Last Sale,Bid,Ask,Vol,",
    ],
    (c, p) => `${oldSymbol(c)},0.0,${c.bid},${c.ask},12,${oldSymbol(p)},0.0,${p.bid},${p.ask},3,`,
  ),
  "labelled titles and repeated names": pairsOf(
    [
      "",
      `XYZ 500 Index,Last: ${SPOT},Change: -1.5`,
      '"Date: May 3, 2024, 8:47 PM EDT",Bid: 1249',
      "Expiration Date,Calls,Bid,Ask,Strike,Puts,Bid,Ask",
    ],
    (c, p) => `Fri ${spelt(c.expiry, "MMM DD YYYY")},${c.occ},${c.bid},${c.ask},${c.strike},${p.occ},${p.bid},${p.ask}`,
  ),
  "a header for each expiry": lines(
    [
      "Stock quote and option quote for XYZ on 5/3/24 10:02:20",
      "",
      "UNDERLYING",
      "LAST,LX,BID,ASK",
      `${SPOT},Q,1249,1251`,
    ],
    EXPIRIES.flatMap(({ expiry, days }) => [
      "",
      `${spelt(expiry, "DD MMM YY")}  (${days})  100`,
      ",,Volume,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,Volume,,",
      ...ofExpiry(expiry).map(
        ([c, p]) =>
          `,,<empty>,${c.bid},C,${c.ask},P,${spelt(expiry, "DD MMM YY")},${c.strike},${p.bid},C,${p.ask},Z,4,,`,
      ),
    ]),
  ),
  "German, with semicolons and decimal commas": listOf(
    [`Spot;1.250,00`, "Datum;Verfall;Basispreis;Typ;Geld;Brief"],
    (o) =>
      `03.05.2024;${spelt(o.expiry, "DD.MM.YYYY")};1.${o.strike - 1000};${o.letter};${comma(o.bid)};${comma(o.ask)}`,
  ),
  "a price that is the same in every row": listOf(`${PLAIN_HEADER},price`, (o) => `${plainRow(o)},${SPOT}`),
  "moneyness beside the strike": listOf(
    `${PLAIN_HEADER},Moneyness`,
    (o) => `${plainRow(o)},${((o.right === "call" ? 100 : -100) * (SPOT - o.strike)) / SPOT}%`,
  ),
};

const WITHOUT_SPOT = {
  plain: PLAIN,
  "spaces between cells": PLAIN.replaceAll(",", "   "),
  "strikes times 1000": listOf(
    "date,exdate,cp_flag,strike_price,best_bid,best_offer",
    (o) => `20240503,${spelt(o.expiry, "YYYYMMDD")},${o.letter},${o.strike}000,${o.bid},${o.ask}`,
  ),
  "last trades of many days": listOf(
    "contractSymbol,lastTradeDate,strike,lastPrice,bid,ask",
    (o, index) => `${o.occ},2024-05-0${1 + (index % 3)} 15:10:00+00:00,${o.strike},${index + 1},${o.bid},${o.ask}`,
  ),
  "last trades named as dates": listOf(
    "symbol,type,bid,ask,underlying,strike,trade_date,expiration_date,option_type",
    (o, index) =>
      `${o.occ},option,${o.bid},${o.ask},XYZ,${o.strike},${epoch(`2024-05-0${1 + (index % 3)}`, "15:00")},${o.expiry},${o.right}`,
  ),
  "levels of a book": listOf(
    "ts_event,side,bid_px_00,ask_px_00,bid_sz_00,bid_px_01,ask_px_01,symbol",
    (o) => `${DATE}T19:59:00.000000000Z,N,${o.bid},${o.ask},5,0.5,999,${o.occ.replace("XYZ", "XYZ   ")}`,
  ),
  "puts on the left, unnamed": pairsOf(
    "Date,Expiry,Bid,Ask,Strike,Bid.1,Ask.1",
    (c, p) => `${DATE},${c.expiry},${p.bid},${p.ask},${c.strike},${c.bid},${c.ask}`,
  ),
  "a type on each side": pairsOf(
    "Date,Expiry,Type,Bid,Ask,Strike,Type,Bid,Ask",
    (c, p) => `${DATE},${c.expiry},Call,${c.bid},${c.ask},"1,${c.strike - 1000}.00",Put,${p.bid},${p.ask}`,
  ),
  "two header rows": pairsOf(
    ["Date,Expiry,Strike,Call,,Put,", ",,,Bid,Ask,Bid,Ask"],
    (c, p) => `${DATE},${c.expiry},${c.strike},${c.bid},${c.ask},${p.bid},${p.ask}`,
  ),
  "rights under the names": pairsOf(
    [",,,bid,bid,ask,ask", "date,expiry,strike,C,P,C,P"],
    (c, p) => `${DATE},${c.expiry},${c.strike},${c.bid},${p.bid},${c.ask},${p.ask}`,
  ),
  "suffixes and tabs": pairsOf(
    "AS OF\tMATURITY\tBID (PUTS)\tASK (PUTS)\tSTRIKE ($)\tBID (CALLS)\tASK (CALLS)",
    (c, p) => `45415\t${45415 + c.days}\t$${p.bid}\t$${p.ask}\t${c.strike}\t$${c.bid}\t$${c.ask}`,
  ),
  "expiries as titles, with no year in the rows": lines(
    [`As of ${DATE}`, "Exp. Date,Bid,Ask,Strike,Bid,Ask"],
    EXPIRIES.flatMap(({ expiry }) => [
      `"${spelt(expiry, "MMM DD, YYYY")}",,,,,`,
      ...ofExpiry(expiry).map(([c, p]) => `${spelt(expiry, "MMM DD")},${c.bid},${c.ask},${c.strike},${p.bid},${p.ask}`),
    ]),
  ),
  "tickers under titles that count the days": lines(
    ["Calls,,,,Puts,,,", "Strike,Ticker,Bid,Ask,Strike,Ticker,Bid,Ask"],
    EXPIRIES.flatMap(({ expiry, days }) => [
      `${spelt(expiry, "DD-MMM-YY")} (${days}d); CSize 100; R 4.26,,,,,,,`,
      ...ofExpiry(expiry).map((pair) =>
        pair.map((o) => `${o.strike},XYZ ${spelt(expiry, "MM/DD/YY")} ${o.letter}${o.strike},${o.bid},${o.ask}`).join(),
      ),
    ]),
  ),
  "calls, then puts in other columns": lines(
    ["Calls", "date,expiry,strike,bid,ask"],
    ofRight("call").map((o) => `${DATE},${o.expiry},${o.strike},${o.bid},${o.ask}`),
    ["Puts", "ask,bid,strike,expiry,date"],
    ofRight("put").map((o) => `${o.ask},${o.bid},${o.strike},${o.expiry},${DATE}`),
  ),
  "merged cells for the expiry": listOf(PLAIN_HEADER, (o, index) =>
    plainRow({ ...o, expiry: o.expiry === OPTIONS[index - 1]?.expiry ? "" : o.expiry }),
  ),
  "contract months": listOf(PLAIN_HEADER.replace("expiry", "Contract Month"), (o) =>
    plainRow({ ...o, expiry: spelt(o.expiry, "MMM YY") }),
  ),
  "days to expiry beside the expiry": listOf(
    "expiry,dte,strike,is_call,bid,ask",
    (o) => `${o.expiry},${o.days},${o.strike},${o.right === "call"},${o.bid},${o.ask}`,
  ),
  "a footer": `${listOf("expiry,strike,type,bid,ask,DTE", (o) => `${plainRow(o).slice(11)},${o.days + 1}`)}"Downloaded as of 05-03-2024 11:38pm CDT"`,
  "totals and comments": `# made up\n${PLAIN}Total,,52500,,10,20\nSource: nobody`,
};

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

describe("a matrix", () => {
  const market = { spot: 200, rate: 0.04, dividendYield: 0.01 };
  const [STRIKES, YEARS] = [
    [160, 200, 240],
    [0.25, 1],
  ];
  const volAt = (strike, years) => 0.5 - strike / 1000 + years / 100;
  const matrix = (corner, strikes, tenors, scale = 1) => [
    [corner, ...tenors],
    ...STRIKES.map((strike, row) => [strikes[row], ...YEARS.map((years) => volAt(strike, years) * scale)]),
  ];
  const turned = (rows) => rows[0].map((_, column) => rows.map((cells) => cells[column]));
  const expected = YEARS.flatMap((maturity) =>
    STRIKES.map((strike) => ({
      right: strike < 240 ? "put" : "call",
      strike,
      maturity,
      forward: expect.closeTo(200 * Math.exp(0.03 * maturity), 9),
      discount: expect.closeTo(Math.exp(-0.04 * maturity), 12),
      expiry: expect.any(String),
      impliedVol: expect.closeTo(volAt(strike, maturity), 12),
    })),
  );

  test.each([
    ["strikes and tenors", matrix("Strike", STRIKES, ["3M", "1Y"])],
    ["bare numbers", matrix("", STRIKES, YEARS, 100)],
    ["a date in the corner", matrix(DATE, ["80%", "100%", "120%"], ["0Y3M", "1Y"])],
    ["months", matrix("Months", STRIKES, [3, 12])],
    ["percents of the spot", matrix("", ["80%", "ATM", "120%"], ["3 months", "12 months"], 100)],
    ["shares of the spot", matrix("", [0.8, 1, 1.2], ["3m", "1y"])],
    ["percents with no sign", matrix("", [80, 100, 120], ["3M", "365D"])],
    ["offsets", matrix("", ["-20%", "ATM", "+20%"], YEARS)],
    ["named labels", matrix("", ["K=160", "K=200", "K=240"], ["T=0.25", "T=1"])],
  ])("of %s reads either way round", async (_, rows) => {
    for (const table of [rows, turned(rows)]) {
      expect((await readChain(lines(table.map(String)), { market })).quotes).toEqual(expected);
    }
  });

  test("may be a list, or state its market in titles", async () => {
    const cells = YEARS.flatMap((years) => STRIKES.map((strike) => [strike, years, volAt(strike, years)]));
    expect((await readChain(lines("strike,maturity,iv", cells.map(String)), market)).quotes).toEqual(expected);
    const relative = cells.map(([strike, ...rest]) => String([strike / 200, ...rest]));
    expect((await readChain(lines("moneyness,tenor,vol", relative), market)).quotes).toEqual(expected);
    const titled = lines("Spot: 200", "Rate,4%,Dividend yield,0.01", matrix("K", STRIKES, YEARS).map(String));
    expect((await readChain(titled)).quotes).toEqual(expected);
  });

  test("of dates counts from the title's, takes a column of forwards, and counts its gaps", async () => {
    const text = lines(`Vols as of ${DATE}`, "Expiry,Fwd,90%,110%", "21 Jun 2024,101,22,n/a", "20 Sep 2024,103,23,19");
    const chain = await readChain(text, { spot: 100 });
    expect(chain.quotes.map(({ strike, maturity, forward }) => [strike, Math.round(maturity * 365), forward])).toEqual([
      [90, 49, 101],
      [90, 140, 103],
      [110, 140, 103],
    ]);
    expect(chain.dropped).toEqual({ "no vol": 1 });
    expect(codesOf(chain)).toContain("assumed-rate");
  });

  test("takes rows of forwards and rates", async () => {
    const chain = await readChain(lines("Forward,101,103", "Strike,6M,1Y", "Rate,2%,3%", "90,22,23", "110,19,20"));
    expect(chain.quotes.at(-1)).toMatchObject({
      strike: 110,
      forward: 103,
      discount: Math.exp(-0.03),
      impliedVol: 0.2,
    });
    expect(chain.spot).toBeCloseTo(101 * Math.exp(-0.01), 9);
  });

  test.each([
    ["Strike,3M,1Y\n90,0.2,0.2\n100,0.2,0.2\n", {}, /no spot.*--spot/],
    ["Strike,3,6,12\n90,0.2,0.2,0.2\n100,0.2,0.2,0.2\n", { spot: 95 }, /--time-unit/],
    ["Strike,3M,1Y\n90,3.1,3.2\n100,3.3,3\n", { spot: 95 }, /--vol-unit/],
    ["Strike,3M,1Y\n80,21,25\n100,4,9\n120,0.2,2\n", { spot: 95 }, /prices, not vols/],
    ["Delta,1M,1Y\n25,10,11\n50,9,10\n", { spot: 1.1 }, /by delta/],
  ])("is refused where in doubt: %j", async (text, options, message) => {
    expect(await refusalOf(text, options)).toMatch(message);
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
