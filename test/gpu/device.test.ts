import { describe, expect, test, vi } from "vitest";
import { CpuBackend } from "../../src/backends/cpu/cpu-backend.js";
import { openDevice } from "../../src/backends/gpu/device.js";
import { GpuBackend } from "../../src/backends/gpu/gpu-backend.js";
import { createPricer, resultAt } from "../../src/index.js";
import { Devices } from "../../src/scheduler/devices.js";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { routeFor } from "../../src/scheduler/routing.js";
import { deviceWith, deviceWithShaders, onBackend, priceGridOn, priceOn, usePricer } from "../support/backend.js";
import { mertonPrice } from "../support/formulas.js";
import { expectConverged, expectHonest } from "../support/promise.js";
import { BLACK_SCHOLES, evenly, gridRequest, HESTON, readCases, trade } from "../support/trades.js";

const DRIVER_NAMES = { lavapipe: /llvmpipe/i, swiftshader: /swiftshader/i, system: /./ };

/** A real device that says it is a card, and so gets a card's kernels and routing. */
const deviceAsHardware = () => deviceWith(() => ({ adapterInfo: { vendor: "test", device: "card" } }));

onBackend("the GPU back end", () => {
  const pricer = usePricer();
  const verifier = usePricer("cpu");

  test("runs on the driver that was asked for", async () => {
    expect((await pricer()).adapter.name).toMatch(DRIVER_NAMES[process.env.TEST_ADAPTER]);
  });

  test("prices a million puts with two waits, and compiles and allocates nothing the second time", async () => {
    const count = { buffers: 0, pipelines: 0, waits: 0 };
    const device = await deviceWith(({ createBuffer, createComputePipelineAsync }) => ({
      createComputePipelineAsync(descriptor) {
        count.pipelines++;
        return createComputePipelineAsync(descriptor);
      },
      createBuffer(descriptor) {
        count.buffers++;
        const buffer = createBuffer(descriptor);
        const mapAsync = buffer.mapAsync.bind(buffer);
        return Object.defineProperty(buffer, "mapAsync", { value: (...range) => ++count.waits && mapAsync(...range) });
      },
    }));
    const own = await createPricer({ backend: "gpu", device });
    const models = evenly(0.8, 1.2, 256).map((f) => ({
      ...HESTON,
      v0: 0.04 / f,
      kappa: 1.5 / f,
      xi: 0.5 * f,
      rho: -0.7 * f,
    }));
    const request = gridRequest({ models, maturities: evenly(0.1, 3, 32), strikes: evenly(60, 160, 128) });
    const first = await own.priceGrid(request);
    expect(count.pipelines).toBe(3);
    Object.assign(count, { buffers: 0, pipelines: 0, waits: 0 });
    const second = await own.priceGrid(request);
    expect(count).toEqual({ buffers: 0, pipelines: 0, waits: 2 });

    const tight = await (await verifier()).priceGrid(request, { tolerance: 1e-9 });
    const isOff = (price, cell) => !(Math.abs(price - tight.price[cell]) < 1e-4) || price !== first.price[cell];
    expect(second.converged).toBe(true);
    expect(second.price.findIndex(isOff)).toBe(-1);
    await own.dispose();
    device.destroy();
  });

  test("gives right prices with workgroups shaped for a card", async () => {
    const own = await createPricer({ backend: "gpu", device: await deviceAsHardware() });
    const request = gridRequest({
      models: [BLACK_SCHOLES],
      maturities: evenly(0.1, 2, 11),
      strikes: evenly(60, 160, 150),
    });
    const trades = tradesOfGrid(request);
    const results = await own.price(trades);
    expect(own.adapter.software).toBe(false);
    for (const [i, item] of trades.entries()) expectConverged(results[i], item, { price: mertonPrice(item) });
  });

  test("sums the longest series to its end, in more workgroups than one row of a dispatch holds", async () => {
    const backend = new GpuBackend(await openDevice());
    backend.limits = { ...backend.limits, reals: 2 ** 24, work: Infinity };
    const slow = readCases("european").find(({ id }) => id === "european-vg-13");
    const smile = evenly(1, 1.1, 9).map((f) =>
      trade(slow.model, { ...slow.contract, strike: f * slow.contract.strike }, slow.market),
    );
    for (const trades of [[slow], smile]) {
      const [result] = await priceOn(backend, trades, { method: "cos" });
      expectHonest(result, slow, slow);
      expect(Math.abs(result.price - slow.price)).toBeLessThan(1e-6 * slow.market.spot);
    }

    // Each slice's series takes several tiles, and so several workgroups.
    const slowlyDecaying = { type: "merton", sigma: 0.007, lambda: 0.5, jumpMean: -0.1, jumpVol: 0.15 };
    const request = gridRequest({ models: [slowlyDecaying], maturities: evenly(0.05, 0.06, 24_000), strikes: [100] });
    const [trades, run, items] = [tradesOfGrid(request), backend.run.bind(backend), []];
    backend.limits.reals = 2 ** 25;
    backend.run = (job, read) => items.push(job.commands[0].items) && run(job, read);
    // A book of these would be cut into parts, and so into small dispatches.
    const grid = await priceGridOn(backend, request, { method: "cos", tolerance: 1e-5 });
    expect(Math.max(...items)).toBeGreaterThan(65_535);
    for (const i of [0, 23_999])
      expectConverged(resultAt(grid, 0, i, 0), trades[i], { price: mertonPrice(trades[i]) }, 1e-5);
  });

  test("leaves a caller's device alive, and finishes calls in flight", async () => {
    const device = await openDevice();
    const first = await createPricer({ backend: "gpu", device });
    const call = first.price([trade()]);
    await first.dispose();
    await expect(first.price([trade()])).rejects.toThrow(/disposed/);
    const second = await createPricer({ backend: "gpu", device });
    expect(await second.price([trade()])).toEqual(await call);
    device.destroy();
    await expect(second.price([trade()])).rejects.toMatchObject({ code: "device" });
  });

  test("fails, saying why, on a shader that will not compile or an invalid command", async () => {
    const miscompiled = await createPricer({
      backend: "gpu",
      device: await deviceWithShaders((code) => `${code} oops`),
    });
    await expect(miscompiled.price([trade()])).rejects.toThrow(/seriesPlan did not compile/);
    const device = await deviceWith(({ createBindGroup }) => ({
      createBindGroup: ({ layout, entries }) => createBindGroup({ layout, entries: entries.slice(1) }),
    }));
    const misbound = await createPricer({ backend: "gpu", device });
    await expect(misbound.price([trade()])).rejects.toMatchObject({
      code: "device",
      message: expect.stringMatching(/entries/),
    });
  });
});

