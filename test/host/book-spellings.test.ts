import { describe, expect, test } from "vitest";
import { readBook } from "../../src/books/read-book.js";
import {
  bookRefusal,
  codesIn,
  csvOf,
  HEADER,
  jsonLinesOf,
  ROW,
  TABLE,
  TRADE,
  TRADES,
  tableOf,
  workbookOf,
} from "../support/book-files.js";
import { lines, spelt } from "../support/chain-files.js";
import { HESTON } from "../support/trades.js";

const CLEAN = csvOf();
const [NAMES, ...BODY] = TABLE;
const withNames = (rename) => csvOf([NAMES.map(rename), ...BODY]);
const respelt = (names, spell, separator = ",") =>
  csvOf(TABLE, separator, (value, name) => (names.includes(name) ? spell(value) : value));
const withCommas = (value) => (typeof value === "number" ? String(value).replace(".", ",") : value);
const inPercent = (value) => Number((100 * value).toPrecision(12));
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

describe("a book gives the trades of the clean file", () => {
  test.for([
    ["as it is", CLEAN],
    ["with semicolons and decimal commas", csvOf(TABLE, ";", withCommas)],
    ["with decimal commas in quotes", csvOf(TABLE, ",", withCommas)],
    ["with tabs", csvOf(TABLE, "\t")],
    ["with bars", csvOf(TABLE, "|")],
    ["with a sep= line", `sep=;\n${csvOf(TABLE, ";")}`],
    ["with a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["with carriage returns alone", CLEAN.replaceAll("\n", "\r")],
    ["in UTF-16", utf16(csvOf(TABLE, "\t"))],
    ["in big-endian UTF-16", utf16(CLEAN).swap16()],
    ["in Windows-1252", Buffer.from(CLEAN, "latin1")],
    ["with title rows", `Equity desk\nModel and strike review,2027\n\n${CLEAN}`],
    ["with blank rows", CLEAN.replaceAll("\n", "\n\n,,,\n")],
    ["with the header again", lines(CLEAN.trimEnd().split("\n").toSpliced(2, 0, NAMES.join()))],
    ["with its columns backwards", csvOf(TABLE.map((row) => row.toReversed()))],
    ["with names in capitals", withNames((name) => name.toUpperCase())],
    ["with spaces in its names", withNames((name) => ` ${name.replace("Yield", " Yield")} `)],
    ["with words in capitals", respelt(["model", "contract", "right", "knock"], (word) => word.toUpperCase())],
    ["with C and P", respelt(["right"], (right) => right[0].toUpperCase())],
    ["with percent signs", respelt(["sigma", "dividendYield"], (value) => `${inPercent(value)}%`)],
    ["with a percent sign in a name", respelt(["sigma"], inPercent).replace("sigma", "Sigma (%)")],
    ["with thousands marks", respelt(["spot"], (spot) => spot.toLocaleString("en", { minimumFractionDigits: 2 }))],
    ["with a tenor", respelt(["maturity"], (years) => ({ 0.5: "6M", 1: "1Y" })[years] ?? years)],
    ["as a JSON list", JSON.stringify(TRADES, null, 2)],
    ["as JSON Lines", jsonLinesOf(TRADES)],
    ["as JSON Lines in UTF-16, with blank lines", utf16(jsonLinesOf(TRADES).replaceAll("\n", "\r\n\r\n"))],
  ])("%s", async ([, source]) => {
    const book = await readBook(source);
    expect(book.trades).toEqual(TRADES);
    expect([book, ...book.rows].flatMap((part) => part.error ?? codesIn(part))).toEqual([]);
  });

  test("in a workbook, below a title and beside a sheet of notes", async () => {
    const workbook = await workbookOf({ Notes: [["Prepared overnight"]], Trades: [["Equity desk"], [], ...TABLE] });
    const book = await readBook(workbook);
    expect(book.trades).toEqual(TRADES);
    expect(book.rows.map(({ row }) => row)).toEqual([4, 5, 6]);
  });

  test.for([
    ["a row of sums", `${CLEAN}Total,-25\n`, ["total-row"]],
    ["a footer", `${CLEAN}Source: the desk's own marks\n`, ["remark-row"]],
    ["a fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`, ["remark-row"]],
    ["a comment in JSON Lines", `# Equity desk\n${jsonLinesOf(TRADES)}`, ["remark-row"]],
  ])("with a warning for %s", async ([, source, codes]) => {
    const book = await readBook(source);
    expect(book.trades).toEqual(TRADES);
    expect(codesIn(book)).toEqual(codes);
  });
});

test("a workbook with two books needs one picked", async () => {
  const workbook = await workbookOf({ Old: tableOf([TRADE]), New: TABLE });
  expect(await bookRefusal(workbook)).toMatch(/"Old", "New".*--sheet/);
  expect((await readBook(workbook, { sheet: "new" })).trades).toEqual(TRADES);
});

describe("an expiry", () => {
  const date = "2027-01-15";
  const bookOf = (...expiries) =>
    lines(
      HEADER.replace("maturity", "expiry"),
      expiries.map((expiry) => ROW.replace(/0\.5$/, `"${expiry}"`)),
    );
  const daysIn = ({ trades }) => trades.map(({ contract }) => contract && Math.round(contract.maturity * 365e6) / 1e6);

  test.for(["YYYY-MM-DD", "YYYY/MM/DD", "YYYYMMDD", "DD.MM.YYYY", "MM/DD/YYYY", "DD-MMM-YY", "MMM DD, YYYY"])(
    "may be spelt %s",
    async (pattern) => {
      expect(daysIn(await readBook(bookOf(spelt("2027-03-19", pattern)), { date }))).toEqual([63]);
    },
  );

  test("may be a workbook's date", async () => {
    const table = tableOf([{ ...TRADE, contract: { ...TRADE.contract, maturity: undefined } }]);
    const workbook = await workbookOf({
      Book: [table[0].with(-1, "expiry"), table[1].with(-1, new Date("2027-03-04"))],
    });
    expect(daysIn(await readBook(workbook, { date }))).toEqual([48]);
  });

  test("whose day may be its month is refused, unless another row or an option settles it", async () => {
    const { rows } = await readBook(bookOf("03/04/2027", "2027-03-19"), { date });
    expect(rows[0].error.message).toMatch(/^Row 2, column expiry: .*"03\/04\/2027".*--date-order/);
    expect(rows[1].error).toBeUndefined();
    expect(daysIn(await readBook(bookOf("03/04/2027", "19/03/2027"), { date }))).toEqual([78, 63]);
    expect(daysIn(await readBook(bookOf("03/04/2027"), { date, dateOrder: "mdy" }))).toEqual([48]);
  });

  test("is settled by no row where the rows disagree", async () => {
    const book = await readBook(bookOf("03/04/2027", "19/03/2027", "03/19/2027"), { date });
    expect(book.rows[0].error.message).toContain("--date-order");
  });

  test("needs today's date, and may not be past", async () => {
    expect(await bookRefusal(bookOf("2027-03-19"))).toContain("--date");
    const { rows } = await readBook(bookOf("2027-01-14"), { date });
    expect(rows[0].error.message).toMatch(/^Row 2, column expiry: .*on or after --date/);
  });

  test("must agree with a maturity beside it", async () => {
    const book = await readBook(lines(`${HEADER},expiry`, `${ROW},2027-07-16`, `${ROW},2027-03-19`), { date });
    expect(daysIn(book)).toEqual([182, undefined]);
    expect(book.rows[1].error.message).toMatch(/^Row 3, column maturity: .*must agree with the expiry/);
  });
});

describe("a model and a market that are given", () => {
  const market = { spot: 50, rate: 0.01, dividendYield: 0.02 };
  const bare = (...rows) => lines("underlying,contract,right,strike,maturity,spot,model,sigma,rho", rows);

  test("fill in only what a row leaves out", async () => {
    const text = bare("X,european,put,9,1,,,,", "X,european,put,9,1,60,,,-0.2", "X,european,put,9,1,,bs,0.3,");
    const { trades } = await readBook(text, { model: HESTON, market });
    expect(trades.map(({ model }) => model)).toEqual([
      HESTON,
      { ...HESTON, rho: -0.2 },
      { type: "black-scholes", sigma: 0.3 },
    ]);
    expect(trades.map((trade) => trade.market)).toEqual([market, { ...market, spot: 60 }, market]);
  });

  test("may be keyed by the underlying, in JSON too", async () => {
    const options = { model: { X: HESTON, Y: TRADE.model }, market: { X: market, Y: TRADE.market } };
    const { contract } = TRADE;
    const names = ["X", "y", "Z"];
    const table = bare(...names.map((name) => `${name},european,call,105,0.5,,,,`));
    for (const source of [table, jsonLinesOf(names.map((underlying) => ({ underlying, contract })))]) {
      const { trades, rows } = await readBook(source, options);
      expect(trades.slice(0, 2)).toMatchObject([
        { model: HESTON, market, contract },
        { model: TRADE.model, market: TRADE.market, contract },
      ]);
      expect(rows[2].error.message).toMatch(/underlying must be one that --model has, such as "X", "Y"; got "Z"/);
    }
  });

  const modelUnder = async (names, cells) => {
    const text = lines(`contract,right,strike,maturity,${names}`, `european,put,50,1,${cells}`);
    const { trades, rows } = await readBook(text, { model: HESTON, market });
    return [trades[0].model, (rows[0].warnings ?? []).map(({ code }) => code)];
  };

  test.for([
    ["gamma,theta,rho", "0.02,0.3,0.4"],
    ["model,Vega,rho", "heston,12,0.4"],
    ["price,errorEstimate,rho", "3,1e-6,0.4"],
    ["delta", "0.4"],
  ])("are not changed by last night's Greeks in %s", async ([names, cells]) => {
    expect(await modelUnder(names, cells)).toEqual([HESTON, []]);
  });

  test.for([
    ["rho", "0.4", ["greek-or-parameter"]],
    ["model,input_rho", "heston,0.4", ["greek-or-parameter"]],
    ["model.rho,gamma", "0.4,0.02", []],
    ["xi,rho", `${HESTON.xi},0.4`, []],
    ["model,xi,rho,gamma", `heston,${HESTON.xi},0.4,0.02`, []],
  ])("give way to the rho in %s, with a warning if it could be a Greek", async ([names, cells, codes]) => {
    expect(await modelUnder(names, cells)).toEqual([{ ...HESTON, rho: 0.4 }, codes]);
  });
});
