import { threads } from "#threads";
import { StrikewaveError } from "../../validation/errors.js";
import type { Backend, Job, Limits } from "../backend.js";
import { Breaks } from "../breaks.js";
import { bytesOfText } from "./byte-text.js";
import { KERNELS_TEXT } from "./generated/kernels.js";
import { Instance, type PackedJob } from "./instance.js";
import { CPU_ROUNDOFF } from "./machine-spec.js";
import { pack } from "./packed-job.js";

/** Small enough to stay in cache, and to give the event loop a turn often. */
const LIMITS: Omit<Limits, "jobsAtOnce"> = {
  slices: 2 ** 10,
  reals: 2 ** 20,
  work: 2 ** 23,
  terms: 2 ** 18,
  frequency: 1e14,
  radix: Infinity,
  line: Infinity,
  studies: 8,
  inductionReals: 2 ** 16,
  inductionWork: 2 ** 32,
  slowness: { fft: 1, dense: 1 },
};

/** A job that is taking a break keeps its memory, so the next needs another. Past this many, jobs wait their turn. */
const MOST_INSTANCES = 4;
/** A shorter job runs unbroken, so that many short calls share one instance. */
const UNBROKEN_MILLISECONDS = 50;

/** About a third of a millisecond. A shorter job would spend as long on the way to another thread. */
const LEAST_SHARED_WORK = 3e5;
/** One to run, one to follow it at once, and one that the host is making or reading. */
const JOBS_PER_THREAD = 3;

let compiled: Promise<WebAssembly.Module> | undefined;

/** Runs jobs in f64 WebAssembly SIMD: on the caller's thread, and where several wait, on other threads too. */
export class CpuBackend implements Backend {
  readonly name = "cpu";
  readonly precision = "f64";
  readonly planRoundoff: number = CPU_ROUNDOFF;
  readonly limits: Limits;
  private readonly threadCount: number = threads.count();
  private running = 0;

  /** Only one instance is kept between jobs, since a memory never shrinks. */
  private constructor(
    private readonly module: WebAssembly.Module,
    private idle: Instance | undefined,
    readonly roundoff: number,
  ) {
    this.limits = { ...LIMITS, jobsAtOnce: this.threadCount > 1 ? JOBS_PER_THREAD * this.threadCount : 1 };
  }

  /** With a larger `roundoff`, it plans series for a back end that sums them in less precision. */
  static async create(roundoff: number = CPU_ROUNDOFF): Promise<CpuBackend> {
    compiled ??= WebAssembly.compile(bytesOfText(KERNELS_TEXT));
    const module = await compiled;
    return new CpuBackend(module, await Instance.create(module), roundoff);
  }

  run<T>(given: Job, read: (output: Float64Array) => T, breaks: Breaks = new Breaks()): Promise<T> {
    const { module, roundoff, threadCount } = this;
    const job = pack(given);
    const runHere = (): Promise<T> => this.runHere(job, read, breaks);
    if (threadCount === 1 || job.work < LEAST_SHARED_WORK) return runHere();
    return breaks.during(threads.share({ module, job, roundoff, threadCount, call: breaks, read, runHere }));
  }

  private async runHere<T>(job: PackedJob, read: (output: Float64Array) => T, breaks: Breaks): Promise<T> {
    while (this.running === MOST_INSTANCES) await breaks.take();
    this.running++;
    let instance = this.idle;
    this.idle = undefined;
    try {
      instance ??= await Instance.create(this.module);
      this.load(instance, job);
      const start = performance.now();
      for (const index of job.order) {
        instance.launch(job.launches[index]);
        if (breaks.isDue && performance.now() - start > UNBROKEN_MILLISECONDS) await breaks.take();
      }
      return read(instance.view(job.output));
    } finally {
      this.idle ??= instance;
      this.running--;
    }
  }

  private load(instance: Instance, job: PackedJob): void {
    try {
      instance.load(job, this.roundoff);
    } catch (cause) {
      const bytes = job.reals * Float64Array.BYTES_PER_ELEMENT;
      throw new StrikewaveError("limit", `The CPU back end is out of memory: it needed ${bytes} more bytes.`, {
        cause,
      });
    }
  }
}
