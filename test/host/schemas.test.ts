import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readBook } from "../../src/books/read-book.js";
import { parseModel } from "../../src/models/model.js";
import { parseBasketRequest } from "../../src/scheduler/baskets/basket-grid.js";
import { checkBasketTrade, parseBasketModel } from "../../src/scheduler/baskets/basket-trade.js";
import { parseRequest } from "../../src/scheduler/grid-request.js";
import { parseScenario } from "../../src/scheduler/scenarios/scenario.js";
import { checkTrade } from "../../src/scheduler/trade.js";
import { toPricingError } from "../../src/validation/errors.js";
import { ROOT } from "../support/command.js";
import { builtSchema, mutantsOf, readJson } from "../support/schemas.js";
import { BLACK_SCHOLES, barrierTrade, CDS, DOWN_AND_OUT, gridRequest, TOUCH, trade } from "../support/trades.js";

/** The refusals that turn on several values together, which a JSON Schema cannot state. */
const JOINT_RULES = new RegExp(
  [
    "× maturity must be",
    "must have one rate for each time",
    "times must increase",
    "must be below contract.upper",
    "must be at most the maturity",
    "may give at most \\d+ dates",
    "must have \\d entries, as",
    "must be symmetric|is on the diagonal",
    "above 0 for the payoff",
    "there is no forward|the forward is infinite|overflows 64-bit",
    "a basket takes no cash dividends",
  ].join("|"),
);

const isBasket = (input) => input?.contract?.type === "basket";
const checkAnyTrade = (input) => (isBasket(input) ? checkBasketTrade(input) : checkTrade(input));

function checkGrid(input) {
  const [parseGrid, parseOne] = isBasket(input) ? [parseBasketRequest, parseBasketModel] : [parseRequest, parseModel];
  for (const model of parseGrid(input, []).models) parseOne(model, "model", []);
}

function refusalOf(check, input) {
  try {
    check(input);
    return undefined;
  } catch (error) {
    return toPricingError(error).message;
  }
}

/** The schema takes all that the validator takes, and beyond that only what breaks a joint rule. */
function expectAgreement(isValid, check, sample) {
  expect([isValid(sample), refusalOf(check, sample)]).toEqual([true, undefined]);
  const verdicts = [...mutantsOf(sample)].map((input) => {
    return { input, isValid: isValid(input), refusal: refusalOf(check, input) };
  });
  const differences = verdicts.filter(({ isValid, refusal }) =>
    refusal === undefined ? !isValid : isValid && !JOINT_RULES.test(refusal),
  );
  expect(differences.map((difference) => JSON.stringify(difference))).toEqual([]);
  expect(verdicts.filter(({ isValid }) => !isValid).length).toBeGreaterThan(verdicts.length / 3);
}

const storedTrades = ["test/cases", "examples"]
  .flatMap((folder) => readdirSync(join(ROOT, folder)).map((name) => `${folder}/${name}`))
  .filter((path) => path.endsWith(".json"))
  .flatMap(readJson)
  .filter((item) => item.model && item.contract);

/** One stored trade for each set of keys that a model, a market or a contract has. */
function variedTrades() {
  const formOf = (part) =>
    JSON.stringify(part, (key, value) => (key === "type" || Object(value) === value ? value : 0));
  const byForm = new Map();
  for (const { model, market, contract } of storedTrades.filter((item) => !refusalOf(checkAnyTrade, item))) {
    const bare = { model, market, contract };
    if (JSON.stringify(bare).length < 600) for (const part of Object.values(bare)) byForm.set(formOf(part), bare);
  }
  return [...new Set(byForm.values())];
}

