import { waitPolitely } from "#webgpu";
import { messageOf, StrikewaveError } from "../../validation/errors.js";
import { type AnyCommand, type Backend, type Job, type Limits, type RealBuffer, Scratch } from "../backend.js";
import { argumentsOf } from "../kernel-arguments.js";
import { type AdapterInfo, describeAdapter } from "./adapter.js";
import { BufferPool, type BufferRole } from "./buffer-pool.js";
import { ENCODINGS, type Encoding } from "./encoding.js";
import { PipelineCache } from "./pipeline-cache.js";
import { dispatchSize, type GpuPrecision, type Target } from "./shader-source.js";

const MAP_MODE_READ = 0x1;
const ERROR_FILTERS: readonly GPUErrorFilter[] = ["validation", "out-of-memory", "internal"];

/** Within WebGPU's default limits in either precision, and short enough for a desktop's watchdog. */
const LIMITS: Limits = { slices: 2 ** 15, reals: 2 ** 22, work: 2 ** 28, terms: 2 ** 16 };

type Take = (role: BufferRole, bytes: number) => GPUBuffer;

/** Runs jobs as WGSL compute shaders. It never destroys its device. */
export class GpuBackend implements Backend {
  readonly name = "gpu";
  readonly limits: Limits = LIMITS;
  readonly adapter: AdapterInfo;
  private readonly target: Target;
  private readonly pipelines: PipelineCache;
  private readonly pool: BufferPool;
  private readonly encoding: Encoding;

  constructor(
    private readonly device: GPUDevice,
    readonly precision: GpuPrecision = "f32",
  ) {
    this.adapter = describeAdapter(device.adapterInfo);
    this.target = { precision, software: this.adapter.software };
    this.pipelines = new PipelineCache(device, this.target);
    this.pool = new BufferPool(device);
    this.encoding = ENCODINGS[precision];
  }

  async run<T>(job: Job, read: (output: Float32Array | Float64Array) => T): Promise<T> {
    const taken: GPUBuffer[] = [];
    const take: Take = (role, bytes) => taken[taken.push(this.pool.take(role, bytes)) - 1];
    let readback: GPUBuffer;
    try {
      readback = await this.execute(job, take);
    } catch (cause) {
      // Any of them may be the invalid one, so none goes back to the pool.
      for (const buffer of taken) buffer.destroy();
      throw new StrikewaveError("device", `The GPU failed: ${messageOf(cause)}`, { cause });
    }
    try {
      return read(this.encoding.decode(readback.getMappedRange(0, this.bytesOf(job.output))));
    } finally {
      readback.unmap();
      this.pool.release(taken);
    }
  }

  dispose(): void {
    this.pool.clear();
  }

  private bytesOf(buffer: RealBuffer): number {
    return buffer.length * this.encoding.bytesPerReal;
  }

  /** Returns a mapped buffer that holds the job's output. */
  private async execute(job: Job, take: Take): Promise<GPUBuffer> {
    const { device } = this;
    const pipelines = await Promise.all(
      job.commands.map(({ kernel, exponent }) => this.pipelines.get(kernel, exponent)),
    );

    // Nothing is awaited while the scopes are open, so overlapping jobs never see each other's errors.
    for (const filter of ERROR_FILTERS) device.pushErrorScope(filter);
    let readback: GPUBuffer;
    let errors: Promise<PromiseSettledResult<GPUError | null>[]>;
    try {
      readback = this.submit(job, pipelines, take);
    } finally {
      errors = Promise.allSettled(ERROR_FILTERS.map(() => device.popErrorScope()));
    }

    const mapped = readback.mapAsync(MAP_MODE_READ, 0, this.bytesOf(job.output));
    const [mapping] = await Promise.allSettled([this.adapter.software ? waitPolitely(mapped) : mapped]);
    for (const error of await errors) {
      if (error.status === "rejected") throw error.reason;
      if (error.value) throw new Error(error.value.message);
    }
    if (mapping.status === "rejected") throw new Error(`the device was lost (${messageOf(mapping.reason)})`);
    return readback;
  }

  private submit({ commands, output }: Job, pipelines: GPUComputePipeline[], take: Take): GPUBuffer {
    const { device } = this;
    const resident = new Map<RealBuffer, GPUBuffer>();
    const place = (buffer: RealBuffer): GPUBuffer => {
      let placed = resident.get(buffer);
      if (!placed) {
        placed = take("storage", this.bytesOf(buffer));
        if (!(buffer instanceof Scratch)) device.queue.writeBuffer(placed, 0, this.encoding.encode(buffer));
        resident.set(buffer, placed);
      }
      return placed;
    };

    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    commands.forEach((command, index) => {
      pass.setPipeline(pipelines[index]);
      pass.setBindGroup(0, this.bind(command, pipelines[index], take, place));
      pass.dispatchWorkgroups(...dispatchSize(command.kernel, this.target, command.items));
    });
    pass.end();
    const readback = take("readback", this.bytesOf(output));
    encoder.copyBufferToBuffer(place(output), 0, readback, 0, this.bytesOf(output));
    device.queue.submit([encoder.finish()]);
    return readback;
  }

  private bind(
    command: AnyCommand,
    pipeline: GPUComputePipeline,
    take: Take,
    place: (buffer: RealBuffer) => GPUBuffer,
  ): GPUBindGroup {
    const { settings, buffers } = argumentsOf(command);
    const launch = new Uint32Array([command.items, 0, ...settings]);
    const uniform = take("uniform", launch.byteLength);
    this.device.queue.writeBuffer(uniform, 0, launch);
    return this.device.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: [uniform, ...buffers.map(place)].map((buffer, binding) => ({ binding, resource: { buffer } })),
    });
  }
}