onBackend("backend auto", () => {
  const large = gridRequest({
    models: Array(64).fill(BLACK_SCHOLES),
    maturities: evenly(0.1, 2, 32),
    strikes: evenly(60, 160, 64),
  });

  test("gives a card large calls at tolerances that f32 can meet, and the CPU the rest", async () => {
    const pricer = await createPricer({ device: await deviceAsHardware() });
    const backendOf = async (request, options) => resultAt(await pricer.priceGrid(request, options), 0, 0, 0).backend;
    expect(await backendOf(gridRequest())).toBe("cpu");
    expect(await backendOf(large, { tolerance: 1e-9 })).toBe("cpu");
    expect(await backendOf(large)).toBe("gpu");
  });

  test("gives a card double-float only for work that repays compiling it, and a software driver never", async () => {
    const precisionsFor = async (device, cells) => {
      const { tiers } = routeFor("auto", new Devices(device));
      const placements = await Promise.all(tiers.map((tier) => tier({ slices: 1, cells }, 1e-9)));
      return placements.flatMap((placement) => placement?.backend.precision ?? []);
    };
    const software = await deviceWith(() => ({ adapterInfo: { description: "llvmpipe" } }));
    expect(await precisionsFor(await deviceAsHardware(), 2 ** 23)).toEqual(["df64", "f64"]);
    expect(await precisionsFor(await deviceAsHardware(), 2 ** 20)).toEqual(["f64"]);
    expect(await precisionsFor(software, 2 ** 23)).toEqual(["f64"]);
  });

  describe("with no device of the caller's", () => {
    /** Gives the back end that each workload would get in turn, and whether a GPU has been started by then. */
    function routeOn(adapter) {
      const gpu = vi.fn(async () => ({ name: "gpu", adapter }));
      const [first] = routeFor("auto", { gpu, isLent: false }).tiers;
      return async (cells, more) => {
        const placement = await first({ slices: 0, cells, method: "midpoint", model: "heston", ...more }, 1e-6);
        return [placement?.backend.name ?? "cpu", gpu.mock.calls.length > 0];
      };
    }
    const [CARD, LAVAPIPE] = [{ software: false }, { software: true, name: "llvmpipe" }];

    test("starts a card once the calls so far would have repaid that, and again for other kernels", async () => {
      const place = routeOn(CARD);
      for (let call = 1; call < 16; call++) expect(await place(2 ** 20)).toEqual(["cpu", false]);
      expect(await place(2 ** 20)).toEqual(["gpu", true]);
      expect(await place(2 ** 10)).toEqual(["cpu", true]);
      expect(await place(2 ** 20, { model: "nig" })).toEqual(["cpu", true]);
    });

    test("counts a group once, however many chunks it has, and takes a vast one at once", async () => {
      const place = routeOn(CARD);
      for (let chunk = 0; chunk < 8; chunk++) expect(await place(2 ** 23, { multiple: 8 })).toEqual(["cpu", false]);
      expect(await routeOn(CARD)(2 ** 24, { multiple: 8 })).toEqual(["gpu", true]);
    });

    test("waits longer for lavapipe, which saves less", async () => {
      expect(await routeOn(LAVAPIPE)(2 ** 25)).toEqual(["cpu", true]);
      expect(await routeOn(LAVAPIPE)(2 ** 26)).toEqual(["gpu", true]);
    });
  });

  test("moves only the slices that f32 flags to the CPU", async () => {
    const backends = [new GpuBackend(await openDevice()), await CpuBackend.create()];
    const cases = readCases("peers").filter(({ id }) => /cgmy-y-1-98|fypy-cgmy/.test(id));
    const results = await priceOn(backends, cases, { method: "cos" });
    expect(results.map(({ backend }) => backend)).toEqual(["gpu", "cpu"]);
    for (const [i, item] of cases.entries()) expectConverged(results[i], item, item);
  });

  test("finishes on the CPU, with a warning, when the device is lost", async () => {
    const device = await deviceAsHardware();
    const pricer = await createPricer({ device });
    await pricer.priceGrid(large);
    device.destroy();
    const result = resultAt(await pricer.priceGrid(large), 63, 31, 0);
    const item = trade(BLACK_SCHOLES, { strike: 60, maturity: 2 });
    expectConverged(result, item, { price: mertonPrice(item) });
    expect(result).toMatchObject({ backend: "cpu", warnings: [{ code: "gpu-failed" }] });
  });
});
