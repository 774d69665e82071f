import { messageOf, StrikewaveError } from "../../validation/errors.js";
import type { AnyCommand, Backend, Job, Limits, Scratch } from "../backend.js";
import type { Breaks } from "../breaks.js";
import { CpuBackend } from "../cpu/cpu-backend.js";
import type { AdapterInfo } from "../gpu/adapter.js";
import { type CircleSums, circleSumsOf, passesSpotCheck, ROUNDOFF, type SumCommand } from "./circle-sums.js";
import { MOST_TERMS, openSumKernel, type SumKernel } from "./sum-kernel.js";

/** A job fits the textures that every WebGL 2 has. It is short, since its thread waits for the read-back. */
const LIMITS: Partial<Limits> = { reals: 2 ** 18, work: 2 ** 23, terms: MOST_TERMS, jobsAtOnce: 1 };

function isSum(command: AnyCommand): command is AnyCommand & SumCommand {
  return command.kernel === "sumAtPoints" || command.kernel === "sumAtOnePoint";
}

/** Runs the jobs of COS alone. WebGL sums each series at its strikes, in f32; the CPU plans it and finds its terms. */
export class WebglBackend implements Backend {
  readonly name = "webgl";
  readonly precision = "f32";
  readonly roundoff: number = ROUNDOFF;
  readonly planRoundoff: number;
  readonly limits: Limits;
  readonly adapter: AdapterInfo;

  private constructor(
    private readonly kernel: SumKernel,
    private readonly cpu: Backend,
  ) {
    this.planRoundoff = cpu.planRoundoff;
    this.limits = { ...cpu.limits, ...LIMITS };
    this.adapter = kernel.adapter;
  }

  /** Rejects with a `device` error where there is no WebGL, or no gpu.js. */
  static async create(): Promise<WebglBackend> {
    const cpu = await CpuBackend.create(ROUNDOFF);
    return new WebglBackend(await openSumKernel(), cpu);
  }

  /** Whether a new context would do better. */
  get isBroken(): boolean {
    return this.kernel.isLost;
  }

  async run<T>(job: Job, read: (output: Float32Array | Float64Array) => T, breaks?: Breaks): Promise<T> {
    const sums = job.commands.filter(isSum);
    if (sums.length === 0) return this.cpu.run(job, read, breaks);
    const commands = job.commands.filter((command) => !isSum(command));
    const terms = { commands, output: sums[0].buffers.coefficients as Scratch };
    const coefficients = await this.cpu.run(terms, (output) => new Float32Array(output), breaks);
    const work = circleSumsOf(sums, coefficients, job.output.length);
    const output = new Float32Array(job.output.length).fill(NaN);
    if (work.places.length > 0) {
      const values = this.sum(work);
      for (let index = 0; index < work.places.length; index++) output[work.places[index]] = values[index];
    }
    return read(output);
  }

  dispose(): void {
    this.kernel.dispose();
  }

  private sum(work: CircleSums): Float32Array {
    try {
      const values = this.kernel.run(work);
      if (!passesSpotCheck(work, values)) throw new Error("Its sums differ from the CPU's.");
      return values;
    } catch (cause) {
      const reason = this.isBroken ? "Its context was lost." : messageOf(cause);
      throw new StrikewaveError("device", `WebGL failed. ${reason}`, { cause });
    }
  }
}
