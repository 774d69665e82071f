import { waitPolitely } from "#webgpu";
import { messageOf, StrikewaveError } from "../../validation/errors.js";
import { type AnyCommand, type Backend, type Job, type Limits, type RealBuffer, Scratch } from "../backend.js";
import { argumentsOf } from "../kernel-arguments.js";
import { KERNEL_INTEGERS, KERNELS } from "../kernels.js";
import { type AdapterInfo, describeAdapter } from "./adapter.js";
import { BufferPool, type BufferRole } from "./buffer-pool.js";
import { ENCODINGS } from "./encoding.js";
import { PipelineCache } from "./pipeline-cache.js";
import { dispatchSize, type GpuPrecision, type Target } from "./shader-source.js";

const MAP_MODE_READ = 0x1;
const ERROR_FILTERS: readonly GPUErrorFilter[] = ["validation", "out-of-memory", "internal"];

/** Within WebGPU's default limits in either precision, and short enough for a desktop's watchdog. */
const F32_LIMITS: Limits = {
  slices: 2 ** 15,
  reals: 2 ** 22,
  work: 2 ** 28,
  terms: 2 ** 16,
  frequency: 1e9,
  radix: KERNEL_INTEGERS.WORKGROUP_RADIX,
  inductionReals: 2 ** 23,
  inductionWork: 2 ** 32,
};
const LIMITS: Record<GpuPrecision, Limits> = { f32: F32_LIMITS, df64: { ...F32_LIMITS, work: 2 ** 25 } };
/** A software driver is far slower than the CPU back end at a long induction. */
const SOFTWARE_INDUCTION_WORK: Record<GpuPrecision, number> = { f32: 2 ** 30, df64: 2 ** 29 };
/** A long job is submitted in parts, which follow each other with no wait, so that none meets the watchdog. */
const COMMANDS_PER_SUBMISSION = 512;
const BITS: Record<GpuPrecision, number> = { f32: 24, df64: 44 };

type Pipelines = Map<AnyCommand, GPUComputePipeline>;
type Take = (role: BufferRole, bytes: number) => GPUBuffer;

const isPlanning = ({ kernel }: AnyCommand): boolean => "plans" in KERNELS[kernel];

function bytesOf(buffer: RealBuffer, { precision }: Target): number {
  return buffer.length * ENCODINGS[precision].bytesPerReal;
}

/** Runs jobs as WGSL compute shaders. It never destroys its device. */
export class GpuBackend implements Backend {
  readonly name = "gpu";
  readonly roundoff: number;
  readonly planRoundoff: number = 2 ** -BITS.f32;
  readonly limits: Limits;
  readonly adapter: AdapterInfo;

  constructor(
    private readonly device: GPUDevice,
    readonly precision: GpuPrecision = "f32",
    private readonly pipelines: PipelineCache = new PipelineCache(device),
    private readonly pool: BufferPool = new BufferPool(device),
  ) {
    this.adapter = describeAdapter(device.adapterInfo);
    this.roundoff = 2 ** -BITS[precision];
    this.limits = {
      ...LIMITS[precision],
      ...(this.adapter.software && { inductionWork: SOFTWARE_INDUCTION_WORK[precision] }),
    };
  }

  /** The same device, pipelines and buffers, in double-float. */
  doubled(): GpuBackend {
    return new GpuBackend(this.device, "df64", this.pipelines, this.pool);
  }

  async run<T>(job: Job, read: (output: Float32Array | Float64Array) => T): Promise<T> {
    const precision = job.commands.every(isPlanning) ? "f32" : this.precision;
    const target = { precision, software: this.adapter.software };
    const taken: GPUBuffer[] = [];
    const take: Take = (role, bytes) => taken[taken.push(this.pool.take(role, bytes)) - 1];
    let readback: GPUBuffer;
    try {
      readback = await this.execute(job, target, take);
    } catch (cause) {
      // Any of them may be the invalid one, so none goes back to the pool.
      for (const buffer of taken) buffer.destroy();
      throw new StrikewaveError("device", `The GPU failed: ${messageOf(cause)}`, { cause });
    }
    try {
      return read(ENCODINGS[precision].decode(readback.getMappedRange(0, bytesOf(job.output, target))));
    } finally {
      readback.unmap();
      this.pool.release(taken);
    }
  }

