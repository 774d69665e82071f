import { createPricer, type Pricer } from "../../pricer.js";
import type { PriceOptions } from "../../scheduler/options.js";
import type { BackendChoice } from "../../scheduler/routing.js";

export type Following = Required<Pick<PriceOptions, "signal" | "onProgress">>;

const pricers = new Map<BackendChoice, Promise<Pricer>>();

/** One for each back end, so that each kernel is compiled once. */
export function pricerFor(backend: BackendChoice): Promise<Pricer> {
  const pricer = pricers.get(backend) ?? createPricer({ backend });
  pricers.set(backend, pricer);
  return pricer;
}

/** WebGPU, or else WebGL, if either starts. */
export async function bestGpu(): Promise<"gpu" | "webgl" | undefined> {
  for (const backend of ["gpu", "webgl"] as const) {
    if (await pricerFor(backend).catch(() => undefined)) return backend;
  }
  return undefined;
}

export async function timed<T>(work: () => Promise<T>): Promise<{ value: T; milliseconds: number }> {
  const start = performance.now();
  return { value: await work(), milliseconds: performance.now() - start };
}
