import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { strikewave, useFiles } from "../support/command.js";
import { BLACK_SCHOLES, trade } from "../support/trades.js";

const file = useFiles();
const expired = (id, quantity, right) => ({
  id,
  quantity,
  ...trade(BLACK_SCHOLES, { right, strike: right === "put" ? 110 : 80, maturity: 0 }),
});
/** Worth 3 × 10 − 2 × 20 unshifted. */
const TRADES = [expired("=put", 3, "put"), expired("call", -2, "call")];
const BOOK = file("book.json", TRADES);
const SCENARIOS = file("scenarios.json", [{ id: "@down", spotFactor: 0.5 }, { spotFactor: 1.5 }]);

describe("price --scenarios", () => {
  test("prints a Result for each pair, and totals for a person and for a program", () => {
    const totals = file("totals.csv");
    const { status, stdout, stderr } = strikewave([
      "price",
      BOOK,
      "--scenarios",
      SCENARIOS,
      "--format",
      "json",
      "--totals",
      totals,
    ]);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject([
      { trade: 0, id: "=put", scenario: "@down", price: 60, converged: true, quantity: 3, value: 180, change: 150 },
      { trade: 0, id: "=put", scenario: 1, price: 0, value: 0, change: -30 },
      { trade: 1, id: "call", scenario: "@down", price: 0, change: 40 },
      { trade: 1, id: "call", scenario: 1, price: 70, value: -140, change: -100 },
    ]);
    expect(stderr).toMatch(/@down +0.5 +180.00000 +190.00000/);
    expect(readFileSync(totals, "utf8").split("\n")).toEqual([
      "scenario,spotFactor,total,change,errorEstimate,changeErrorEstimate,complete,missing,flagged,error",
      "'@down,0.5,180,190,0,0,true,0,0,",
      "1,1.5,-140,-130,0,0,true,0,0,",
      "",
    ]);
  });

  test("says which totals are incomplete, and exits 1", () => {
    const onAtom = trade({ ...BLACK_SCHOLES, sigma: 0 }, { type: "digital", strike: 50 }, { spot: 100, rate: 0 });
    const book = file("gaps.json", [...TRADES, { ...onAtom, quantity: 0 }]);
    const scenarios = file("gaps.jsonl", '{"spotFactor":0.5}\n{"volShift":-0.1}\n{"spotFactor":-1}\n{}\n');
    const { status, stdout, stderr } = strikewave([
      "price",
      book,
      "--scenarios",
      scenarios,
      "--totals",
      "-",
      "--format",
      "json",
    ]);
    expect(JSON.parse(stdout)).toMatchObject([
      { total: 180, complete: false, missing: 0, flagged: 1 },
      { total: -10, change: 0, complete: false, missing: 1, flagged: 0 },
      {
        total: null,
        change: null,
        complete: false,
        error: { message: expect.stringContaining("scenarios[2].spotFactor") },
      },
      { total: -10, change: 0, complete: true },
    ]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/model.sigma must be.*3 of 4 totals are incomplete/s)]);
  });

  test("leaves a trade out of the totals if its quantity is no number, and takes 1 for none", () => {
    const book = file("quantities.json", [expired("a", "3", "put"), expired("b", undefined, "call")]);
    const { status, stdout } = strikewave(["price", book, "--scenarios", SCENARIOS]);
    expect(status).toBe(1);
    expect(stdout).toContain('quantity must be a finite number; got "3"');
    expect(stdout).toMatch(/\n1 +1.5 +70.000000 +50.000000 .*incomplete: of the trades, 1 left out/);
  });

  test("prices the example", () => {
    const { status, stdout } = strikewave([
      "price",
      "examples/equity-book.json",
      "--scenarios",
      "examples/ladder.csv",
      "--format",
      "csv",
    ]);
    const [header, ...rows] = stdout.trim().split("\n");
    expect([status, rows.length]).toEqual([0, 5 * 15]);
    expect(header).toMatch(/^trade,id,scenario,price,.*,quantity,value,change,warnings,error$/);
  });

  test.each([
    [["examples/grid.json", "--scenarios", SCENARIOS], /is for a book of trades, and not a grid request/],
    [["examples/chain.csv", "--model", "fit.json", "--scenarios", SCENARIOS], /and not a chain/],
    [[BOOK, "--scenarios", SCENARIOS, "--totals", SCENARIOS], /it is the input/],
  ])("unusable input gets exit 2: %#", (args, message) => {
    expect(strikewave(["price", ...args])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });
});

test("price --date counts a book's dates from today, and a bad one costs only its trade", () => {
  const dated = (id, expiry) => ({ id, ...trade(BLACK_SCHOLES, { maturity: undefined, expiry }) });
  const book = file("dated.json", [
    dated("good", "2027-03-15"),
    dated("bad", "03/04/2027"),
    trade(BLACK_SCHOLES, { maturity: 0.2 }),
  ]);
  const { status, stdout } = strikewave(["price", book, "--date", "2027-01-01", "--format", "json"]);
  const [good, bad, timed] = JSON.parse(stdout);
  expect([status, good]).toEqual([1, { id: "good", ...timed }]);
  expect(bad).toEqual({ id: "bad", error: { code: "invalid", message: expect.stringContaining("--date-order") } });
});
