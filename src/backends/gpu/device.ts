import { findAdapter, HOW_TO_GET_AN_ADAPTER } from "#webgpu";
import { messageOf, StrikewaveError } from "../../validation/errors.js";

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

/** Opens a device with all the workgroup memory that its adapter offers. No other limit holds a job back. */
export async function openDevice(): Promise<GPUDevice> {
  const adapter = await requestAdapter();
  try {
    const { maxComputeWorkgroupStorageSize } = adapter.limits;
    return await adapter.requestDevice({ requiredLimits: { maxComputeWorkgroupStorageSize } });
  } catch (cause) {
    throw new StrikewaveError("device", `The adapter gave no device: ${messageOf(cause)}`, { cause });
  }
}
