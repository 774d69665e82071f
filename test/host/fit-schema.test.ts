import { expect, test } from "vitest";
import { strikewave, useFiles } from "../support/command.js";
import { builtSchema, readJson } from "../support/schemas.js";

const isFit = builtSchema("fit");
const file = useFiles();
const STORED = readJson("test/cases/fit-version-1.json");

function printedFit(...args) {
  const { stdout, stderr } = strikewave(["calibrate", ...args, "--backend", "cpu", "--format", "json"]);
  expect(stdout, stderr).not.toBe("");
  const fit = JSON.parse(stdout);
  expect(isFit(fit), JSON.stringify(isFit.errors)).toBe(true);
  return fit;
}

test("takes a chain's fit, with alternatives", () => {
  const fit = printedFit("examples/chain.csv", "--model", "heston,nig,black-scholes", "--starts", "1");
  expect(fit.alternatives).toHaveLength(2);
  expect(isFit({ ...fit, alternatives: [{ ...fit.alternatives[0], rmse: "small" }] })).toBe(false);
});

test("takes the fit of an American chain with cash dividends", () => {
  const market = file("market.json", { dividends: [{ time: 0.05, amount: 1 }] });
  const flags = ["--model", "black-scholes", "--exercise", "american", "--market", market];
  expect(printedFit("examples/chain.csv", ...flags)).toHaveProperty("cashMarket");
});

test("takes a CDS curve's fit", () => {
  const fit = printedFit("examples/cds-curve.csv", "--model", "black-scholes");
  expect(isFit({ ...fit, contract: { ...fit.contract, recovery: 40 } })).toBe(false);
});

test("takes a stored fit, and keys from a later release", () => {
  expect([isFit(STORED), isFit({ ...STORED, later: 1 })]).toEqual([true, true]);
});

test.each([
  ["another version", { version: 2 }],
  ["no model", { model: undefined }],
  ["a model out of range", { model: { ...STORED.model, rho: -2 } }],
  ["a market with no rate", { market: { spot: 100 } }],
  ["a negative error", { rmse: -1 }],
  ["a quote with no vol of the model's", { quotes: [{ ...STORED.quotes[0], modelVol: undefined }] }],
])("refuses %s", (_, changes) => {
  expect(isFit({ ...STORED, ...changes })).toBe(false);
});
