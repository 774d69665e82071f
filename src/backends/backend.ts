import type { Exponent } from "../models/exponent.js";
import type { Breaks } from "./breaks.js";
import type { KERNELS, KernelName } from "./kernels/catalogue.js";

export type BackendName = "gpu" | "webgl" | "cpu";
/** WebGL has too few digits for a fit. */
export type FitBackend = Exclude<BackendName, "webgl">;
/** `df64` is double-float: a pair of f32, good for about 44 bits. */
export type Precision = "f32" | "df64" | "f64";

/** A buffer of reals in the back end's precision: the host's data, or scratch space for kernels to fill. */
export type RealBuffer = ArrayLike<number> | Scratch;

export class Scratch {
  constructor(readonly length: number) {}
}

/** One launch of a kernel over `items` independent pieces of work. */
export interface Command<Name extends KernelName = KernelName> {
  kernel: Name;
  exponent?: Exponent;
  items: number;
  settings: Record<(typeof KERNELS)[Name]["settings"][number], number>;
  buffers: Record<keyof (typeof KERNELS)[Name]["buffers"], RealBuffer>;
}

export type AnyCommand = { [Name in KernelName]: Command<Name> }[KernelName];

/**
 * Commands to run in order, and the buffer to read back. A job needs nothing from an earlier one.
 * A command that is listed many times is prepared once.
 */
export interface Job {
  commands: AnyCommand[];
  output: Scratch;
}

/** How large a job may be. Methods cut their work to fit. */
export interface Limits {
  /** Slices planned in one job. */
  slices: number;
  /** Reals in one buffer. At most 2²⁴, because records hold offsets as reals. */
  reals: number;
  /** Complex multiply-adds in one job, which bounds how long it runs. */
  work: number;
  /** Terms in one series. */
  terms: number;
  /** The largest |iu| at which the squares of an exponent's parts stay within range. */
  frequency: number;
  /** The longest FFT that takes one launch. */
  radix: number;
  /** The longest that a line of a basket's lattice may be. */
  line: number;
  /** Jobs to keep in flight, so that no thread or device waits for the host. */
  jobsAtOnce: number;
  /** The inductions or sweeps that it takes to fill a job. */
  studies: number;
  /** Reals that the inductions of one job may keep, since they go over them at every date. */
  inductionReals: number;
  /** The work, in nodes × log₂(nodes) × dates, that one refinement of one price may take. It keeps that to seconds. */
  inductionWork: number;
  /** About how many times as long as the CPU back end it takes over short FFTs, and over dense matrices or lattices. */
  slowness: { fft: number; dense: number };
}

export interface Backend {
  readonly name: BackendName;
  readonly precision: Precision;
  /** The relative error of one operation, and of one in a kernel that plans. */
  readonly roundoff: number;
  readonly planRoundoff: number;
  readonly limits: Limits;
  /**
   * Runs a job with one read-back. The array given to `read` is valid only until `read` returns, and is never that of
   * a job which failed. A long job takes the call's breaks, and so stops when the call is cancelled.
   */
  run<T>(job: Job, read: (output: Float32Array | Float64Array) => T, breaks?: Breaks): Promise<T>;
}
