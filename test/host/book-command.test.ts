import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { dirname } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { csvOf, HEADER, jsonLinesOf, ROW, TABLE, TRADE, TRADES, tableOf, workbookOf } from "../support/book-files.js";
import { lines } from "../support/chain-files.js";
import { MAIN, strikewave, useFiles } from "../support/command.js";
import { mertonPrice } from "../support/formulas.js";

const file = useFiles();
const ON_CPU = ["price", "--backend", "cpu"];
const price = (args, input) => strikewave([...ON_CPU, ...args], { input });
const resultsOf = (args, input) => JSON.parse(price([...args, "--format", "json"], input).stdout);
const pricesOf = (results) => results.map(({ id, price }) => [id, price]);
const recordsIn = (csv) => parse(csv, { columns: true });

test("a book has the same prices in every format, from a file and from standard input", async () => {
  const expected = resultsOf([file("book.json", TRADES)]);
  expect(expected[0].price).toBeCloseTo(mertonPrice(TRADES[0]), 4);
  const workbook = Buffer.from(await workbookOf({ TABLE }));
  expect(pricesOf(resultsOf([file("book.csv", csvOf())]))).toEqual(pricesOf(expected));
  for (const input of [workbook, jsonLinesOf(TRADES), Buffer.from(`\ufeff${csvOf(TABLE, ";")}`, "utf16le")]) {
    expect(pricesOf(resultsOf(["-"], input))).toEqual(pricesOf(expected));
  }
});

test("output keeps the book's columns, and can be priced again", () => {
  const args = ["--outputs", "rho", "--format", "csv"];
  const first = price(["examples/book.csv", ...args]);
  expect([first.status, first.stderr]).toEqual([0, ""]);
  const records = recordsIn(first.stdout);
  expect(records[3]).toMatchObject({ id: "I-201", desk: "index", input_rho: "-0.7", converged: "true" });
  expect(Number(records[3].rho)).toBeLessThan(-100);
  expect(pricesOf(recordsIn(price(["-", ...args], first.stdout).stdout))).toEqual(pricesOf(records));
});

test("a bad row is written with its place, the others are priced, and the status is 1", () => {
  const { status, stdout, stderr } = price(["-", "--format", "csv"], lines(HEADER, ROW.replace("105", "x"), ROW));
  const [bad, good] = recordsIn(stdout);
  expect(bad).toMatchObject({ strike: "x", price: "", error: expect.stringMatching(/^invalid: Row 2, column strike/) });
  expect(Number(good.price)).toBeCloseTo(mertonPrice(TRADE), 4);
  expect([status, stderr]).toEqual([1, "1 of 2 rows could not be priced; each says why.\n"]);
});

test("a misspelt column is a warning, and under --strict any warning is an error", () => {
  const misspelt = lines(`${HEADER},div_yield`, `${ROW},0.02`);
  const { status, stdout, stderr } = price(["-"], misspelt);
  expect(status).toBe(0);
  for (const text of [stdout, stderr]) expect(text).toMatch(/"div_yield" was not used.*dividendYield/);
  expect(price(["-", "--strict"], misspelt)).toMatchObject({ status: 2, stdout: "" });
  const [inPercent, good] = resultsOf(["-", "--strict"], lines(HEADER, ROW.replace("0.03", "3"), ROW));
  expect(inPercent.error.message).toMatch(/^Row 2: --strict .*rate/);
  expect(good.converged).toBe(true);
});

test("--model and --market fill in by underlying, and --date counts the days", () => {
  const [model, market] = [file("models.json", { X: TRADE.model }), file("markets.json", { X: TRADE.market })];
  const book = lines("underlying,contract,right,strike,expiry", "X,european,C,105,15 Jan 2028");
  const [result] = resultsOf(["-", "--model", model, "--market", market, "--date", "2027-01-15"], book);
  expect(result.price).toBeCloseTo(mertonPrice({ ...TRADE, contract: { ...TRADE.contract, maturity: 1 } }), 4);
});

