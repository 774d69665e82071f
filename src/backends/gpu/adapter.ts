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
  /** Why no driver could even be asked, and what to do about it. */
  obstacle?: string;
}

const SOFTWARE_DRIVERS = /llvmpipe|lavapipe|swiftshader|basic render/i;

export function isSoftwareDriver(name: string): boolean {
  return SOFTWARE_DRIVERS.test(name);
}

export function describeAdapter(info: GPUAdapterInfo | undefined): AdapterInfo {
  const { vendor = "", architecture = "", device = "", description = "", isFallbackAdapter = false } = info ?? {};
  const software = isFallbackAdapter || isSoftwareDriver(`${architecture} ${device} ${description}`);
  // Dawn gives the card as `device` and its driver as `description`; browsers may leave both empty.
  // A software driver's description says it all.
  const names = software ? [description || device] : [device, description];
  const name = names.filter(Boolean).join(", ") || `${vendor} ${architecture}`.trim() || "unnamed adapter";
  return { name, vendor, software };
}

export function adapterLabel({ name, software }: AdapterInfo): string {
  return `${name}, a ${software ? "software" : "hardware"} adapter`;
}