describe("the trade schema", () => {
  const isTrade = builtSchema("trade");

  test("takes every trade of the cases and the examples, but for those that are there to be refused", () => {
    const meant = storedTrades.filter(({ error }) => !error);
    expect(meant.length).toBeGreaterThan(500);
    expect(meant.filter((item) => !isTrade(item))).toEqual([]);
  });

  test("agrees with the validators on every model and contract, with any one thing changed", () => {
    const samples = variedTrades();
    const typesOf = (part) => new Set(samples.map((sample) => sample[part].type)).size;
    expect([typesOf("model"), typesOf("contract")]).toEqual([10, 8]);
    for (const sample of samples) expectAgreement(isTrade, checkAnyTrade, sample);
  });

  test("allows other keys beside the parts, and wants an id or a quantity of the right type", () => {
    expect(isTrade({ ...trade(), id: 7, quantity: -2.5, desk: "rates" })).toBe(true);
    expect([isTrade({ ...trade(), id: [] }), isTrade({ ...trade(), quantity: "2" })]).toEqual([false, false]);
  });

  test("has the limits on dates and dividends", () => {
    const withDates = (dates) => isTrade(barrierTrade(DOWN_AND_OUT, { dates }));
    expect([100_000, 100_001].map(withDates)).toEqual([true, false]);
    const withDividends = (length) =>
      isTrade(trade(BLACK_SCHOLES, {}, { spot: 1, rate: 0, dividends: Array(length).fill({ time: 1, amount: 0 }) }));
    expect([10_000, 10_001].map(withDividends)).toEqual([true, false]);
  });
});

describe("the book schema", () => {
  const isBook = builtSchema("book");
  const dated = {
    model: BLACK_SCHOLES,
    market: { spot: 100, rate: 0.03, dividends: [{ date: "2027-03-01", amount: 1 }] },
    contract: { ...DOWN_AND_OUT, strike: 100, expiry: "2027-12-17", dates: [0.1, "2027-06-18"] },
  };

  test("takes the examples, and one trade alone", () => {
    const books = ["book", "barriers", "equity-book"].map((name) => readJson(`examples/${name}.json`));
    expect([...books, trade(), [], [trade(), 3]].map((book) => isBook(book))).toEqual([...Array(5).fill(true), false]);
  });

  test("takes calendar dates as the command does, which the trade schema does not", async () => {
    const contracts = [{ expiry: 20271217 }, { maturity: 1 }, { expiry: undefined }, { expiry: {} }, { dates: [null] }];
    const dividends = [{ date: "2027-03-01", time: 1, amount: 1 }, { amount: 1 }, { time: 0.5, amount: 1 }];
    const trades = [
      dated,
      ...contracts.map((changes) => ({ ...dated, contract: { ...dated.contract, ...changes } })),
      { ...dated, contract: { ...dated.contract, lower: undefined } },
      ...dividends.map((dividend) => ({ ...dated, market: { ...dated.market, dividends: [dividend] } })),
    ].map((item) => JSON.parse(JSON.stringify(item)));
    const book = await readBook(JSON.stringify(trades), { date: "2027-01-15" });
    const isRead = book.trades.map((timed) => !refusalOf(checkTrade, timed));
    expect(isRead).toEqual([true, true, false, false, false, false, false, false, false, true]);
    expect(trades.map((item) => isBook([item]))).toEqual(isRead);
    expect(builtSchema("trade")(dated)).toBe(false);
  });
});

test.each([
  ["the example", readJson("examples/grid.json")],
  ["barriers", gridRequest({ contract: DOWN_AND_OUT })],
  ["touches", gridRequest({ contract: TOUCH, strikes: undefined })],
  ["CDS", gridRequest({ contract: CDS, strikes: undefined })],
  [
    "baskets",
    gridRequest({
      models: [storedTrades.find((item) => isBasket(item) && item.model.sigma.length === 2).model],
      market: { spot: [100, 90], rate: 0.03 },
      contract: { type: "basket", payoff: "max", right: "put", weights: [1, 2], dates: { perYear: 4 } },
    }),
  ],
])("the grid schema agrees with the validators on %s", (_, request) => {
  expectAgreement(builtSchema("grid"), checkGrid, JSON.parse(JSON.stringify(request)));
});

test("the scenario schema agrees with the validator", () => {
  const scenario = { id: "up", spotFactor: 1.1, volShift: 0.01, rateShift: 0, timeShift: 0.1, modelShift: { rho: 0 } };
  expectAgreement(builtSchema("scenario"), (input) => parseScenario(input, "scenario", []), scenario);
});
