import { describe, expect, test } from "vitest";
import { readBook } from "../../src/books/read-book.js";
import {
  bookRefusal,
  codesIn,
  HEADER,
  jsonLinesOf,
  ROW,
  TRADE,
  tableOf,
  withSheetXml,
  workbookOf,
} from "../support/book-files.js";
import { lines, PLAIN } from "../support/chain-files.js";

const MIB = 2 ** 20;
const withCell = (name, cell) => ROW.split(",").with(HEADER.split(",").indexOf(name), cell).join();
const withColumn = (name, ...cells) =>
  lines(
    `${HEADER},${name}`,
    cells.map((cell) => `${ROW},${cell}`),
  );

describe("a bad row says where it is, and costs only itself", () => {
  test.for([
    [withCell("strike", "1O5"), /^Row 5, column strike: contract.strike must be .*"1O5"/],
    [withCell("strike", ""), /^Row 5, column strike: /],
    [withCell("strike", "105%"), /^Row 5, column strike: .*not a percentage/],
    [withCell("sigma", "-0.2"), /^Row 5, column sigma: model.sigma must be/],
    [withCell("rate", "#N/A"), /^Row 5, column rate: .*"#N\/A"/],
    [withCell("rate", '"{times"'), /^Row 5, column rate: rate must be JSON/],
    [withCell("model", "hestn"), /^Row 5, column model: .*heston/],
    [withCell("contract", "asian"), /^Row 5, column contract: .*european/],
    [withCell("contract", ""), /^Row 5, column contract: /],
    [withCell("right", "buy"), /^Row 5, column right: /],
    [withCell("spot", "1,000"), /^Row 5: It has 10 cells, and the header has 9/],
    [withCell("id", '"open'), /^Row 5: A quote opens a cell/],
  ])("%s", async ([row, message]) => {
    const { trades, rows } = await readBook(lines("Title", HEADER, ROW, "", row, ROW));
    expect(rows.map(({ error }) => error?.message)).toEqual([undefined, expect.stringMatching(message), undefined]);
    expect([trades[0], trades[2]]).toEqual([TRADE, TRADE]);
  });

  test("in JSON Lines", async () => {
    const good = JSON.stringify(TRADE);
    const { trades, rows } = await readBook(lines(good.slice(0, 40), good, "", good.replace("105", "-1"), "7", good));
    expect(rows.map(({ error }) => error?.message.slice(0, 30))).toEqual([
      "Line 1: A line must be one tra",
      undefined,
      "Line 4: contract.strike must b",
      "Line 5: A trade must be an obj",
      undefined,
    ]);
    expect([trades[1], trades[4]]).toEqual([TRADE, TRADE]);
  });

  test("where its id nests too deep to print", async () => {
    const deep = JSON.stringify(TRADE).replace('"a"', "[".repeat(50_000) + "]".repeat(50_000));
    const book = await readBook(`${jsonLinesOf([TRADE])}${deep}\n`);
    expect(JSON.parse(JSON.stringify(book)).rows.map(({ error }) => error?.code)).toEqual([undefined, "limit"]);
  });

  test("where a cell does not apply to its contract, unless that says nothing", async () => {
    const { rows } = await readBook(withColumn("lower", "80", "0", "n/a", ""));
    expect(rows[0].error.message).toMatch(/^Row 2, column lower: The contract european has no lower/);
    expect(rows.filter(({ error }) => error)).toHaveLength(1);
  });

  test("where a comma may be a decimal or a thousands mark", async () => {
    const text = lines(HEADER.replaceAll(",", ";"), "a;bs;20%;100;3%;european;call;1,050;1");
    expect((await readBook(text)).rows[0].error.message).toMatch(/^Row 2, column strike: "1,050" .*--decimal/);
    expect((await readBook(text, { decimal: "comma" })).trades[0].contract.strike).toBe(1.05);
  });

  test("where the file ends inside it", async () => {
    const { rows } = await readBook(withColumn("dividendYield", 0.01, 0.01).slice(0, -6));
    expect(rows.map(({ error }) => error?.message)).toEqual([undefined, expect.stringContaining("may be cut off")]);
  });

  test.for([
    ['t="e"><v>#N/A</v>', "#N/A"],
    ["><f>B1*2</f>", "#UNCOMPUTED!"],
  ])("where a workbook's optional cell is %s", async ([cell, shown]) => {
    const table = tableOf([{ ...TRADE, market: { ...TRADE.market, dividendYield: 0.0123 } }, TRADE]);
    const workbook = withSheetXml(await workbookOf({ Book: table }), (xml) =>
      xml.replace(/(<c r="F2")[^>]*><v>0.0123<\/v>/, `$1 ${cell}`),
    );
    const { rows } = await readBook(workbook);
    expect(rows[0].error.message).toMatch(new RegExp(`^Row 2, column dividendYield: .*${shown}`));
    expect(rows[1].error).toBeUndefined();
  });
});

