import type { Backend } from "../backends/backend.js";
import { CpuBackend } from "../backends/cpu/cpu-backend.js";
import type { AdapterInfo } from "../backends/gpu/adapter.js";
import { openDevice } from "../backends/gpu/device.js";
import { holdsDoubleFloat } from "../backends/gpu/double-float-test.js";
import { GpuBackend } from "../backends/gpu/gpu-backend.js";
import type { WebglBackend } from "../backends/webgl/webgl-backend.js";

/** A pricer's back ends, each started when it is first needed. */
export class Devices {
  private cpuStart: Promise<Backend> | undefined;
  private gpuStart: Promise<GpuBackend> | undefined;
  private readonly doubleFloatStarts = new WeakMap<GpuBackend, Promise<Backend | undefined>>();
  private ownDevice: GPUDevice | undefined;
  private startedGpu: GpuBackend | undefined;
  private webglStart: Promise<WebglBackend> | undefined;
  private startedWebgl: WebglBackend | undefined;

  constructor(private readonly callersDevice?: GPUDevice) {}

  get adapter(): AdapterInfo | undefined {
    return (this.startedGpu ?? this.startedWebgl)?.adapter;
  }

  /** Whether the device is the caller's. */
  get isLent(): boolean {
    return this.callersDevice !== undefined;
  }

  cpu(): Promise<Backend> {
    this.cpuStart ??= CpuBackend.create();
    return this.cpuStart;
  }

  /** Rejects with a `device` error where there is no adapter. A device of the pricer's own is replaced once it is lost. */
  gpu(): Promise<GpuBackend> {
    if (this.ownDevice && this.startedGpu?.isBroken) this.closeGpu();
    this.gpuStart ??= this.startGpu();
    return this.gpuStart;
  }

  /** The GPU in double-float, if it passes its test. */
  async doubleFloat(): Promise<Backend | undefined> {
    const gpu = await this.gpu();
    const start = this.doubleFloatStarts.get(gpu) ?? this.startDoubleFloat(gpu);
    this.doubleFloatStarts.set(gpu, start);
    return start;
  }

  /** Rejects with a `device` error where there is no WebGL. A context is replaced once it is lost. */
  webgl(): Promise<WebglBackend> {
    if (this.startedWebgl?.isBroken) this.webglStart = this.startedWebgl = undefined;
    this.webglStart ??= this.startWebgl();
    return this.webglStart;
  }

  /** A cancelled call may have left a device starting. */
  async dispose(): Promise<void> {
    await Promise.allSettled([this.gpuStart, this.webglStart]);
    this.closeGpu();
    this.startedWebgl?.dispose();
  }

  private async startWebgl(): Promise<WebglBackend> {
    try {
      const { WebglBackend } = await import("../backends/webgl/webgl-backend.js");
      this.startedWebgl = await WebglBackend.create();
      return this.startedWebgl;
    } catch (error) {
      this.webglStart = undefined;
      throw error;
    }
  }

  private closeGpu(): void {
    this.startedGpu?.dispose();
    this.ownDevice?.destroy();
    this.gpuStart = this.ownDevice = undefined;
  }

  private async startDoubleFloat(gpu: GpuBackend): Promise<Backend | undefined> {
    const candidate = gpu.doubled();
    try {
      return (await holdsDoubleFloat(candidate, gpu, await this.cpu())) ? candidate : undefined;
    } catch (error) {
      this.doubleFloatStarts.delete(gpu);
      throw error;
    }
  }

  private async startGpu(): Promise<GpuBackend> {
    const device = this.callersDevice ?? (await this.openOwnDevice());
    this.startedGpu = new GpuBackend(device);
    if (!this.callersDevice) this.ownDevice = device;
    return this.startedGpu;
  }

  private async openOwnDevice(): Promise<GPUDevice> {
    try {
      return await openDevice();
    } catch (error) {
      // An adapter that was there before may be back once its driver has restarted.
      if (this.startedGpu) this.gpuStart = undefined;
      throw error;
    }
  }
}