test("no text of a book's becomes a formula in CSV, and negative numbers stay numbers", () => {
  const texts = ["=1+1", "+cmd|x", "-2+3", "@SUM(A1)"];
  const trades = texts.map((text) => ({ ...TRADE, id: text, "=NOW()": text, quantity: -5, pnl: -1.5 }));
  const records = recordsIn(price(["-", "--format", "csv"], csvOf(tableOf(trades))).stdout);
  expect(records).toMatchObject(
    texts.map((text) => ({ id: `'${text}`, "'=NOW()": `'${text}`, quantity: "-5", pnl: "-1.5" })),
  );
});

test("a JSON list past its limit is refused by its size", () => {
  const path = file("huge.json", `[${JSON.stringify(TRADE)},`.padEnd(2 ** 20));
  truncateSync(path, 2 ** 28 + 1);
  expect(price([path])).toMatchObject({ status: 2, stderr: expect.stringMatching(/over 256 MiB.*JSON Lines/) });
});

describe("a long book", () => {
  /** Over two batches. */
  const trades = Array.from({ length: 40_000 }, (_, id) => ({
    ...TRADE,
    id: String(id),
    contract: { ...TRADE.contract, strike: 80 + id / 1024 },
  }));
  const csv = csvOf(tableOf(trades));

  /** Its standard input stays open, so it cannot finish. */
  function started(args, input, nodeFlags = []) {
    const child = spawn(process.execPath, [...nodeFlags, MAIN, ...ON_CPU, "-", ...args]);
    onTestFinished(() => child.kill("SIGKILL"));
    const seen = { stdout: "", stderr: "" };
    for (const name of Object.keys(seen)) child[name].setEncoding("utf8").on("data", (text) => (seen[name] += text));
    child.stdin.on("error", () => {}).write(input);
    return { child, seen, status: once(child, "close").then(([status]) => status) };
  }
  const until = (check) => vi.waitFor(check, { timeout: 120_000 });
  const filesBeside = (path) => readdirSync(dirname(path)).filter((name) => name.startsWith("kept"));

  test.for([
    ["csv", csv, recordsIn],
    ["json", jsonLinesOf(trades), JSON.parse],
  ])("is written as %s before it has all been read, with each row once and in order", async ([format, book, read]) => {
    const { child, seen, status } = started(["--format", format], book);
    await until(() => expect(seen.stdout.length).toBeGreaterThan(0));
    child.stdin.end();
    expect(await status).toBe(0);
    const results = read(seen.stdout);
    expect(results).toHaveLength(trades.length);
    const isRight = ({ id, price }, at) => id === trades[at].id && Math.abs(price - mertonPrice(trades[at])) < 1e-4;
    expect(results.every(isRight)).toBe(true);
  });

  test("ends quietly when its reader leaves", async () => {
    const { child, seen, status } = started([], csv);
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect([await status, seen.stderr]).toEqual([0, ""]);
  });

  test("leaves --out as it was at Ctrl-C", async () => {
    const out = file("kept.csv", "last night's");
    const { child, seen, status } = started(["--out", out], csv);
    await until(() => expect(filesBeside(out)).toHaveLength(2));
    child.kill("SIGINT");
    expect([await status, seen.stderr]).toEqual([130, "strikewave: Interrupted.\n"]);
    expect([filesBeside(out), readFileSync(out, "utf8")]).toEqual([["kept.csv"], "last night's"]);
  });

  test("leaves --out as it was where a fault far down makes the file unusable", () => {
    const out = file("kept.csv", "last night's");
    const { status, stderr } = price([file("damaged.csv", csv + "x".repeat(9 * 2 ** 20)), "--out", out]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/damaged.csv: line 40002 is over 8 MiB/)]);
    expect([filesBeside(out), readFileSync(out, "utf8")]).toEqual([["kept.csv"], "last night's"]);
  });

  test("shows its progress on a terminal, and clears that at the end", async () => {
    const asTerminal = ["--import", "data:text/javascript,process.stderr.isTTY=true;process.stderr.columns=80"];
    const { child, seen, status } = started(["--out", file("shown.csv")], csv, asTerminal);
    await until(() => expect(seen.stderr).toContain("Pricing 32,768"));
    child.stdin.end();
    expect(await status).toBe(0);
    expect(seen.stderr.endsWith("\x1b[2K")).toBe(true);
  });
});
