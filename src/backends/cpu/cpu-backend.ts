import type { Backend, Job, Limits } from "../backend.js";
import { Breaks } from "../breaks.js";
import { Instance } from "./instance.js";
import { CPU_ROUNDOFF } from "./machine-spec.js";

/** Small enough to stay in cache, and to give the event loop a turn often. */
const LIMITS: Limits = {
  slices: 2 ** 10,
  reals: 2 ** 20,
  work: 2 ** 23,
  terms: 2 ** 18,
  frequency: 1e14,
  radix: Infinity,
  inductionReals: 2 ** 16,
  inductionWork: 2 ** 32,
  slowness: { fft: 1, dense: 1 },
};

/** A job that is taking a break keeps its memory, so the next needs another. Past this many, jobs wait their turn. */
const MOST_INSTANCES = 4;
/** A shorter job runs unbroken, so that many short calls share one instance. */
const UNBROKEN_MILLISECONDS = 50;

/** Runs jobs in f64 WebAssembly SIMD, on the caller's thread. */
export class CpuBackend implements Backend {
  readonly name = "cpu";
  readonly precision = "f64";
  readonly planRoundoff: number = CPU_ROUNDOFF;
  readonly limits: Limits = LIMITS;
  private running = 0;

  /** Only one instance is kept between jobs, since a memory never shrinks. */
  private constructor(
    private idle: Instance | undefined,
    readonly roundoff: number,
  ) {}

  /** With a larger `roundoff`, it plans series for a back end that sums them in less precision. */
  static async create(roundoff: number = CPU_ROUNDOFF): Promise<CpuBackend> {
    return new CpuBackend(await Instance.create(roundoff), roundoff);
  }

  async run<T>(
    { commands, output }: Job,
    read: (output: Float64Array) => T,
    breaks: Breaks = new Breaks(),
  ): Promise<T> {
    while (this.running === MOST_INSTANCES) await breaks.take();
    this.running++;
    let instance = this.idle;
    this.idle = undefined;
    try {
      instance ??= await Instance.create(this.roundoff);
      const start = performance.now();
      for (const command of commands) {
        instance.launch(command);
        if (breaks.isDue && performance.now() - start > UNBROKEN_MILLISECONDS) await breaks.take();
      }
      return read(instance.view(output));
    } finally {
      instance?.clear();
      this.idle ??= instance;
      this.running--;
    }
  }
}
