import { describe, expect, test } from "vitest";
import { usePricer } from "../support/backend.js";
import { basket, multi, PAIR, PAIR_MARKET, SUM_PUT } from "../support/baskets.js";
import { strikewave, useFiles } from "../support/command.js";
import { BLACK_SCHOLES, trade } from "../support/trades.js";

const pricer = usePricer("cpu");
const price = async (trades, options) => (await pricer()).price(trades, options);
const correlated = (correlation) => basket({}, { ...PAIR, correlation });
const inMarket = (changes) => basket({}, PAIR, { ...PAIR_MARKET, ...changes });
const FOUR = [multi([0.2, 0.2, 0.2, 0.2], 0), { spot: [100, 100, 100, 100], rate: 0.05 }];

describe("a refusal", () => {
  test.for([
    [
      basket({}, multi([0.2, 0.2, 0.2], -0.6), { spot: [1, 1, 1], rate: 0 }),
      "invalid",
      "model.correlation is not positive semi-definite",
    ],
    [
      correlated([
        [1, 0.5],
        [0.4, 1],
      ]),
      "invalid",
      "model.correlation must be symmetric; got 0.5 at [0][1] and 0.4 at [1][0].",
    ],
    [
      correlated([
        [1, 0],
        [0, 0.9],
      ]),
      "invalid",
      "model.correlation[1][1] is on the diagonal, and must be 1; got 0.9.",
    ],
    [
      correlated([
        [1, 2],
        [2, 1],
      ]),
      "invalid",
      "model.correlation[0][1] must be a number from -1 to 1; got 2.",
    ],
    [correlated([[1, 0]]), "invalid", "model.correlation must have 2 entries, as model.sigma has; got 1."],
    [correlated([[1, 0], [0]]), "invalid", "model.correlation[1] must have 2 entries"],
    [correlated(0.5), "invalid", "model.correlation must be a list of rows"],
    [basket({}, multi([0.2], 0)), "invalid", "model.sigma must have a volatility for each of 2 to 4 assets; got 1."],
    [basket({}, multi([0.2, 0.2, 0.2, 0.2, 0.2], 0)), "invalid", "2 to 4 assets; got 5."],
    [basket({}, multi([0.2, -0.1], 0)), "invalid", "model.sigma[1] must be a number from 0"],
    [inMarket({ spot: 100 }), "invalid", "market.spot must be a list of numbers; got 100."],
    [inMarket({ spot: [1, 2, 3] }), "invalid", "market.spot must have 2 entries, as model.sigma has; got 3."],
    [inMarket({ dividendYield: 0.02 }), "invalid", "market.dividendYield must be a list"],
    [inMarket({ dividendYield: [0.02] }), "invalid", "market.dividendYield must have 2 entries"],
    [inMarket({ dividendYield: [0, 400] }), "invalid", "market.dividendYield[1] × maturity must be"],
    [inMarket({ dividends: [{ time: 0.5, amount: 1 }] }), "unsupported", "a basket takes no cash dividends"],
    [
      basket({ dates: 2 }, PAIR, { spot: [1, 1], rate: { times: [0.5, 1], rates: [-1e4, 0] } }),
      "limit",
      "must keep discounted amounts",
    ],
    [basket({ weights: [1] }), "invalid", "contract.weights must have 2 entries"],
    [basket({ payoff: "min", weights: [1, 0] }), "invalid", "contract.weights[1] must be above 0 for the payoff min"],
    [basket({ payoff: "mx" }), "invalid", "contract.payoff must be one of sum, min, max"],
    [basket({ wieghts: [1, 1] }), "invalid", "Did you mean weights?"],
    [basket({ type: "baskte" }), "invalid", "Did you mean basket?"],
    [basket({ dates: [2] }), "invalid", "contract.dates[0] must be at most the maturity"],
    [
      basket({}, BLACK_SCHOLES),
      "unsupported",
      "The contract basket needs the model multi-black-scholes; model is black-scholes.",
    ],
    [trade(PAIR, {}, PAIR_MARKET), "unsupported", "prices only the contract basket; got european."],
  ])("names its field, and costs no other trade: %#", async ([bad, code, message]) => {
    const [before, refused, after] = await price([basket(), bad, trade()]);
    expect(refused.error).toEqual({ code, message: expect.stringContaining(message) });
    expect([before.converged, after.converged]).toEqual([true, true]);
  });

  test.for([
    ["cos", "unsupported", "The method cos does not price the contract basket; use auto, conv."],
    [{ name: "conv", width: 3 }, "unsupported", 'a basket takes only the setting N, with conv; got "width"'],
    [{ name: "auto", N: 32 }, "unsupported", 'got "N" with auto'],
    [{ name: "conv", N: 4.5 }, "invalid", "options.method.N must be a whole number from 8"],
    [{ name: "conv", N: 128 }, "limit", "got 128^4 × 10."],
  ])("of the method %j says what is allowed", async ([method, code, message]) => {
    const [{ error }] = await price([basket({ dates: 10 }, ...FOUR)], { method });
    expect(error).toEqual({ code, message: expect.stringContaining(message) });
  });

  test("of a whole grid is thrown", async () => {
    const request = { models: [PAIR], market: PAIR_MARKET, contract: SUM_PUT, maturities: [1], strikes: [100] };
    const fail = async (changes) => (await pricer()).priceGrid({ ...request, ...changes });
    await expect(fail({ contract: { ...SUM_PUT, weights: [1] } })).rejects.toThrow("as market.spot has; got 1.");
    await expect(fail({ contract: { type: "european", right: "put" } })).rejects.toThrow(
      "prices only the contract basket",
    );
    await expect(fail({ strikes: undefined })).rejects.toThrow("grid.strikes must be a list");
  });
});

