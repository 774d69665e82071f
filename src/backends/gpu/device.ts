import { findAdapter } from "#webgpu";
import { messageOf, StrikewaveError } from "../../validation/errors.js";

const HOW_TO_GET_AN_ADAPTER = [
  "No WebGPU adapter was found. To get one:",
  "  - With a GPU: install its current driver. Linux also needs the Vulkan loader (libvulkan1).",
  "  - With none: use a software driver, and point VK_ICD_FILENAMES at its JSON file. Either",
  "    lavapipe (conda-forge: mesa-lavapipe libvulkan-loader; Debian 12's is too old), or",
  "    SwiftShader (vk_swiftshader_icd.json in Chrome's folder). Put its libraries on LD_LIBRARY_PATH.",
  "  - In a clone of strikewave: `npm test` fetches one, which `npm start` then uses.",
].join("\n");

/** Asks for an adapter, or throws a `device` error whose `cause` is what the drivers said. */
export async function requestAdapter(): Promise<GPUAdapter> {
  const { adapter, log, obstacle } = await findAdapter({ powerPreference: "high-performance" }).catch(
    (error: unknown) => ({
      adapter: null,
      log: messageOf(error),
      obstacle: undefined,
    }),
  );
  if (!adapter) throw new StrikewaveError("device", obstacle ?? HOW_TO_GET_AN_ADAPTER, { cause: log });
  return adapter;
}

/** Opens a device with WebGPU's default limits. */
export async function openDevice(): Promise<GPUDevice> {
  const adapter = await requestAdapter();
  try {
    return await adapter.requestDevice();
  } catch (cause) {
    throw new StrikewaveError("device", `The adapter gave no device: ${messageOf(cause)}`, { cause });
  }
}
