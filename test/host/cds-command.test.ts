import { readFileSync } from "node:fs";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { strikewave, useFiles } from "../support/command.js";

const file = useFiles();
const CURVE = "examples/cds-curve.csv";
const QUICK = ["--model", "black-scholes", "--dates", "quarterly"];

function run(args, options) {
  const { status, stdout, stderr } = strikewave(args, options);
  expect(status, stderr).toBe(0);
  return { stdout, stderr };
}

test("the example is fitted and drawn, and the fit serves as a model", () => {
  const [stored, report] = [file("fit.json"), file("fit.html")];
  const flags = ["--model", "black-scholes,nig", "--rate", "0.04", "--dates", "every=0.25"];
  const { stderr } = run(["calibrate", CURVE, ...flags, "--out", stored, "--report", report]);
  expect(stderr).toMatch(/Ranking, in basis points\n.*\n +nig +3 +\d\.\d{3}\n +black-scholes +1 +\d\d\.\d{3}\n/);
  const fit = JSON.parse(readFileSync(stored, "utf8"));
  expect(fit.contract).toEqual({ type: "cds", recovery: 0.4, barrier: 40, dates: { every: 0.25 } });
  expect(fit.quotes[5]).toEqual({ maturity: 5, marketSpread: 0.0124, modelSpread: expect.closeTo(0.0124, 3) });

  const { document } = parseHTML(readFileSync(report, "utf8"));
  expect(document.querySelector("h1").textContent).toBe("nig fitted to cds-curve.csv");
  expect(document.querySelectorAll("svg circle")).toHaveLength(8);
  expect(document.querySelectorAll('svg [aria-label="line"] path')).toHaveLength(2);

  const priced = (model) => run(["price", "examples/chain.csv", "--model", model, "--format", "csv"]).stdout;
  expect(priced(stored)).toBe(priced(file("model.json", fit.model)));
});

test("a table on standard input gives CSV, with no doubt of spreads whose unit is known", () => {
  const args = ["calibrate", "-", ...QUICK, "--rate", "0", "--format", "csv"];
  const { stdout, stderr } = run(args, { input: "1Y,2500bp\n2Y,2700bp\n" });
  expect(stdout).toMatch(/^maturity,marketSpread,modelSpread\n1,0.25,0\.2\d+\n2,0.27,0\.2\d+\n$/);
  expect(stderr).toBe("");
});

test("flags override --market, which overrides a JSON request", () => {
  const curve = [{ maturity: 5, parSpread: 0.02 }];
  const request = file("request.json", {
    curve,
    market: { spot: 1, rate: 0 },
    contract: { recovery: 0.2, barrier: 9 },
  });
  const market = file("market.json", { spot: 50, rate: 0.01 });
  const flags = ["--market", market, "--rate", "0.03", "--barrier", "20", "--barrier-growth", "0.01"];
  const { stdout } = run(["calibrate", request, ...QUICK, ...flags]);
  expect(stdout).toMatch(
    /spot +50\n +rate +0.03\n +recovery +0.2\n +barrier +20\n +barrier growth +0.01\n +dates +4 a year/,
  );
  expect(stdout).toMatch(/ 5 +200.000 +200.00\d/);
});

test.each([
  [[CURVE, "--exercise", "american"], /--exercise is for an option chain, and .* is a CDS curve/],
  [["examples/chain.csv", "--recovery", "0.4"], /--recovery is for a CDS curve, and examples.chain.csv has no column/],
  [[file("neither.csv", "a,b,c\n1,2,3\n")], /no option chain.* Nor is it a CDS curve/],
  [[CURVE, "--dates", "often"], /--dates.*must be daily, weekly/],
])("%j is refused", (args, message) => {
  const { status, stderr } = strikewave(["calibrate", ...args, "--model", "nig"]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
