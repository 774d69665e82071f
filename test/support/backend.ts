import { describe } from "vitest";
import { CpuBackend } from "../../src/backends/cpu/cpu-backend.js";
import { openDevice } from "../../src/backends/gpu/device.js";
import { GpuBackend } from "../../src/backends/gpu/gpu-backend.js";
import { createPricer } from "../../src/index.js";
import { parseOptions } from "../../src/scheduler/options.js";
import { priceGrid } from "../../src/scheduler/price-grid.js";
import { priceTrades } from "../../src/scheduler/price-trades.js";

/** The back end of this Vitest project. */
export const BACKEND = process.env.TEST_BACKEND;

/** Skipped only where scripts/test.ts found no adapter, which it says loudly and refuses in CI. */
export const onBackend = describe.skipIf(process.env.TEST_ADAPTER === "none");

const pricers = new Map();

/** One pricer for all the files that a worker runs, so that each kernel is compiled once. */
export function usePricer(backend = BACKEND) {
  return () => {
    if (!pricers.has(backend)) pricers.set(backend, createPricer({ backend }));
    return pricers.get(backend);
  };
}

export const METHODS = ["midpoint", "cos", "carr-madan", "parabolic", "sinh"];

export async function newBackend() {
  return BACKEND === "gpu" ? new GpuBackend(await openDevice()) : CpuBackend.create();
}

/** Prices on these back ends in turn, each taking what the one before left open. */
export function priceOn(backends, trades, options) {
  return priceTrades(trades, parseOptions(options), routeThrough(backends));
}

export function priceGridOn(backends, request, options) {
  return priceGrid(request, parseOptions(options), routeThrough(backends));
}

function routeThrough(backends) {
  const tiers = [backends].flat().map((backend) => async () => ({ backend }));
  return { choice: "auto", tiers, cpu: CpuBackend.create };
}

/** A real device on which `replace` may wrap methods: it gets the originals, bound. */
export async function deviceWith(replace) {
  const device = await openDevice();
  const originals = new Proxy({}, { get: (_, name) => Object.getPrototypeOf(device)[name].bind(device) });
  for (const [name, value] of Object.entries(replace(originals))) Object.defineProperty(device, name, { value });
  return device;
}

/** A device that compiles `edit(source, kernel)` in place of each shader. */
export function deviceWithShaders(edit) {
  return deviceWith(({ createShaderModule }) => ({
    createShaderModule: ({ code, label }) => createShaderModule({ code: edit(code, label), label }),
  }));
}
