import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createPricer, resultAt, StrikewaveError } from "../../src/index.js";
import { builtInSuite } from "../../src/verify/suite.js";
import { usePricer } from "../support/backend.js";
import { BLACK_SCHOLES, evenly, gridRequest, HESTON, MARKET, PUT, readCases, trade } from "../support/trades.js";

const pricer = usePricer();
const priceOne = async (item, options) => (await (await pricer()).price([item], options))[0];
const inMarket = (changes) => trade(HESTON, {}, { ...MARKET, ...changes });

describe("a bad trade", () => {
  test.for(readCases("reported").filter(({ error }) => error))("$id is refused", async (item) => {
    expect((await priceOne(item)).error).toEqual({
      code: "invalid",
      message: expect.stringMatching(new RegExp(item.error, "i")),
    });
  });

  test.for([
    [null, "A trade must be an object with model, market and contract; got null."],
    [{ ...trade(), model: undefined }, "model must be an object with a type; got nothing."],
    [trade({ type: "Heston" }), 'got "Heston". Did you mean heston?'],
    [trade({ type: "constructor" }), "model.type must be one of black-scholes, merton,"],
    [trade({ type: "black-scholes" }), "model.sigma must be a number of at least 0; got nothing."],
    [trade({ type: "black-scholes", sigma: "0.2" }), 'model.sigma must be a number of at least 0; got "0.2".'],
    [trade({ type: "black-scholes", sigma: NaN }), "model.sigma must be a number of at least 0; got NaN."],
    [trade({ type: "black-scholes", simga: 0.2 }), 'model has the unknown key "simga". Did you mean sigma?'],
    [trade({ type: "cgmy", C: 1, G: 5, M: 5, Y: 2 }), "model.Y must be a number below 2; got 2."],
    [trade({ type: "cgmy", C: 1, g: 5, M: 5, Y: 1 }), "Did you mean G?"],
    [inMarket({ spot: 0 }), "market.spot must be a number above 0; got 0."],
    [inMarket({ spot: Infinity }), "market.spot must be a number above 0; got Infinity."],
    [inMarket({ rate: "5%" }), 'market.rate must be a finite number, or a zero curve { times, rates }; got "5%".'],
    [
      inMarket({ rate: { times: [1, 2], rates: [0.01, null] } }),
      "market.rate.rates[1] must be a finite number; got null.",
    ],
    [
      inMarket({ rate: { times: [-1], rates: [0.01] } }),
      "market.rate.times[0] must be a number of at least 0; got -1.",
    ],
    [inMarket({ rate: { time: [1], rates: [0.01] } }), 'market.rate has the unknown key "time". Did you mean times?'],
    [inMarket({ rate: { times: [1, 2], rates: [0.01] } }), "market.rate must have one rate for each time"],
    [inMarket({ dividendYield: { times: [2, 2], rates: [0, 0] } }), "market.dividendYield.times must increase"],
    [inMarket({ dividend_yield: 0.02 }), "Did you mean dividendYield?"],
    [inMarket({ rate: -500 }), "market.rate × maturity must be from -80 to 300"],
    [trade(HESTON, { right: "P" }), 'contract.right must be one of call, put; got "P".'],
    [trade(HESTON, { strike: undefined }), "contract.strike must be a number above 0; got nothing."],
    [trade(HESTON, { dates: 12 }), 'contract has the unknown key "dates".'],
  ])("names the field and what is allowed: %#", async ([item, message]) => {
    expect((await priceOne(item)).error).toEqual({ code: "invalid", message: expect.stringContaining(message) });
  });

  test("whose exponent overflows on the host is past a limit", async () => {
    const model = { type: "merton", sigma: 0.2, lambda: 1e-200, jumpMean: 460.5, jumpVol: 0 };
    expect((await priceOne(trade(model))).error).toEqual({
      code: "limit",
      message: expect.stringContaining("jumpMean 460.5"),
    });
  });

  test("that this release cannot price is unsupported, never priced as something else", async () => {
    expect((await priceOne(inMarket({ dividends: [{ time: 0.5, amount: 1 }] }))).error.code).toBe("unsupported");
    for (const method of ["hilbert", { name: "cos", terms: 64 }]) {
      expect((await priceOne(trade(), { method })).error.code).toBe("unsupported");
    }
    expect((await priceOne(inMarket({ dividends: [] }), { method: { name: "cos" } })).converged).toBe(true);
  });

  test("never costs the others, whatever stands in one of its fields", async () => {
    const samples = builtInSuite()[0].trades.filter((_, i) => i % 136 === 0);
    const value = fc.oneof(fc.double(), fc.jsonValue({ maxDepth: 2 }));
    const spoilt = fc.sample(
      fc.tuple(fc.constantFrom(...samples), fc.constantFrom("model", "market", "contract"), fc.nat(), value),
      { seed: 1, numRuns: 600 },
    );
    const trades = spoilt.map(([item, part, pick, junk]) => {
      const keys = Object.keys(item[part]);
      return { ...item, [part]: { ...item[part], [keys[pick % keys.length]]: junk } };
    });
    const results = await (await pricer()).price(trades, { tolerance: 1e-3 });
    const isBroken = ({ error, price, errorEstimate }) =>
      !error && !(price >= 0 && Number.isFinite(price + errorEstimate));
    expect(trades.filter((_, i) => isBroken(results[i]))).toEqual([]);
    expect(results.filter(({ error }) => !error).length).toBeGreaterThan(50);
  });
});

