import { messageOf } from "../../validation/errors.js";
import type { AdapterSearch } from "./adapter.js";
import { loadStderrCapture } from "./stderr-capture-node.js";

/** Held for the life of the process: Dawn aborts if this is collected while a device lives. */
let dawn: GPU | undefined;

export async function findAdapter(options: GPURequestAdapterOptions): Promise<AdapterSearch> {
  let create: (flags: string[]) => GPU;
  try {
    ({ create } = await import("webgpu"));
  } catch (error) {
    return { adapter: null, log: `Dawn could not be loaded: ${messageOf(error)}` };
  }
  // Dawn starts the drivers, which chatter, before requestAdapter returns its promise.
  const capture = await loadStderrCapture();
  const { result, log } = capture(() => {
    dawn ??= create([]);
    return dawn.requestAdapter(options);
  });
  return { adapter: await result, log };
}
