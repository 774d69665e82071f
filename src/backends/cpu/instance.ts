import type { KernelName } from "../kernels/catalogue.js";

/** Each kernel takes the count of items, its settings, its buffers and, if it has one, its exponent's programs. */
type Kernels = Record<KernelName, (...values: number[]) => void> & {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  freeAll(): void;
  planForRoundoff(roundoff: number): void;
};

export interface Launch {
  kernel: KernelName;
  /** Of items, and then the settings. */
  counts: number[];
  /** Of its buffers, in reals from the start of the job's memory. */
  offsets: number[];
}

/** A job as plain data, which can be sent to a thread. */
export interface PackedJob {
  /** The first of its `reals`. The rest are scratch space. */
  inputs: Float64Array<ArrayBuffer>;
  reals: number;
  /** Each is listed once. `order` gives their indices in turn. */
  launches: Launch[];
  order: Uint32Array<ArrayBuffer>;
  output: [offset: number, length: number];
  /** About how many nanoseconds it takes. */
  work: number;
}

const REAL_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** The WebAssembly kernels with a memory of their own, which holds one job at a time. */
export class Instance {
  private start = 0;

  private constructor(private readonly kernels: Kernels) {}

  static async create(module: WebAssembly.Module): Promise<Instance> {
    const { exports } = await WebAssembly.instantiate(module);
    return new Instance(exports as unknown as Kernels);
  }

  /** Forgets the job before. Series are planned for sums with this `roundoff`. It throws if there is no room. */
  load({ inputs, reals }: PackedJob, roundoff: number): void {
    const { kernels } = this;
    kernels.freeAll();
    kernels.planForRoundoff(roundoff);
    // A size past 32 bits would wrap round to one that fits.
    this.start = kernels.allocate(Math.min(reals * REAL_BYTES, 2 ** 31));
    this.view([0, inputs.length]).set(inputs);
  }

  launch({ kernel, counts, offsets }: Launch): void {
    const values = counts.slice();
    for (const offset of offsets) values.push(this.start + offset * REAL_BYTES);
    this.kernels[kernel](...values);
  }

  /** Valid until the next launch. */
  view([offset, length]: PackedJob["output"]): Float64Array {
    return new Float64Array(this.kernels.memory.buffer, this.start + offset * REAL_BYTES, length);
  }
}
