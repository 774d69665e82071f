import { messageOf, StrikewaveError } from "../../validation/errors.js";
import type { AnyCommand, Backend, Job, Limits } from "../backend.js";
import { Breaks } from "../breaks.js";
import { KERNELS } from "../kernels/catalogue.js";
import { type AdapterInfo, describeAdapter } from "./adapter.js";
import { BufferPool } from "./buffer-pool.js";
import { DeviceWatch } from "./device-watch.js";
import { inErrorScopes } from "./error-scopes.js";
import { gpuLimitsOf } from "./gpu-limits.js";
import { JobEncoder, type Pipelines } from "./job-encoder.js";
import { PipelineCache } from "./pipeline-cache.js";
import { submissionsOf } from "./submissions.js";
import { type GpuPrecision, slotsFor, type Target } from "./wgsl/shader-source.js";

const BITS: Record<GpuPrecision, number> = { f32: 24, df64: 44 };
/** Submitted work cannot be taken back, so a call queues only this many submissions: enough to keep the device busy. */
const [MOST_QUEUED_ON_SOFTWARE, MOST_QUEUED_ON_HARDWARE] = [3, 16];

/** Each call's submissions that have not ended, over all its jobs. */
const queues = new WeakMap<Breaks, Set<Promise<unknown>>>();

const isPlanning = ({ kernel }: AnyCommand): boolean => "plans" in KERNELS[kernel];
const ignore = (): void => {};

/** Runs jobs as WGSL compute shaders. It never destroys its device. */
export class GpuBackend implements Backend {
  readonly name = "gpu";
  readonly roundoff: number;
  readonly planRoundoff: number = 2 ** -BITS.f32;
  readonly limits: Limits;
  readonly adapter: AdapterInfo;
  private readonly watch: DeviceWatch;

  constructor(
    private readonly device: GPUDevice,
    readonly precision: GpuPrecision = "f32",
    private readonly pipelines: PipelineCache = new PipelineCache(device),
    private readonly pool: BufferPool = new BufferPool(device),
  ) {
    this.adapter = describeAdapter(device.adapterInfo);
    this.roundoff = 2 ** -BITS[precision];
    this.limits = gpuLimitsOf(
      precision,
      this.adapter,
      pool.mostBoundBytes,
      device.limits.maxComputeWorkgroupStorageSize,
    );
    this.watch = DeviceWatch.of(device);
  }

  /** Whether a new device would do better. */
  get isBroken(): boolean {
    return this.watch.loss !== undefined || this.watch.hasHung;
  }

  /** The same device, pipelines and buffers, in double-float. */
  doubled(): GpuBackend {
    return new GpuBackend(this.device, "df64", this.pipelines, this.pool);
  }

  async run<T>(job: Job, read: (output: Float32Array | Float64Array) => T, breaks: Breaks = new Breaks()): Promise<T> {
    const { device, pool } = this;
    // A launch with no items would sign no receipt.
    const commands = job.commands.filter(({ items }) => items > 0);
    const precision = job.commands.every(isPlanning) ? "f32" : this.precision;
    const target = { precision, software: this.adapter.software };
    const encoder = new JobEncoder(job.output, { device, pool, target, bits: BITS[this.precision] });
    let output: Float32Array | Float64Array;
    try {
      await this.execute(commands, await this.compile(commands, target, breaks), encoder, breaks);
      output = encoder.checkedOutput();
    } catch (cause) {
      // Any of them may be the invalid one, so none goes back to the pool.
      for (const buffer of encoder.taken) buffer.destroy();
      breaks.signal?.throwIfAborted();
      // The device may be short of memory.
      pool.clear();
      throw new StrikewaveError("device", `The GPU failed: ${this.watch.loss ?? messageOf(cause)}`, { cause });
    }
    try {
      return read(output);
    } finally {
      encoder.unmap();
      pool.release(encoder.taken);
    }
  }

  dispose(): void {
    this.pool.close();
  }

  private async compile(commands: readonly AnyCommand[], target: Target, { signal }: Breaks): Promise<Pipelines> {
    if (this.watch.loss) throw new Error(this.watch.loss);
    const distinct = [...new Set(commands)];
    const pending = distinct.map((command) =>
      this.pipelines.get(command.kernel, { ...target, slots: slotsFor(command) }, command.exponent),
    );
    // Each is watched by itself, so that each that arrives shows that the device is alive.
    await Promise.all([...new Set(pending)].map((pipeline) => this.watch.until(pipeline, signal)));
    const compiled = await Promise.all(pending);
    return new Map(distinct.map((command, index) => [command, compiled[index]]));
  }

  /** Leaves the encoder's read-back mapped. */
  private async execute(
    commands: readonly AnyCommand[],
    pipelines: Pipelines,
    encoder: JobEncoder,
    breaks: Breaks,
  ): Promise<void> {
    const { device, watch } = this;
    const { signal } = breaks;
    const mostQueued = this.adapter.software ? MOST_QUEUED_ON_SOFTWARE : MOST_QUEUED_ON_HARDWARE;
    const ofCall = queues.get(breaks) ?? new Set();
    queues.set(breaks, ofCall);
    const queued: Promise<unknown>[] = [];
    const check = async (objection: Promise<string | undefined>, done: Promise<unknown>): Promise<void> => {
      // An objection says why, where a failed wait only says that something is wrong.
      done.catch(ignore);
      const message = await objection;
      if (message) throw new Error(message);
      await done;
    };
    for (const { part, isLast } of submissionsOf(commands, this.limits.work)) {
      if (queued.length === mostQueued) await watch.until(queued.shift() as Promise<unknown>, signal);
      if (queued.length > 0 && breaks.isDue) await breaks.take();
      while (ofCall.size >= mostQueued) await watch.until(Promise.race(ofCall), signal);
      signal?.throwIfAborted();
      const { value: done, objection } = inErrorScopes(device, () => {
        if (queued.length === 0) encoder.open(pipelines);
        encoder.submit(part, isLast);
        return isLast ? encoder.map() : device.queue.onSubmittedWorkDone();
      });
      const checked = check(objection, done);
      const ended: Promise<unknown> = checked.catch(ignore).then(() => ofCall.delete(ended));
      ofCall.add(ended);
      queued.push(checked);
    }
    for (const submission of queued) await watch.until(submission, signal, submission === queued.at(-1));
  }
}
