import { expect, test } from "vitest";
import { conv } from "../../papers/conv.js";
import { cos } from "../../papers/cos.js";
import { hilbert } from "../../papers/hilbert.js";
import { localLevy } from "../../papers/local-levy.js";
import { type Column, type Paper, type Price, pricingWith } from "../../papers/paper.js";
import { tableText } from "../../papers/print.js";
import { thesis } from "../../papers/thesis.js";
import { usePricer } from "../support/backend.js";
import { readCases } from "../support/trades.js";

const pricer = usePricer("cpu");

async function columnsOf(paper: Paper, table: string): Promise<readonly Column[]> {
  return (await paper.tables[table](pricingWith(await pricer()))).columns;
}

function lastPlaceOf(printed: string): number {
  const [digits, exponent = "0"] = printed.split("e");
  return 10 ** (Number(exponent) - digits.split(".")[1].length);
}

/** Holds the rows from `from` up to `to` within a unit of the last printed place. */
function expectAsPrinted({ name, ours, printed = [] }: Column, { from = 0, to = ours.length, sign = 1 } = {}): void {
  expect(printed).toHaveLength(ours.length);
  for (let row = from; row < to; row++) {
    if (printed[row] === "") expect(ours[row]).toBeNaN();
    else {
      const gap = Math.abs(sign * ours[row] - Number(printed[row]));
      expect(gap, `${name}: ${ours[row]} for ${printed[row]}`).toBeLessThanOrEqual(lastPlaceOf(printed[row]));
    }
  }
}

test("COS: the Bermudans, with Test 2's last digit put right, and their convergence", async () => {
  const [prices] = await columnsOf(cos, "Section 4.1");
  expectAsPrinted(prices, { to: 1 });
  expectAsPrinted({ ...prices, printed: ["", "28.829781989"] }, { from: 1 });
  for (const { ours } of await columnsOf(cos, "Figure 2")) {
    expect(Math.abs(ours[0])).toBeGreaterThan(1e-4);
    expect(Math.abs(ours[ours.length - 1])).toBeLessThan(1e-9);
  }
});

test("COS: Table 3, while the extrapolation's error outweighs the grid's", async () => {
  const [byCos, byConv] = await columnsOf(cos, "Table 3");
  expectAsPrinted(byCos, { to: 2 });
  expectAsPrinted(byConv, { to: 1 });
});

test("COS: the monthly barriers, with the puts' errors under CGMY", async () => {
  for (const column of await columnsOf(cos, "Table 5"))
    expectAsPrinted(column, { to: column.name.endsWith("P") ? 5 : 1 });
  for (const column of await columnsOf(cos, "Table 6")) expectAsPrinted(column, { to: 1 });
});

test("The thesis: the benchmarks of set A, which our quadratics are nearer than the printed ones", async () => {
  const [benchmarks, quadratics] = await columnsOf(thesis, "Chapter 4, Table 1");
  expectAsPrinted(benchmarks);
  for (const [row, truth] of benchmarks.ours.entries()) {
    const error = Math.abs(quadratics.ours[row] - truth);
    expect(error).toBeGreaterThan(1e-9);
    expect(error).toBeLessThan(Math.abs(Number(quadratics.printed?.[row]) - truth));
  }
});

test("The thesis: the par spreads, with the daily one put right", async () => {
  const [spreads] = await columnsOf(thesis, "Chapter 5, Table 2");
  expectAsPrinted({ ...spreads, printed: ["0.00898124", "0.00910449"] });
});

test("Hilbert: Table 1, with its extrapolants", async () => {
  for (const column of await columnsOf(hilbert, "Table 1")) expectAsPrinted(column);
});

test("Hilbert: the prices and the boundary of section 5.1", async () => {
  const [values] = await columnsOf(hilbert, "Section 5.1");
  // The first is printed to 12 decimals, of which the independent reference confirms 10.
  expect(Math.abs(values.ours[0] - Number(values.printed?.[0]))).toBeLessThan(1e-10);
  expectAsPrinted(values, { from: 1 });
});

