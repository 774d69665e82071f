import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { createPricer, type Pricer, resultAt } from "../../src/index.js";
import { Devices } from "../../src/scheduler/devices.js";
import { onBackend, usePricer } from "../support/backend.js";
import { basket, multi } from "../support/baskets.js";
import { AS_A_CARD, type FaultyDevice, faultyDevice, useFaultyPricer } from "../support/faulty-device.js";
import { mertonPrice } from "../support/formulas.js";
import { expectConverged } from "../support/promise.js";
import { BLACK_SCHOLES, barrierTrade, CDS, evenly, gridRequest, MARKET, trade } from "../support/trades.js";

const LOOSE = { tolerance: 1e-3 };
const never = () => new Promise(() => {});
const refuse = () => {
  throw new RangeError("no memory");
};
const failure = (pattern) => ({ code: "device", message: expect.stringMatching(pattern) });
const modelOf = (sigma) => ({ ...BLACK_SCHOLES, sigma });
const smileOf = (sigma) => evenly(90, 110, 3).map((strike) => trade(modelOf(sigma), { strike }));

/** The call that goes wrong, how, and what the message must say. */
const FAULTS = {
  "a dispatch does nothing": ["dispatchWorkgroups", () => {}, /silently did nothing/],
  "a dispatch stops short": ["dispatchWorkgroups", (run, columns) => run(columns - 1), /silently did nothing/],
  "a submission does nothing": ["submit", () => {}, /silently did nothing/],
  "an upload does nothing": ["writeBuffer", () => {}, /silently did nothing|never arrived/],
  "a copy does nothing": ["copyBufferToBuffer", () => {}, /silently did nothing|never arrived|never copied/],
  "a command is invalid": [
    "createBindGroup",
    (create, { layout, entries }) => create({ layout, entries: entries.slice(1) }),
    /validation error/,
  ],
  "a mapping is refused": ["mapAsync", () => Promise.reject(new Error("no mapping")), /no mapping/],
};

/** These come only while the pool or the cache lacks something. */
const FIRST_USE_FAULTS = {
  "an allocation throws": ["createBuffer", refuse, /no memory/],
  "a buffer is invalid": ["createBuffer", (create, { usage }) => create({ usage, size: 2 ** 40 }), /Buffer size/],
  "a shader is broken": ["createShaderModule", (create, { code }) => create({ code: `${code} oops` }), /not compile/],
  "a compiler throws": ["createShaderModule", refuse, /not compile: no memory/],
  "a pipeline is refused": ["createComputePipelineAsync", async () => refuse(), /not compile: no memory/],
};

const LOCAL = { type: "local-levy", power: -1, hazard: [0, 0] };
const localOf = (sigma) => ({ ...LOCAL, variance: [0, 100 * sigma ** 2] });
const priceOne =
  (make, options = LOOSE) =>
  (pricer, sigma) =>
    pricer.price([make(sigma)], options);
const quotesAt = (impliedVol) =>
  [90, 110].map((strike) => ({ right: "put", strike, maturity: 1, forward: 100, discount: 1, impliedVol }));

/** Each entry point, and each family of kernels. */
const CALLS = {
  "a grid": (pricer, sigma) => pricer.priceGrid(gridRequest({ models: [modelOf(sigma)] })),
  scenarios: (pricer, sigma) => pricer.priceScenarios(smileOf(sigma), [{}, { volShift: 0.01 }]),
  "a fit": (pricer, sigma) =>
    pricer.calibrate({ model: "black-scholes", chain: { spot: 100, quotes: quotesAt(sigma) } }, LOOSE),
  verify: (pricer, sigma) => pricer.verify(smileOf(sigma)),
  "a Bermudan with a dividend": priceOne((sigma) =>
    trade(modelOf(sigma), { type: "bermudan", dates: 6 }, { ...MARKET, dividends: [{ time: 0.4, amount: 1 }] }),
  ),
  "a CDS": priceOne((sigma) => barrierTrade(CDS, {}, modelOf(sigma))),
  "a Markov chain": priceOne((sigma) => trade(localOf(sigma), { type: "bermudan", dates: 3 })),
  "an expansion": priceOne((sigma) => trade(localOf(sigma)), { ...LOOSE, method: { name: "adjoint", check: false } }),
  "a basket": priceOne((sigma) => basket({ dates: 3 }, multi([sigma, 0.3], 0.5), { spot: [100, 100], rate: 0.03 })),
};

afterEach(() => vi.useRealTimers());

