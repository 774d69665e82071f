import { afterEach, describe, expect, test, vi } from "vitest";
import { CpuBackend } from "../../src/backends/cpu/cpu-backend.js";
import { Instance } from "../../src/backends/cpu/instance.js";
import { createPricer } from "../../src/index.js";
import { priceOn, usePricer } from "../support/backend.js";
import { basket, multi } from "../support/baskets.js";
import { expectHonest } from "../support/promise.js";
import {
  BLACK_SCHOLES,
  barrierTrade,
  CDS,
  DOWN_AND_OUT,
  evenly,
  gridRequest,
  HESTON,
  MARKET,
  NIG,
  trade,
} from "../support/trades.js";

const pricer = await usePricer("cpu")();
const LOCAL = { type: "local-levy", power: -1, variance: [0, 4], hazard: [0, 0] };
const PAYING = { ...MARKET, dividends: [{ time: 0.4, amount: 2 }] };
const BASKET = basket({ dates: 4 }, multi([0.2, 0.3], 0.5), { spot: [100, 100], rate: 0.03 });

afterEach(() => vi.restoreAllMocks());

/** Each reading of the clock finds a second gone, so a break is always due. */
function hurryTheClock() {
  let now = performance.now();
  vi.spyOn(performance, "now").mockImplementation(() => (now += 1000));
}

/** A signal that a timer aborts, which only a break lets fire. */
function stopper() {
  const stop = new AbortController();
  return { signal: stop.signal, soon: () => setTimeout(() => stop.abort(new Error("enough"))) };
}

/** A list that throws if an entry is read. */
const unreadable = (length) =>
  new Proxy([], {
    get: (_, key) => (key === "length" ? length : expect.unreachable(`${String(key)} was read`)),
  });

describe("a limit is checked before the input is read", () => {
  test("2^27 cells", async () => {
    await expect(pricer.priceGrid(gridRequest({ strikes: unreadable(2 ** 26 + 1) }))).rejects.toMatchObject({
      code: "limit",
      message: expect.stringContaining("at most 134217728 cells; got 1 × 2 × 67108865"),
    });
  });

  test("100,000 dates", async () => {
    const [{ error }] = await pricer.price([trade(NIG, { type: "bermudan", dates: unreadable(100_001) })]);
    expect(error).toEqual({ code: "limit", message: expect.stringContaining("at most 100000 dates; got 100001") });
  });
});

describe("a signal", () => {
  test("stops a job between two launches, and the pricer works afterwards", async () => {
    const item = barrierTrade(CDS, { dates: 200 });
    const [right, { signal, soon }, { launch }] = [await pricer.price([item]), stopper(), Instance.prototype];
    let steps = 0;
    vi.spyOn(Instance.prototype, "launch").mockImplementation(function (command) {
      if (command.kernel === "stepCells" && ++steps === 20) {
        hurryTheClock();
        soon();
      }
      launch.call(this, command);
    });
    await expect(pricer.price([item], { signal })).rejects.toThrow("enough");
    expect(steps).toBe(20);
    vi.restoreAllMocks();
    expect(await pricer.price([item])).toEqual(right);
  });

  const list = (item) => Array(1000).fill(item);
  test.for([
    ["a book", (model, options) => pricer.price(list(trade(model)), options)],
    ["a grid", (model, options) => pricer.priceGrid(gridRequest({ models: list(model) }), options)],
    ["a book under scenarios", (model, options) => pricer.priceScenarios(list(trade(model)), [{}], options)],
  ])("stops the checking of %s", async ([, call]) => {
    const { signal, soon } = stopper();
    let reads = 0;
    const sigma = {
      enumerable: true,
      get() {
        if (++reads === 1) soon();
        return 0.2;
      },
    };
    hurryTheClock();
    await expect(call(Object.defineProperty({ type: "black-scholes" }, "sigma", sigma), { signal })).rejects.toThrow(
      "enough",
    );
    expect(reads).toBeGreaterThan(0);
    expect(reads).toBeLessThan(10);
  });

  test("stops the search for an American's vol with dividends", async () => {
    const { VolSearch } = await import("../../src/market/american/vol-search.js");
    const [{ signal, soon }, { trialAt }] = [stopper(), VolSearch.prototype];
    const trials = vi.spyOn(VolSearch.prototype, "trialAt").mockImplementation(function (...values) {
      hurryTheClock();
      soon();
      return trialAt.apply(this, values);
    });
    const options = { outputs: ["impliedVol"], tolerance: 1e-3, signal };
    await expect(pricer.price([trade(NIG, { type: "american" }, PAYING)], options)).rejects.toThrow("enough");
    expect(trials).toHaveBeenCalledTimes(1);
  });
});

