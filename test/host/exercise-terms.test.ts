import { describe, expect, test } from "vitest";
import { timesOf } from "../../src/contracts/dates.js";
import { createPricer } from "../../src/index.js";
import { usePricer } from "../support/backend.js";
import { strikewave, useFiles } from "../support/command.js";
import { BLACK_SCHOLES, evenly, gridRequest, HESTON, trade } from "../support/trades.js";

const pricer = usePricer("cpu");
const priceOne = async (item, options) => (await (await pricer()).price([item], options))[0];
const bermudan = (dates, changes) => trade(BLACK_SCHOLES, { type: "bermudan", dates, ...changes });
const american = trade(BLACK_SCHOLES, { type: "american" });

describe("dates", () => {
  test.for([
    [4, 1, [0.25, 0.5, 0.75, 1]],
    [{ perYear: 2 }, 1.5, [0.5, 1, 1.5]],
    [{ perYear: 1 }, 0.25, [0.25]],
    [{ every: 0.5 }, 1.25, [0.25, 0.75, 1.25]],
    [{ every: 0.1 }, 0.1 + 0.2, [0.1, 0.2, 0.3]],
    [[0.5, -1, 0, 0.25, 0.5], 1, [0.25, 0.5, 1]],
    [[], 2, [2]],
  ])("%j at maturity %d are %j", ([dates, maturity, times]) => {
    expect(timesOf(dates, maturity)).toEqual(times.map((time) => expect.closeTo(time, 14)));
  });

  test.for([
    [undefined, "invalid", /contract.dates must be a whole number.*perYear.*got nothing/],
    [0, "invalid", /at least 1.*got 0/],
    [2.5, "invalid", /whole number.*got 2.5/],
    ["monthly", "invalid", /contract.dates must be.*"monthly"/],
    [[0.5, "1"], "invalid", /contract.dates\[1\] must be a finite number/],
    [[0.5, 90], "invalid", /contract.dates\[1\] must be at most the maturity, 1; got 90/],
    [{ perYear: 12, every: 1 }, "invalid", /either perYear or every/],
    [{ peryear: 12 }, "invalid", /"peryear". Did you mean perYear/],
    [{ every: 0 }, "invalid", /contract.dates.every must be a number above 0/],
    [{ every: 1e-9 }, "limit", /at most 100000 dates/],
  ])("%j are refused, with the reason", async ([dates, code, message]) => {
    expect((await priceOne(bermudan(dates))).error).toEqual({ code, message: expect.stringMatching(message) });
  });

  test("belong to Bermudans alone, and are checked in a grid too", async () => {
    expect((await priceOne(bermudan(4, { type: "american" }))).error.message).toContain('unknown key "dates"');
    const request = gridRequest({ models: [BLACK_SCHOLES], contract: { type: "bermudan", right: "put", dates: 0 } });
    await expect((await pricer()).priceGrid(request)).rejects.toThrow(/contract.dates must be/);
  });

  test("never include today: a Bermudan may be worth less than its payoff, and an American not", async () => {
    expect((await priceOne(bermudan([0, 1], { strike: 200 }))).price).toBeLessThan(96);
    expect((await priceOne(trade(BLACK_SCHOLES, { type: "american", strike: 200 }))).price).toBe(100);
    for (const item of [
      bermudan(4, { strike: 110, maturity: 0 }),
      trade(BLACK_SCHOLES, { type: "american", strike: 110, maturity: 0 }),
    ]) {
      expect(await priceOne(item, { outputs: ["delta", "boundary"] })).toMatchObject({
        price: 10,
        delta: -1,
        method: "payoff",
        boundary: { upper: [110] },
      });
    }
  });
});

describe("a method", () => {
  test.for([
    [bermudan(4), "sinh", /sinh does not price the contract bermudan; use auto, cos, hilbert, conv/],
    [bermudan(4), "fixed-point", /does not price the contract bermudan/],
    [{ ...american, model: { type: "nig", alpha: 15, beta: -5, delta: 0.5 } }, "fixed-point", /only black-scholes/],
    [{ ...american, market: { spot: 60, rate: -0.02, dividendYield: -0.04 } }, "fixed-point", /one exercise boundary/],
    [{ ...american, model: HESTON }, "cos", /needs a Lévy model/],
    [trade(BLACK_SCHOLES, { type: "digital" }), "hilbert", /does not price the contract digital/],
    [bermudan(4), { name: "cos", n: 64 }, /no setting "n".*N, L/],
    [bermudan(4), { name: "auto", N: 64 }, /only by cos, hilbert, conv/],
  ])("that cannot price a trade says which can: %#", async ([item, method, message]) => {
    expect((await priceOne(item, { method })).error).toEqual({
      code: "unsupported",
      message: expect.stringMatching(message),
    });
  });

  test.for([
    [{ name: "conv", N: 100 }, /N must be a power of two/],
    [{ name: "cos", L: 8, width: 2 }, /L or width, and not both/],
    [{ name: "cos", dates: 12, extrapolations: 3 }, /dates must be a multiple of 8/],
    [{ name: "conv", discretisation: 3 }, /must be 1 or 2/],
  ])("refuses the settings %j", async ([method, message]) => {
    expect((await priceOne(american, { method })).error).toEqual({
      code: "invalid",
      message: expect.stringMatching(message),
    });
  });

  test("refuses a fixed grid that would run for minutes", async () => {
    const { error } = await priceOne(bermudan(2000), { method: { name: "cos", N: 65536 } });
    expect(error).toEqual({ code: "limit", message: expect.stringContaining("65536 × 2000") });
  });

  test("is chosen by what the trade needs", async () => {
    const neverExercised = trade(BLACK_SCHOLES, { type: "american", right: "call" }, { spot: 100, rate: 0.05 });
    const results = await (await pricer()).price([american, bermudan(12), neverExercised], { tolerance: 1e-12 });
    expect(results.map(({ method }) => method)).toEqual(["fixed-point", "hilbert", "midpoint"]);
    expect(results[2]).toEqual(
      await priceOne(
        { ...neverExercised, contract: { ...neverExercised.contract, type: "european" } },
        { tolerance: 1e-12 },
      ),
    );
  });
});

test("progress counts every price, and a signal stops a long call", async () => {
  const models = evenly(0.1, 0.4, 600).map((sigma) => ({ ...BLACK_SCHOLES, sigma }));
  const request = gridRequest({ models, contract: { type: "bermudan", right: "put", dates: 4 } });
  const seen = [];
  await (await pricer()).priceGrid(request, { onProgress: ({ done }) => seen.push(done) });
  expect(seen.length).toBeGreaterThan(2);
  expect(seen.at(-1)).toBe(3600);

  const [own, stop] = [await createPricer({ backend: "cpu" }), new AbortController()];
  await expect(own.priceGrid(request, { signal: stop.signal, onProgress: () => stop.abort() })).rejects.toMatchObject({
    name: "AbortError",
  });
});

describe("the command line", () => {
  const file = useFiles();

  test("takes a fixed grid, and shows today's exercise region", () => {
    const book = file("book.json", [
      trade(BLACK_SCHOLES, { type: "bermudan", strike: 110, dates: 10 }, { spot: 100, rate: 0.1 }),
    ]);
    const run = (method) =>
      strikewave(["price", book, "--backend", "cpu", "--method", method, "--outputs", "boundary"]);
    expect(run("cos,N=128,L=8")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/10\.47952012 .* today up to 9\d\.\d{4}/),
    });
    expect(run("cos,N=16,L=8").status).toBe(1);
    expect(run("cos,N")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--method must be name=value pairs"),
    });
  });
});