describe("warnings", () => {
  test("come with a rate or a volatility that looks typed in percent", async () => {
    for (const item of [
      inMarket({ rate: 3 }),
      inMarket({ dividendYield: { times: [1], rates: [2] } }),
      trade({ type: "black-scholes", sigma: 20 }),
    ]) {
      expect(await priceOne(item)).toMatchObject({
        price: expect.any(Number),
        warnings: [{ code: "looks-like-percent" }],
      });
    }
    const grid = await (await pricer()).priceGrid(gridRequest({ models: [HESTON, { ...HESTON, v0: 4 }] }));
    expect([0, 1].map((model) => resultAt(grid, model, 0, 0).warnings?.length)).toEqual([undefined, 1]);
  });

  test("come with an ignored key only if it is nearly a known one", async () => {
    expect((await priceOne({ ...trade(), desk: "fx", note: "", bid: 1, quantity: 5 })).warnings).toBeUndefined();
    expect((await priceOne({ ...trade(), quantiy: 5 })).warnings[0].message).toContain("Did you mean quantity?");
    expect((await priceOne({ ...trade(), dividendYield: 0.02 })).warnings[0].message).toContain("market.dividendYield");
  });

  test("come with an output that the contract does not have, which is null", async () => {
    const options = { outputs: ["survival"] };
    const withheld = { survival: null, converged: true, warnings: [{ code: "output-unavailable" }] };
    const grid = await (await pricer()).priceGrid(gridRequest(), options);
    expect(await priceOne(trade(), options)).toMatchObject(withheld);
    expect(resultAt(grid, 0, 0, 0)).toMatchObject(withheld);
    expect([...grid.survival]).toEqual(Array(6).fill(NaN));
  });
});

describe("an unusable call", () => {
  test.for([
    [(p) => p.price([], { tolerance: 0.1 }), "options.tolerance must be a number from 1e-12 to 0.01; got 0.1."],
    [(p) => p.price([], { tolerence: 1e-4 }), "Did you mean tolerance?"],
    [(p) => p.price([], { outputs: ["detla"] }), "Did you mean delta?"],
    [(p) => p.price(trade()), "trades must be a list; got an object."],
    [(p) => p.priceGrid(gridRequest({ maturities: [1, -1] })), "grid.maturities[1] must be a number of at least 0"],
    [(p) => p.priceGrid(gridRequest({ strikes: undefined })), "grid.strikes must be a list of numbers; got nothing."],
    [(p) => p.priceGrid(gridRequest({ contract: { ...PUT, strike: 100 } })), 'contract has the unknown key "strike".'],
    [
      (p) =>
        p.priceGrid(
          gridRequest({
            models: Array(200).fill(BLACK_SCHOLES),
            maturities: evenly(1, 2, 1000),
            strikes: evenly(1, 2, 1000),
          }),
        ),
      "at most 134217728 cells",
    ],
    [
      async (p) => resultAt(await p.priceGrid(gridRequest()), 0, 0, 3),
      "The strike index must be a whole number from 0 to 2; got 3.",
    ],
    [() => createPricer({ backend: "cuda" }), "options.backend must be one of auto, gpu, cpu"],
    [() => createPricer({ device: {} }), "options.device must be a GPUDevice"],
  ])("is rejected, saying why: %#", async ([call, message]) => {
    const error = await call(await pricer()).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(StrikewaveError);
    expect(error.message).toContain(message);
  });
});