describe("a column that is no field", () => {
  test.for([
    ...["div_yield", "dividend_yeild", "Div Yld", "q", "yield", "dividend"].map((name) => [name, "dividendYield"]),
    ["rebtae", "rebate"],
    ["qty", "quantity"],
  ])("but is named %s gets a warning, as does each row that fills it", async ([name, meant]) => {
    const book = await readBook(withColumn(name, 0.02, ""));
    expect(book.warnings).toEqual([{ code: "ignored-column", message: expect.stringContaining(`mean ${meant}`) }]);
    expect(book.rows.map(codesIn)).toEqual([["ignored-column"], []]);
  });

  test.for(["desk", "trader", "counterparty", "currency", "notes", "date", "book", "status"])(
    "such as %s is carried through as text",
    async (name) => {
      const book = await readBook(withColumn(name, "0012"));
      expect(book.warnings).toEqual([]);
      expect(book.rows[0].columns[name]).toBe("0012");
    },
  );

  test("never takes the key of a result, of another column, or of an object's own", async () => {
    const { rows } = await readBook(withColumn("Price,desk,Desk,__proto__", "1,2,3,4"));
    expect(rows[0].columns).toMatchObject({ input_Price: "1", desk: "2", Desk_2: "3", input___proto__: "4" });
  });
});

describe("a book as a whole", () => {
  test.for([
    ["an empty file", " \n", /^book.csv: it is empty/],
    ["prose", "Dear desk,\nthe book follows tomorrow.\n", /no row names columns such as id, model/],
    ["a chain", PLAIN, /quotes and no models/],
    ["two strikes", withColumn("Strike", 1), /"strike" and "Strike" both name strike/],
    ["no model", lines("contract,right,strike,maturity", "european,put,1,1"), /no column model.*--model/],
    ["broken JSON", '[{"id": 1},\n{"id" 2}]', /At line 2, column 7/],
    ["a grid request", '{"models": []}', /grid request/],
  ])("is refused for %s", async ([, source, message]) => {
    expect(await bookRefusal(source)).toMatch(message);
  });

  test.for([
    ["no rows", lines(HEADER), "no-trades"],
    ["no contracts", lines(HEADER.replace("contract,", ""), ROW.replace("european,", "")), "assumed-contract"],
  ])("gets a warning for %s", async ([, source, code]) => {
    expect(codesIn(await readBook(source))).toEqual([code]);
  });

  test("is refused by its unpacked size, if it is a workbook", async () => {
    const small = withSheetXml(await workbookOf({ Book: tableOf([TRADE]) }), (xml) => xml + " ".repeat(128 * MIB));
    expect(small.length).toBeLessThan(MIB);
    expect(await bookRefusal(small, {}, "limit")).toMatch(/unpacked, it is over 128 MiB/);
  });

  test("is refused for a workbook's stray cell in the far corner", async () => {
    const stray = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>';
    const workbook = withSheetXml(await workbookOf({ Book: tableOf([TRADE]) }), (xml) =>
      xml.replace("</sheetData>", stray),
    );
    expect(await bookRefusal(workbook, {}, "limit")).toMatch(/span over 33554432 cells/);
  });

  test.for([
    'r="A\u{da13c}\u{2539c}9"',
    'r="A9e8"',
    't=">" r="ZZZZZZZ9"',
    'r="A9" x:r="ZZZZZZZ9"',
    'r="&#90;ZZZZZZ9"',
    's=1 r="ZZZZZZZ9"',
  ])("is refused for a workbook's cell with the damaged address %j", async (attributes) => {
    const stray = `<row><c ${attributes}><v>1</v></c></row></sheetData>`;
    const workbook = withSheetXml(await workbookOf({ Book: tableOf([TRADE]) }), (xml) =>
      xml.replace("</sheetData>", stray),
    );
    await expect(readBook(workbook)).rejects.toThrow(/no readable xlsx|span over/);
  });

  test("is refused for a line that never ends", async () => {
    expect(await bookRefusal(lines(HEADER, ROW) + "x".repeat(9 * MIB), {}, "limit")).toMatch(/line 3 is over 8 MiB/);
  });
});
