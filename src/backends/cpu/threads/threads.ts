import type { PackedJob } from "../instance.js";

/** A job that any thread may run. */
export interface SharedJob<T = unknown> {
  module: WebAssembly.Module;
  job: PackedJob;
  roundoff: number;
  /** The most threads to use, with the caller's. */
  threadCount: number;
  /** The same object for all the jobs of one call. */
  call: { readonly signal?: AbortSignal };
  /** For the output of another thread. */
  read(output: Float64Array): T;
  /** Runs and reads it on the caller's thread. */
  runHere(): Promise<T>;
}

/** What the package's `#threads` import gives. */
export interface Threads {
  /** How many there may be, with the caller's. */
  count(): number;
  share<T>(shared: SharedJob<T>): Promise<T>;
}

/** To a worker. It gives up once the word in `cancelled` is 1. */
export interface Order extends Pick<SharedJob, "job" | "roundoff"> {
  cancelled: Int32Array | undefined;
}

/** From a worker: that it has started, and then each job's output in turn, or null where it gave up. */
export type Reply = "ready" | Float64Array | null;