describe("a basket's terms", () => {
  test("may give the same dates in any form", async () => {
    const forms = [4, [-1, 0.75, 0.25, 0.5], { perYear: 4 }, { every: 0.25 }];
    const [first, ...others] = await price(forms.map((dates) => basket({ dates })));
    for (const other of others) expect(other).toEqual(first);
    expect(first.price).toBeGreaterThan((await price([basket()]))[0].price + 0.05);
  });

  test("at maturity 0 give the payoff, with a delta except on a kink", async () => {
    const expired = [
      { payoff: "max", right: "call" },
      { payoff: "min", weights: [0.5, 1], dates: 3 },
      { weights: [-1, 1], right: "call", strike: 5 },
      { strike: 100 },
    ];
    const results = await price(
      expired.map((terms) => basket({ ...terms, maturity: 0 })),
      { outputs: ["delta"] },
    );
    expect(results.map(({ price, delta }) => [price, delta])).toEqual([
      [10, [0, 1]],
      [55, [-0.5, 0]],
      [15, [-1, 1]],
      [0, null],
    ]);
    expect(results[3].warnings[0].message).toBe("delta is null: the trade has expired.");
  });

  test("are warned of as any trade's are, and so is an output that a basket lacks", async () => {
    const typed = { ...basket({ maturity: 1e-4 }, multi([20, 0.3], 0)), quantiy: 2 };
    const [result] = await price([typed], { outputs: ["impliedVol", "sensitivities"] });
    expect(result).toMatchObject({ impliedVol: null, sensitivities: { sigma: null, correlation: null } });
    expect(result.warnings.map(({ code }) => code).slice(0, 3)).toEqual([
      "ignored-key",
      "looks-like-percent",
      "output-unavailable",
    ]);
    expect(result.warnings[2].message).toContain("a basket has only delta");
  });
});

describe("a call with baskets", () => {
  test("counts them in its progress, among other trades", async () => {
    const seen = [];
    await price([basket(), trade(), basket({ maturity: 0 })], { onProgress: (progress) => seen.push(progress) });
    expect(seen).toEqual([1, 2, 3].map((done) => ({ done, total: 3 })));
  });

  test("stops at a signal in the middle of a trade", async () => {
    const slow = basket({ payoff: "min", right: "call", dates: 50 }, ...FOUR);
    await expect(price([slow], { tolerance: 1e-9, signal: AbortSignal.timeout(20) })).rejects.toThrow(/timeout/);
  });
});

describe("the command", () => {
  const file = useFiles();

  test("prints a delta for each asset in every format, for a book and for a grid", async () => {
    const [{ delta }] = await price([basket()], { outputs: ["delta"] });
    const grid = { models: [PAIR], market: PAIR_MARKET, contract: SUM_PUT, maturities: [1], strikes: [100] };
    const printed = (input, format) =>
      strikewave(["price", file("input.json", input), "--backend", "cpu", "--outputs", "delta", "--format", format])
        .stdout;
    expect(JSON.parse(printed(grid, "json"))[0].delta).toEqual(delta);
    expect(printed([basket()], "csv")).toContain(`"${JSON.stringify(delta)}"`);
    expect(printed([basket()], "table")).toContain(delta.map((own) => own.toPrecision(6)).join(", "));
  });
});
