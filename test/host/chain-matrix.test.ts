import { describe, expect, test } from "vitest";
import { readChain } from "../../src/chains/read-chain.js";
import { codesOf, DATE, lines, refusalOf } from "../support/chain-files.js";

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