test("calls that overlap in the middle of their jobs give the bits that they give alone", async () => {
  const own = await createPricer({ backend: "cpu" });
  const calls = evenly(0.15, 0.4, 7).map(
    (sigma) => () => own.price([barrierTrade(CDS, { dates: 6 }, { ...BLACK_SCHOLES, sigma })]),
  );
  const alone = [];
  for (const call of calls) alone.push(await call());
  hurryTheClock();
  expect(await Promise.all(calls.map((call) => call()))).toEqual(alone);
});

test("a list that the caller reuses during a break is priced as it was given", async () => {
  const trades = evenly(90, 110, 5).map((strike) => trade(BLACK_SCHOLES, { strike }));
  const right = await pricer.price(trades);
  hurryTheClock();
  const call = pricer.price(trades);
  trades.length = 0;
  expect(await call).toEqual(right);
});

test("a job that the CPU has no memory for is refused, and the next runs", async () => {
  const backend = await CpuBackend.create();
  const { Scratch } = await import("../../src/backends/backend.js");
  const rootsOf = (length) => {
    const roots = new Scratch(length);
    const job = { commands: [{ kernel: "unitRoots", items: 4, settings: {}, buffers: { roots } }], output: roots };
    return backend.run(job, (output) => output[0]);
  };
  for (const length of [2 ** 28, 2 ** 29 - 1, 2 ** 30]) {
    await expect(rootsOf(length)).rejects.toMatchObject({ code: "limit" });
  }
  expect(await rootsOf(8)).toBe(1);
});

describe("a trade whose minute runs out", () => {
  /** On a back end that says it is so many times as slow. Also gives the launches that it took. */
  async function priceAt(slowness, trades, options) {
    // Only this thread's launches are counted.
    vi.stubEnv("STRIKEWAVE_THREADS", "1");
    const backend = await CpuBackend.create().finally(() => vi.unstubAllEnvs());
    backend.limits = { ...backend.limits, slowness: { fft: slowness, dense: slowness } };
    const launches = vi.spyOn(Instance.prototype, "launch").mockClear();
    return { results: await priceOn(backend, trades, options), launches: launches.mock.calls.length };
  }

  const KNOCK_IN = { knock: "in", rebate: 2, dates: 4 };
  test.for([
    ["an American", trade(NIG, { type: "american" }), 1e-6, 2500],
    ["a barrier with several legs", barrierTrade(DOWN_AND_OUT, { ...KNOCK_IN, dates: 50 }, NIG), 1e-10, 1e4],
    ["a chain with several legs", barrierTrade(DOWN_AND_OUT, KNOCK_IN, HESTON), 1e-5, 200],
    ["an expansion", trade(LOCAL, { type: "bermudan", dates: 4 }), 1e-6, 1500, { name: "adjoint", order: 6 }],
    ["a basket", BASKET, 1e-7, 3e4],
  ])(
    "comes back flagged, with an estimate that covers its error: $0",
    async ([, item, tolerance, slowness, method]) => {
      const options = { tolerance, method };
      const whole = await priceAt(1, [item], options);
      const [{ price, errorEstimate: uncertainty }] = whole.results;
      const scaled = { ...item, market: { spot: 100 } };
      for (const [factor, largestEstimate] of [
        [1, 1],
        [1e9, Infinity],
      ]) {
        const { results, launches } = await priceAt(factor * slowness, [item], options);
        expectHonest(results[0], scaled, { price, uncertainty }, tolerance);
        expect(results[0].converged).toBe(false);
        expect(results[0].errorEstimate).toBeLessThan(largestEstimate);
        expect(launches).toBeLessThan(whole.launches);
      }
    },
  );

  test("keeps its price, and has null for the outputs that it could not pay for", async () => {
    const item = trade(NIG, { type: "bermudan", dates: 12 });
    const { results } = await priceAt(3e4, [item], { outputs: ["theta", "rho", "sensitivities", "boundary"] });
    expect(results[0]).toMatchObject({ converged: true, price: (await pricer.price([item]))[0].price });
    expect(results[0].sensitivities.delta).toBeNull();
  });

  test("costs the others of its book nothing", async () => {
    const [hard, easy] = [2000, 4].map((dates) => trade(NIG, { type: "bermudan", dates }));
    const { results } = await priceAt(1000, [hard, easy, hard], {});
    expect(results.map(({ converged }) => converged)).toEqual([false, true, false]);
  });
});
