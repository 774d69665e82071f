import { describe, expect, test } from "vitest";
import writeWorkbook from "write-excel-file/universal";
import { isoDate } from "../../src/tables/calendar.js";
import { DateReader } from "../../src/tables/dates.js";
import { numberReader } from "../../src/tables/numbers.js";
import { readTables } from "../../src/tables/read-tables.js";

const tableOf = async (source) => (await readTables(source))[0];
const cellsOf = async (source) => (await tableOf(source)).rows.map(({ cells }) => cells);

describe("text", () => {
  const cells = [
    ["né", "price"],
    ["a|b|c", "1,5"],
    ["d|e|f", "2,5"],
  ];
  const text = 'né,price\na|b|c,"1,5"\nd|e|f,"2,5"\n';

  test.each([
    ["commas", text],
    ["spaces after commas", 'né, price\na|b|c, "1,5"\nd|e|f, "2,5"'],
    ["semicolons and CRLF", "né;price\r\na|b|c;1,5\r\nd|e|f;2,5\r\n"],
    ["tabs and CR", "né\tprice\ra|b|c\t1,5\rd|e|f\t2,5"],
    ["each line in quotes", '"né,price"\n"a|b|c,""1,5"""\n"d|e|f,""2,5"""'],
    ["a declared separator", "sep=~\nné~price\na|b|c~1,5\nd|e|f~2,5"],
    ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16, big-endian and unmarked", Buffer.from(text, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(text, "latin1")],
  ])("is split with %s", async (_, source) => {
    expect(await cellsOf(source)).toEqual(cells);
  });

  test("keeps line numbers past blank rows and line breaks in cells", async () => {
    const { rows } = await tableOf('\na,b\n"x\ny",1\n,\nz,2\n');
    expect(rows.map(({ line }) => line)).toEqual([2, 3, 6]);
  });
});

describe("numbers", () => {
  test.each([
    ["4,037.20", 4037.2],
    ["4.037,20", 4037.2],
    ["1,01,850", 101850],
    ["1 234,5", 1234.5],
    ["1'234.5", 1234.5],
    ["+18.75%", 0.1875],
    ["$1.5", 1.5],
    ["1,5 €", 1.5],
    ["−2", -2],
    ["(2.5)", -2.5],
    [".5", 0.5],
    ["1,5E-3", 0.0015],
    ["１２", 12],
    ...["", "-", "N/A", "unch", "0x10", "29x10", "1.2.3", "Infinity", "1e999", "2024-05-03"].map((cell) => [cell, NaN]),
  ])("%j is %d", (cell, value) => {
    expect(numberReader({ rows: [] })(cell)).toBe(value);
  });

  test("take a doubtful mark from their column, or else their table, or else the option", async () => {
    const read = async (text, cell, mark) => numberReader(await tableOf(text), mark)(cell);
    expect(await read("a;b\n1.250;2,5", "1.250")).toBe(1250);
    expect(await read("a;b\n1.250;2.5", "1.250")).toBe(1.25);
    expect(await read("a;b;c\n1.250;2,5;1,5\n1.5;3,5;1,5", "1.250")).toBe(1.25);
    expect(await read("a;b\n1,250;2", "1,250", "comma")).toBe(1.25);
    await expect(read("a;b\n1,250;2", "1,250")).rejects.toThrow(/"1,250" on line 2.*--decimal/);
  });

  test("in a workbook are never taken for thousands", async () => {
    const table = await tableOf(await writeWorkbook([[1.125, "2,5", "3,5"]]).toBlob());
    expect(table.rows[0].cells.map(numberReader(table))).toEqual([1.125, 2.5, 3.5]);
  });
});

describe("dates", () => {
  test.each([
    "2024-06-21",
    "2024/6/21",
    "20240621",
    "20240621.0",
    "20,240,621",
    "240621",
    "06/21/24",
    "21/06/2024",
    "21.6.2024",
    "21JUN24",
    "21-Jun-2024",
    "Fri Jun 21 2024",
    "June 21st, 2024",
    "Jun 21 '24",
    "21. Juni 2024",
    "21 de junio de 2024",
    "2024-Jun-21",
    "2024年6月21日",
    "Fri Jun 21 16:00:00 EDT 2024",
    "2024-06-2116:00",
    "45464",
    "1718928000",
    "1718928000000",
    "1.718928e+18",
  ])("%s is read", (cell) => {
    expect(isoDate(new DateReader().read(cell).day)).toBe("2024-06-21");
  });

  test.each(["2024-02-30", "13/13/2024", "Jun 21", "1250", "0.25", "market 5 2024"])("%s is none", (cell) => {
    expect(new DateReader().read(cell)).toBeUndefined();
  });

  test.each([
    "2024-06-21T20:30:00Z",
    "2024-06-21 16:30:00-04:00",
    "6/21/2024 8:30 PM",
    "45464.854166667",
    "1719001800",
  ])("%s has a time", (cell) => expect(new DateReader().read(cell).instant).toBe(Date.parse("2024-06-21T20:30Z")));

  test("keep what they show of their order", () => {
    const dates = new DateReader();
    for (const cell of ["01/01/2024", "01/02/2024", "13/02/2024"]) dates.read(cell);
    expect([dates.doubtful, ...dates.proven]).toEqual(["01/02/2024", "dmy"]);
  });
});