test("Hilbert: the terms that the paper needs for 1e-4 are enough, and the fewest are not", async () => {
  const claims = (await columnsOf(hilbert, "Figure 1")).filter(({ printed }) => printed);
  expect(claims).toHaveLength(2);
  for (const { ours, printed = [] } of claims) {
    expect(Math.abs(ours[printed.indexOf("1e-4")])).toBeLessThan(1e-4);
    expect(Math.abs(ours[0])).toBeGreaterThan(1e-4);
  }
});

// A moving grid's coarsest rows agree only roughly, so they are left out.
test("CONV: the prices under GBM in Tables 2, 3 and 5", async () => {
  expectAsPrinted((await columnsOf(conv, "Table 2"))[0]);
  const [still, moving] = await columnsOf(conv, "Table 3");
  expectAsPrinted(still);
  expectAsPrinted(moving, { from: 2 });
  const [direct, extrapolated] = await columnsOf(conv, "Table 5");
  expectAsPrinted(direct, { from: 3 });
  // The reference is printed to 1e-6, which is coarser than the last row.
  expectAsPrinted(extrapolated, { from: 3, to: 5, sign: -1 });
  expect(Math.abs(extrapolated.ours[5] + Number(extrapolated.printed?.[5]))).toBeLessThan(5e-7);
});

test("CONV: the fine grids under VG in Table 4", async () => {
  for (const { ours, printed = [] } of await columnsOf(conv, "Table 4")) {
    for (const row of [3, 4, 5]) expect(Math.abs(ours[row] / -Number(printed[row]) - 1)).toBeLessThan(0.05);
  }
});

test("CONV: the Greeks in Tables 8 and 9", async () => {
  for (const column of await columnsOf(conv, "Table 8")) expectAsPrinted(column, { sign: -1 });
  for (const column of await columnsOf(conv, "Table 9")) expectAsPrinted(column, { from: 2 });
});

// N = 200 leaves Table 2's Bermudans short of the references, which are converged in N.
test.for([
  [1, 1e-5],
  [2, 3e-5],
  [3, 1e-5],
  [4, 1e-5],
])("Local Lévy: Table %i has the references' true prices and expansions", async ([table, bySeries]) => {
  const price = pricingWith(await pricer());
  const quickly: Price = (trade, options) => price(trade, { ...options, tolerance: 1e-5 });
  const [european, expanded, bermudan, dropped, kept] = (await localLevy.tables[`Table ${table}`](quickly)).columns;
  const cases = readCases("local-levy-expansions").filter(({ id }) => id.startsWith(`local-levy-t${table}-`));
  for (const [type, truths, orderTwo] of [
    ["european", european, expanded],
    ["bermudan", bermudan, dropped],
  ] as const) {
    const rows = cases.filter(({ contract }) => contract.type === type);
    expect(rows).toHaveLength(truths.ours.length);
    for (const [row, { price: truth, expansion }] of rows.entries()) {
      expect(Math.abs(truths.ours[row] - truth)).toBeLessThan(2e-5);
      expect(Math.abs(orderTwo.ours[row] - expansion.price)).toBeLessThan(bySeries);
      expect(Math.abs(Number(orderTwo.printed?.[row]) - truth)).toBeLessThan(8e-3);
      if (type === "european") continue;
      expect(Math.abs(truths.ours[row] + kept.ours[row] - expansion.allPowers)).toBeLessThan(2e-6);
    }
  }
});

test("a table shows ours beside the printed figure, in its style", () => {
  const columns = [{ name: "price", ours: [1.23456, -0.0012345, NaN], printed: ["1.23", "-1.2e-3", ""] }];
  const table = { about: "About.", rowHeading: "N", rows: [1, 2, 3], columns, notes: ["A note."] };
  expect(tableText("Table 1", table, "cpu in f64").split("\n")).toEqual([
    "Table 1 (ran on cpu in f64)",
    "About.",
    "  N     price  printed",
    "  1     1.235     1.23",
    "  2  -1.23e-3  -1.2e-3",
    "  3         -        -",
    "  * A note.",
    "",
  ]);
});