  dispose(): void {
    this.pool.clear();
  }

  /** Returns a mapped buffer that holds the job's output. */
  private async execute(job: Job, target: Target, take: Take): Promise<GPUBuffer> {
    const { device } = this;
    const distinct = [...new Set(job.commands)];
    const compiled = await Promise.all(
      distinct.map(({ kernel, exponent }) => this.pipelines.get(kernel, target, exponent)),
    );
    const pipelines = new Map(distinct.map((command, index) => [command, compiled[index]]));

    // Nothing is awaited while the scopes are open, so overlapping jobs never see each other's errors.
    for (const filter of ERROR_FILTERS) device.pushErrorScope(filter);
    let readback: GPUBuffer;
    let errors: Promise<PromiseSettledResult<GPUError | null>[]>;
    try {
      readback = this.submit(job, target, pipelines, take);
    } finally {
      errors = Promise.allSettled(ERROR_FILTERS.map(() => device.popErrorScope()));
    }

    const mapped = readback.mapAsync(MAP_MODE_READ, 0, bytesOf(job.output, target));
    const [mapping] = await Promise.allSettled([this.adapter.software ? waitPolitely(mapped) : mapped]);
    for (const error of await errors) {
      if (error.status === "rejected") throw error.reason;
      if (error.value) throw new Error(error.value.message);
    }
    if (mapping.status === "rejected") throw new Error(`the device was lost (${messageOf(mapping.reason)})`);
    return readback;
  }

  private submit({ commands, output }: Job, target: Target, pipelines: Pipelines, take: Take): GPUBuffer {
    const { device } = this;
    const resident = new Map<RealBuffer, GPUBuffer>();
    const place = (buffer: RealBuffer): GPUBuffer => {
      let placed = resident.get(buffer);
      if (!placed) {
        placed = take("storage", bytesOf(buffer, target));
        if (!(buffer instanceof Scratch))
          device.queue.writeBuffer(placed, 0, ENCODINGS[target.precision].encode(buffer));
        resident.set(buffer, placed);
      }
      return placed;
    };

    const bindings = new Map<AnyCommand, GPUBindGroup>();
    for (const [command, pipeline] of pipelines) bindings.set(command, this.bind(command, pipeline, take, place));
    const readback = take("readback", bytesOf(output, target));
    for (let first = 0; first < commands.length; first += COMMANDS_PER_SUBMISSION) {
      const end = first + COMMANDS_PER_SUBMISSION;
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (const command of commands.slice(first, end)) {
        pass.setPipeline(pipelines.get(command) as GPUComputePipeline);
        pass.setBindGroup(0, bindings.get(command));
        pass.dispatchWorkgroups(...dispatchSize(command.kernel, target, command.items));
      }
      pass.end();
      if (end >= commands.length) encoder.copyBufferToBuffer(place(output), 0, readback, 0, bytesOf(output, target));
      device.queue.submit([encoder.finish()]);
    }
    return readback;
  }

  private bind(
    command: AnyCommand,
    pipeline: GPUComputePipeline,
    take: Take,
    place: (buffer: RealBuffer) => GPUBuffer,
  ): GPUBindGroup {
    const { settings, buffers } = argumentsOf(command);
    const launch = new Uint32Array([command.items, 0, BITS[this.precision], ...settings]);
    const uniform = take("uniform", launch.byteLength);
    this.device.queue.writeBuffer(uniform, 0, launch);
    return this.device.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: [uniform, ...buffers.map(place)].map((buffer, binding) => ({ binding, resource: { buffer } })),
    });
  }
}