onBackend("with gpu, a call fails saying why, and the next is right", () => {
  let rig: FaultyDevice;
  let pricer: Pricer;
  useFaultyPricer((...made) => ([rig, pricer] = made));

  /** Before each fault, a call like it leaves plausible prices in the pool's buffers. */
  async function expectReported(call, [name, fault, message], placesAmong) {
    // The first call to need double-float also tests it.
    await call(pricer, 0.2);
    const [right, count] = await rig.counting(name, () => call(pricer, 0.2));
    expect(count).toBeGreaterThan(0);
    for (const place of placesAmong(count)) {
      await call(pricer, 0.201);
      rig.breakAt(name, place, fault);
      const outcome = await call(pricer, 0.2).catch((error) => error);
      expect(rig.hasStruck).toBe(true);
      // The mark that shows up a missing copy is the only upload that a job can do without.
      if (name === "writeBuffer" && !(outcome instanceof Error)) expect(outcome).toEqual(right);
      else expect(outcome, `${name} ${place} of ${count}`).toMatchObject(failure(message));
    }
    expect(await call(pricer, 0.2)).toEqual(right);
  }

  test.for(Object.keys(FAULTS))("if %s, whichever it is", (name) =>
    expectReported(
      (own, sigma) => own.price(smileOf(sigma)),
      FAULTS[name],
      (count) => evenly(1, count, count),
    ),
  );

  test.for(Object.keys(CALLS))("if one dispatch of %s does nothing", (name) =>
    expectReported(CALLS[name], FAULTS["a dispatch does nothing"], (count) => evenly(1, count, 4).map(Math.round)),
  );

  test("if any one submission of a long induction does nothing", () =>
    expectReported(
      priceOne((sigma) => barrierTrade(CDS, { dates: 300 }, modelOf(sigma))),
      FAULTS["a submission does nothing"],
      (count) => [1, 2, count],
    ));

  test.for(Object.keys(FIRST_USE_FAULTS))("if %s", async (fault) => {
    const [name, instead, message] = FIRST_USE_FAULTS[fault];
    const own = await createPricer({ backend: "gpu", device: rig.device });
    const item = trade(BLACK_SCHOLES);
    rig.breakAt(name, 2, instead);
    await expect(own.price([item])).rejects.toMatchObject(failure(message));
    expectConverged((await own.price([item]))[0], item, { price: mertonPrice(item) });
    await own.dispose();
  });

  test("if a fault comes while double-float is being tested, which is then tested again", async () => {
    const [item, options] = [trade(BLACK_SCHOLES), { tolerance: 1e-9 }];
    rig.breakAt("submit", 1);
    await expect(pricer.price([item], options)).rejects.toMatchObject(failure(/silently did nothing/));
    expectConverged((await pricer.price([item], options))[0], item, { price: mertonPrice(item) }, 1e-9);
  });

  test.for([
    ["a mapping never settles", [], /never returned the results/],
    ["nothing settles", ["onSubmittedWorkDone"], /did not answer for 60 seconds/],
  ])("if %s", async ([, alsoSilent, message]) => {
    const right = await pricer.price(smileOf(0.2));
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    rig.breakAt("mapAsync", 1, () => {
      for (const name of alsoSilent) rig.breakAt(name, 1, never);
      return never();
    });
    let outcome: unknown;
    pricer.price(smileOf(0.2)).then(
      (results) => (outcome = results),
      (error) => (outcome = error),
    );
    while (!outcome) {
      await new Promise((resolve) => setTimeout(resolve, 10));
      vi.advanceTimersByTime(500);
    }
    vi.useRealTimers();
    expect(outcome).toMatchObject(failure(message));
    expect(await pricer.price(smileOf(0.2))).toEqual(right);
  });

  test("while calls that overlap it are untouched", async () => {
    const sigmas = evenly(0.1, 0.5, 24);
    const alone = [];
    for (const sigma of sigmas) alone.push(await pricer.price(smileOf(sigma)));
    for (const [name, fault] of [FAULTS["a command is invalid"], FAULTS["a dispatch does nothing"]]) {
      rig.breakAt(name, 30, fault);
      const outcomes = await Promise.allSettled(sigmas.map((sigma) => pricer.price(smileOf(sigma))));
      expect(outcomes.filter(({ status }) => status === "rejected")).toHaveLength(1);
      for (const [i, { value }] of outcomes.entries()) if (value) expect(value).toEqual(alone[i]);
    }
  });
});

