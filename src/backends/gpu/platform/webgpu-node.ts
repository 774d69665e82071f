import { messageOf } from "../../../validation/errors.js";
import type { AdapterSearch } from "../adapter.js";
import { truncatedDawnFile } from "./dawn-file-node.js";
import { loadStderrCapture } from "./stderr-capture-node.js";

export const HOW_TO_GET_AN_ADAPTER: string = [
  "No WebGPU adapter was found. To get one:",
  "  - With a GPU: install its current driver. Linux also needs the Vulkan loader (libvulkan1).",
  "  - With none: use a software driver, and point VK_ICD_FILENAMES at its JSON file. Either",
  "    lavapipe (conda-forge: mesa-lavapipe libvulkan-loader; Debian 12's is too old), or",
  "    SwiftShader (vk_swiftshader_icd.json in Chrome's folder). Put its libraries on LD_LIBRARY_PATH.",
  "  - In a clone of strikewave: `npm test` fetches one, which `npm start` then uses.",
].join("\n");

/** Held for the life of the process: Dawn aborts if this is collected while a device lives. */
let dawn: GPU | undefined;

function withoutDawn(reason: string): AdapterSearch {
  const obstacle = [
    `No WebGPU adapter was found, because Dawn (the npm package webgpu) could not be loaded: ${reason.split("\n")[0]}`,
    "  - Install the package again, if its files are missing or damaged.",
    `  - It is built for Linux with glibc, macOS and Windows, on x64 and arm64. This is ${process.platform} ${process.arch}.`,
    "  - The back ends cpu and auto work without it.",
  ].join("\n");
  return { adapter: null, log: "", obstacle };
}

export async function findAdapter(options: GPURequestAdapterOptions): Promise<AdapterSearch> {
  const truncated = truncatedDawnFile();
  if (truncated) return withoutDawn(`${truncated} is cut short.`);
  let create: (flags: string[]) => GPU;
  try {
    ({ create } = await import("webgpu"));
  } catch (error) {
    return withoutDawn(messageOf(error));
  }
  // Dawn starts the drivers, which chatter, before requestAdapter returns its promise.
  const capture = await loadStderrCapture();
  const { result, log } = capture(() => {
    dawn ??= create([]);
    return dawn.requestAdapter(options);
  });
  return { adapter: await result, log };
}

/** Each waking disturbs the driver's threads, so naps grow with the time already waited. */
const NAP = { leastMilliseconds: 0.2, mostMilliseconds: 1, shareOfWait: 1 / 8 };

/**
 * Dawn polls for a result on every turn of the event loop, which takes a whole core from a software driver.
 * This naps between turns until the promise settles.
 */
export function waitPolitely<T>(promise: Promise<T>): Promise<T> {
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  const start = performance.now();
  const nap = (): void => {
    const milliseconds = Math.max(NAP.leastMilliseconds, NAP.shareOfWait * (performance.now() - start));
    Atomics.wait(neverSignalled, 0, 0, Math.min(milliseconds, NAP.mostMilliseconds));
    next = setImmediate(nap);
  };
  let next = setImmediate(nap);
  return promise.finally(() => clearImmediate(next));
}
