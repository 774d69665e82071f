import type { AdapterSearch } from "../adapter.js";

export const HOW_TO_GET_AN_ADAPTER: string =
  "No WebGPU adapter was found. It needs a browser with WebGPU turned on, and a page from https or localhost. Use the back end auto, webgl or cpu.";

export async function findAdapter(options: GPURequestAdapterOptions): Promise<AdapterSearch> {
  const gpu: GPU | undefined = globalThis.navigator?.gpu;
  if (!gpu) return { adapter: null, log: "This browser has no WebGPU." };
  return { adapter: await gpu.requestAdapter(options), log: "" };
}

/** A browser does not poll. */
export function waitPolitely<T>(promise: Promise<T>): Promise<T> {
  return promise;
}