onBackend("with auto, a call finishes on the CPU with a warning", () => {
  const large = gridRequest({
    models: evenly(0.1, 0.3, 64).map(modelOf),
    maturities: evenly(0.1, 2, 32),
    strikes: evenly(60, 160, 32),
  });
  const warned = { warnings: [{ code: "gpu-failed" }] };
  let rig: FaultyDevice;
  let pricer: Pricer;
  beforeAll(async () => {
    rig = await faultyDevice({ adapterInfo: AS_A_CARD });
    pricer = await createPricer({ device: rig.device });
  });
  afterAll(() => pricer.dispose().then(() => rig.device.destroy()));

  async function expectRight(grid) {
    const { price } = await (await usePricer("cpu")()).priceGrid(large, { tolerance: 1e-8 });
    expect(grid.converged).toBe(true);
    expect(grid.price.findIndex((value, cell) => !(Math.abs(value - price[cell]) < 1e-4))).toBe(-1);
  }

  test.for([...Object.entries(FIRST_USE_FAULTS), ...Object.entries(FAULTS)])(
    "if $0",
    async ([, [name, fault, message]]) => {
      rig.breakAt(name, 1, fault);
      const grid = await pricer.priceGrid(large);
      await expectRight(grid);
      const warnings = [{ code: "gpu-failed", message: expect.stringMatching(message) }];
      expect(resultAt(grid, 63, 31, 0)).toMatchObject({ backend: "cpu", warnings });
    },
  );

  test("if the fault comes after the prices, among their Greeks", async () => {
    const [grid, submissions] = await rig.counting("submit", () => pricer.priceGrid(large));
    expect(resultAt(grid, 0, 0, 0)).toMatchObject({ backend: "gpu" });
    expect(resultAt(grid, 0, 0, 0).warnings).toBeUndefined();
    rig.breakAt("submit", submissions + 1);
    const result = resultAt(await pricer.priceGrid(large, { outputs: ["delta"] }), 63, 31, 0);
    expect(result).toMatchObject({ ...warned, backend: "gpu", delta: expect.any(Number) });
  });

  test("in a fit to a CDS curve", async () => {
    const request = {
      model: "black-scholes",
      curve: { maturities: [1], parSpreads: [0.02] },
      market: MARKET,
      contract: CDS,
    };
    rig.breakAt("createShaderModule", 1, refuse);
    const fit = await pricer.calibrate(request, { starts: 32, tolerance: 1e-4 });
    expect(fit).toMatchObject({ converged: true, backend: "cpu" });
    expect(fit.warnings.map(({ code }) => code)).toEqual(["too-few-quotes", "gpu-failed"]);
  });

  test("if the device is lost in mid-call", async () => {
    rig.breakAt("mapAsync", 2, (map, ...range) => {
      const mapped = map(...range);
      rig.device.destroy();
      return mapped;
    });
    const grid = await pricer.priceGrid(large);
    await expectRight(grid);
    expect(resultAt(grid, 0, 0, 0)).toMatchObject({ ...warned, backend: "cpu" });
    const strict = await createPricer({ backend: "gpu", device: rig.device });
    await expect(strict.price([trade()])).rejects.toMatchObject(failure(/device was lost/));
  });
});

onBackend("a pricer's device", () => {
  test("is replaced once it is lost, if it is the pricer's own", async () => {
    const opening = vi.spyOn(Devices.prototype, "openOwnDevice");
    const pricer = await createPricer({ backend: "gpu" });
    const right = await pricer.price(smileOf(0.2));
    const device = await opening.mock.results[0].value;
    device.destroy();
    await device.lost;
    expect(await pricer.price(smileOf(0.2))).toEqual(right);
    expect(opening).toHaveBeenCalledTimes(2);
    opening.mockRestore();
    await pricer.dispose();
  });

  test("is kept within limits that are below WebGPU's defaults", async () => {
    const limits = { maxBufferSize: 2 ** 19, maxStorageBufferBindingSize: 2 ** 18 };
    const { device, listeners } = await faultyDevice({ limits });
    let largest = 0;
    listeners.createBuffer = ({ size }) => (largest = Math.max(largest, size));
    const pricer = await createPricer({ backend: "gpu", device });
    const [maturities, strikes] = [evenly(0.1, 2, 1024), evenly(60, 160, 256)];
    const grid = await pricer.priceGrid(gridRequest({ models: [BLACK_SCHOLES], maturities, strikes }));
    const item = trade(BLACK_SCHOLES, { maturity: 2, strike: 160 });
    expectConverged(resultAt(grid, 0, 1023, 255), item, { price: mertonPrice(item) });
    expect(largest).toBeLessThanOrEqual(limits.maxBufferSize);
    device.destroy();
  });
});
