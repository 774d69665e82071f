import type { Backend } from "../backends/backend.js";
import { CpuBackend } from "../backends/cpu/cpu-backend.js";
import { type AdapterInfo, describeAdapter } from "../backends/gpu/adapter.js";
import { openDevice } from "../backends/gpu/device.js";
import { GpuBackend } from "../backends/gpu/gpu-backend.js";

export interface Gpu {
  backend: GpuBackend;
  adapter: AdapterInfo;
}

/** A pricer's back ends, each started when it is first needed. */
export class Devices {
  private cpuStart: Promise<Backend> | undefined;
  private gpuStart: Promise<Gpu> | undefined;
  private ownDevice: GPUDevice | undefined;
  private startedGpu: Gpu | undefined;

  constructor(private readonly callersDevice?: GPUDevice) {}

  get adapter(): AdapterInfo | undefined {
    return this.startedGpu?.adapter;
  }

  cpu(): Promise<Backend> {
    this.cpuStart ??= CpuBackend.create();
    return this.cpuStart;
  }

  /** Rejects with a `device` error where there is no adapter. */
  gpu(): Promise<Gpu> {
    this.gpuStart ??= this.startGpu();
    return this.gpuStart;
  }

  dispose(): void {
    this.startedGpu?.backend.dispose();
    this.ownDevice?.destroy();
  }

  private async startGpu(): Promise<Gpu> {
    const given = this.callersDevice;
    const { device, adapter } = given
      ? { device: given, adapter: describeAdapter(given.adapterInfo) }
      : await openDevice();
    if (!given) this.ownDevice = device;
    this.startedGpu = { backend: new GpuBackend(device), adapter };
    return this.startedGpu;
  }
}
