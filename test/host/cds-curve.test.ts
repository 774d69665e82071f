import { describe, expect, test } from "vitest";
import writeXlsxFile from "write-excel-file/node";
import { readCdsCurve } from "../../src/index.js";
import { codesOf } from "../support/chain-files.js";

const CURVE = { maturities: [0.5, 1, 5], parSpreads: [0.00625, 0.0068, 0.0124] };

describe("a curve is read", () => {
  test.each([
    ["in basis points, by its header", "Tenor,Spread (bp)\n6M,62.5\n1Y,68\n5Y,124\n"],
    ["in percent, by its header", "Maturity,Par spread %\n0.5,0.625\n1,0.68\n5,1.24\n"],
    ["in decimals, with no header", "0.5,0.00625\n1,0.0068\n5,0.0124\n"],
    ["with a unit in each cell", "6M,62.5bp\n12M,0.68%\n5 years,124 bps\n"],
    ["with its unit in a title", "Acme 5% senior CDS in basis points\nTenor,Spread\n6M,62.5\n1Y,68\n5Y,124\n"],
    ["in months, by its header", "Months,spread_bps\n6,62.5\n12,68\n60,124\n"],
    ["with decimal commas and other names", "Frist;Aufschlag (Bp)\r\n0,5;62,5\r\n1;68\r\n5;124\r\n"],
    ["with spaces between its cells", "6 M   62.5 bp\n1 Y   68 bp\n5 Y   124 bp\n"],
    ["with its spreads first, out of order", "124bp,5\n62.5bp,0.5\n68bp,1\n"],
    ["sideways", "Tenor,6M,1Y,5Y\nSpread (bp),62.5,68,124\n"],
    ["in wide digits", "０.５,0.00625\n１,0.0068\n５,0.0124\n"],
    [
      "among other columns",
      "Name,Maturity,Tenor,Bid spread,Mid spread (bp)\nA,2025-12-20,6M,60,62.5\nA,2026-06-20,1Y,66,68\nA,2030-06-20,5Y,120,124\n",
    ],
  ])("%s", async (_, text) => {
    expect(await readCdsCurve(text)).toEqual(CURVE);
  });

  test("from the sheet that holds one", async () => {
    const sheet = (name, rows) => ({ sheet: name, data: rows.map((row) => row.map((value) => ({ value }))) });
    const curve = (name, shift) =>
      sheet(name, [["Years", "Spread"], ...CURVE.maturities.map((years, i) => [years, CURVE.parSpreads[i] + shift])]);
    const workbook = (...sheets) => writeXlsxFile(sheets).toBuffer();
    expect(await readCdsCurve(await workbook(sheet("Notes", [["Made up"]]), curve("Acme", 0)))).toEqual(CURVE);
    const two = await workbook(curve("Other", 0.01), curve("Acme", 0));
    await expect(readCdsCurve(two)).rejects.toThrow(/"Other", "Acme" each hold a curve. Pick one with --sheet/);
    expect(await readCdsCurve(two, { sheet: "acme" })).toEqual(CURVE);
  });

  test("in the units that it is told", async () => {
    const text = "6,0.625\n12,0.68\n60,1.24\n";
    expect(await readCdsCurve(text, { timeUnit: "months", spreadUnit: "percent" })).toEqual(CURVE);
  });

  test.each([
    ["assumed-unit", "6M,62.5\n1Y,68\n5Y,124\n"],
    ["row-left-out", "Tenor,bp\n6M,62.5\n1Y,68\n3Y,n/a\n5Y,124\n"],
    ["row-left-out", "#REF!,0.006\n0.5,0.00625\n1,0.0068\n5,0.0124\n"],
    ["recovery-not-read", "Tenor,Spread,Recovery\n6M,0.00625,0.25\n1Y,0.0068,0.25\n5Y,0.0124,0.25\n"],
  ])("with the warning %s", async (code, text) => {
    const curve = await readCdsCurve(text);
    expect(curve).toMatchObject(CURVE);
    expect(codesOf(curve)).toEqual([code]);
  });
});

test.each([
  ["1Y,0.68\n5Y,1.24\n", /from 0.68 to 1.24, have no unit. Give --spread-unit/],
  ["1Y,68bp\n5Y,124\n", /"124" on line 2 has no unit, though others do/],
  ["6,60bp\n12,68bp\n36,99bp\n", /"6", "12", "36" have no unit. Give --time-unit/],
  ["Maturity,Spread\n2030-06-20,0.01\n", /"2030-06-20" on line 2 is a date/],
  ["1Y,68\n12M,70\n", /lines 1 and 2 both have the maturity "12M"/],
  ["1OY,150\n1Y,68\n5Y,124\n", /maturity on line 1 must be a tenor.*got "1OY"/],
  ["1Y,68\n5Y,wide\n", /spread on line 2 must be a number.*got "wide"/],
  ["1Y,68\n5Y,-124\n", /spread on line 2 must be above 0.*got "-124"/],
  ["Tenor,Spread %\n1Y,680\n", /at most 20000 basis points; got "680", read as percent/],
  ["Tenor,Spread\n1Y,68,5\n5Y,124,25\n", /line 2 has a cell too many/],
  ["Tenor;Spread (bp)\n1Y;1.068\n5Y;1.240\n", /may have a decimal or a thousands mark/],
  ["Tenor,Acme CDS,Other CDS\n1Y,68,90\n", /several columns of spreads: "Acme CDS", "Other CDS"/],
  ["Tenor,bp\n1Y,68.00\n2Y,83.10\n3Y,99.00\n4Y,113.50\n5Y,12", /cut off in the middle of line 6/],
  ["curve.csv", /readCdsCurve got "curve.csv", which looks like a path/],
])("%j is refused", async (text, message) => {
  await expect(readCdsCurve(text)).rejects.toThrow(message);
});

test.each([
  "Strike,1Y\n90,0.22\n100,0.2\n",
  ",1Y\n0.9,0.19\n1,0.18\n",
  "Expiry,100\n6M,0.19\n1Y,0.18\n",
  "Strike,6M,1Y\n100,0.19,0.18\n",
  "Tenor,Vol\n6M,0.19\n1Y,0.18\n",
  "Maturity,Strike,Type,Bid,Ask,Spread\n1,100,C,5,5.1,0.1\n",
])("the options in %j are not taken for a curve", async (text) => {
  await expect(readCdsCurve(text)).rejects.toThrow(/no column of maturities/);
});
