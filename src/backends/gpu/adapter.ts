export interface AdapterInfo {
  name: string;
  vendor: string;
  /** True where the "GPU" is a driver that runs on the processor. */
  software: boolean;
}

/** What a platform found, and what its drivers said on the way. */
export interface AdapterSearch {
  adapter: GPUAdapter | null;
  log: string;
}

const SOFTWARE_DRIVERS = /llvmpipe|lavapipe|swiftshader|basic render/i;

export function describeAdapter(info: GPUAdapterInfo | undefined): AdapterInfo {
  const { vendor = "", architecture = "", device = "", description = "", isFallbackAdapter = false } = info ?? {};
  // Dawn gives the card as `device` and its driver as `description`; browsers may leave both empty.
  const name = device && description ? `${device.replace(/-+$/, "")} (${description})` : device || description;
  return {
    name: name || `${vendor} ${architecture}`.trim() || "unnamed adapter",
    vendor,
    software: isFallbackAdapter || SOFTWARE_DRIVERS.test(`${architecture} ${name}`),
  };
}
