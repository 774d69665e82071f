import type { AdapterSearch } from "./adapter.js";

export async function findAdapter(options: GPURequestAdapterOptions): Promise<AdapterSearch> {
  const gpu: GPU | undefined = globalThis.navigator?.gpu;
  if (!gpu) return { adapter: null, log: "This browser has no WebGPU." };
  return { adapter: await gpu.requestAdapter(options), log: "" };
}

/** A browser does not poll. */
export function waitPolitely<T>(promise: Promise<T>): Promise<T> {
  return promise;
}
