import { expect, test } from "vitest";
import { createPricer } from "../../src/index.js";
import { deviceWith, onBackend, usePricer } from "../support/backend.js";
import { BLACK_SCHOLES, evenly, gridRequest, trade } from "../support/trades.js";

const bermudans = (models, dates, maturities = [1]) =>
  gridRequest({
    models: evenly(0.18, 0.22, models).map((sigma) => ({ ...BLACK_SCHOLES, sigma })),
    contract: { type: "bermudan", right: "put", dates },
    maturities,
  });

onBackend("an induction on the GPU", () => {
  test("waits once, however many dates, models and maturities it has, also with a card's workgroups", async () => {
    const count = { waits: 0, dispatches: 0 };
    const wrap = (object, name, replacement) =>
      Object.defineProperty(object, name, { value: replacement(object[name].bind(object)) });
    const counted =
      (key) =>
      (original) =>
      (...values) => {
        count[key]++;
        return original(...values);
      };
    const device = await deviceWith(({ createBuffer, createCommandEncoder }) => ({
      adapterInfo: { vendor: "test", device: "card" },
      createBuffer: (descriptor) => wrap(createBuffer(descriptor), "mapAsync", counted("waits")),
      createCommandEncoder: () =>
        wrap(
          createCommandEncoder(),
          "beginComputePass",
          (begin) => () => wrap(begin(), "dispatchWorkgroups", counted("dispatches")),
        ),
    }));
    const own = await createPricer({ backend: "gpu", device });
    const options = { tolerance: 1e-3, method: "hilbert" };
    const countsFor = async (request) => {
      Object.assign(count, { waits: 0, dispatches: 0 });
      const [onGpu, onCpu] = [
        await own.priceGrid(request, options),
        await (await usePricer("cpu")()).priceGrid(request, options),
      ];
      expect(onGpu.converged).toBe(true);
      for (const [cell, price] of onGpu.price.entries()) expect(price).toBeCloseTo(onCpu.price[cell], 3);
      return { ...count };
    };
    const [one, many] = [await countsFor(bermudans(1, 100)), await countsFor(bermudans(8, 100))];
    // One wait for each of the three grids that the estimate compares.
    expect(one.waits).toBe(3);
    expect(many).toEqual(one);
    const shared = await countsFor(bermudans(1, { perYear: 100 }, [0.25, 0.5, 0.75, 1]));
    expect(shared.waits).toBe(3);
    expect(shared.dispatches).toBeLessThan(1.05 * one.dispatches);
    await own.dispose();
    device.destroy();
  });

  test("serves Black–Scholes Americans, since the fixed point runs only on the host", async () => {
    const [pricer, item] = [await usePricer()(), trade(BLACK_SCHOLES, { type: "american" })];
    expect((await pricer.price([item]))[0]).toMatchObject({ converged: true, method: "hilbert", backend: "gpu" });
    expect((await pricer.price([item], { method: "fixed-point" }))[0].error.message).toContain("CPU only");
  });
});
