import type { AdapterInfo } from "../../backends/gpu/adapter.js";
import { StrikewaveError } from "../../validation/errors.js";
import type { VerifyReport } from "../../verify/verify.js";
import { bestGpu, type Following, pricerFor } from "./pricers.js";

export type GpuChoice = "gpu" | "webgl";

export interface Device {
  backend: GpuChoice;
  adapter: AdapterInfo;
}

/** One tolerance that f32 meets, so that the slow kernels of double-float are mostly not compiled. */
const QUICK = { method: "cos", tolerance: 1e-4 } as const;

export async function findDevice(choice: GpuChoice | "auto"): Promise<Device> {
  const backend = choice === "auto" ? await bestGpu() : choice;
  if (!backend)
    throw new StrikewaveError("device", "This browser gives neither WebGPU nor WebGL 2, so there is no GPU to verify.");
  return { backend, adapter: (await pricerFor(backend)).adapter as AdapterInfo };
}

export async function verify(
  { backend, isQuick }: { backend: GpuChoice; isQuick: boolean },
  following: Following,
): Promise<VerifyReport> {
  return (await pricerFor(backend)).verify(undefined, { ...following, ...(isQuick && QUICK) });
}
