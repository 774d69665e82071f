import { messageOf } from "../../validation/errors.js";

/** In the order that they are reported: a buffer that could not be made also invalidates all that uses it. */
const FILTERS: readonly GPUErrorFilter[] = ["out-of-memory", "internal", "validation"];

export interface Scoped<T> {
  value: T;
  /** What the device objected to, if anything. It never rejects. */
  objection: Promise<string | undefined>;
}

async function objectionOf(device: GPUDevice, filter: GPUErrorFilter): Promise<string | undefined> {
  try {
    const error = await device.popErrorScope();
    return error ? `${filter} error: ${error.message}` : undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** `use` must not await, so that overlapping jobs never see each other's errors. */
export function inErrorScopes<T>(device: GPUDevice, use: () => T): Scoped<T> {
  for (const filter of FILTERS.toReversed()) device.pushErrorScope(filter);
  const close = async (): Promise<string | undefined> =>
    (await Promise.all(FILTERS.map((filter) => objectionOf(device, filter)))).find(Boolean);
  try {
    return { value: use(), objection: close() };
  } catch (error) {
    close();
    throw error;
  }
}
