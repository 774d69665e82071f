import type { Backend } from "../backends/backend.js";
import { CpuBackend } from "../backends/cpu/cpu-backend.js";
import type { AdapterInfo } from "../backends/gpu/adapter.js";
import { openDevice } from "../backends/gpu/device.js";
import { holdsDoubleFloat } from "../backends/gpu/double-float-test.js";
import { GpuBackend } from "../backends/gpu/gpu-backend.js";

/** A pricer's back ends, each started when it is first needed. */
export class Devices {
  private cpuStart: Promise<Backend> | undefined;
  private gpuStart: Promise<GpuBackend> | undefined;
  private doubleFloatStart: Promise<Backend | undefined> | undefined;
  private ownDevice: GPUDevice | undefined;
  private startedGpu: GpuBackend | undefined;

  constructor(private readonly callersDevice?: GPUDevice) {}

  get adapter(): AdapterInfo | undefined {
    return this.startedGpu?.adapter;
  }

  cpu(): Promise<Backend> {
    this.cpuStart ??= CpuBackend.create();
    return this.cpuStart;
  }

  /** Rejects with a `device` error where there is no adapter. */
  gpu(): Promise<GpuBackend> {
    this.gpuStart ??= this.startGpu();
    return this.gpuStart;
  }

  /** The GPU in double-float, if it passes its test. */
  doubleFloat(): Promise<Backend | undefined> {
    this.doubleFloatStart ??= this.startDoubleFloat();
    return this.doubleFloatStart;
  }

  dispose(): void {
    this.startedGpu?.dispose();
    this.ownDevice?.destroy();
  }

  private async startDoubleFloat(): Promise<Backend | undefined> {
    const candidate = (await this.gpu()).doubled();
    // A driver that cannot compile it fails the test, and may still serve in f32.
    const holds = await holdsDoubleFloat(candidate, await this.cpu()).catch(() => false);
    return holds ? candidate : undefined;
  }

  private async startGpu(): Promise<GpuBackend> {
    const device = this.callersDevice ?? (await openDevice());
    if (!this.callersDevice) this.ownDevice = device;
    this.startedGpu = new GpuBackend(device);
    return this.startedGpu;
  }
}
