import type { Tape } from "../../math/tape.js";
import { PROGRAMS } from "../../models/exponent.js";
import { type AnyCommand, type Backend, type Job, type Limits, type RealBuffer, Scratch } from "../backend.js";
import { argumentsOf } from "../kernel-arguments.js";
import type { KernelName } from "../kernels.js";
import { assemble } from "./bytecode.js";
import { KERNELS_BASE64 } from "./generated/kernels.js";
import { CPU_ROUNDOFF } from "./machine-spec.js";

/** Each kernel takes the count of items, its settings, its buffers and, if it has one, its exponent's programs. */
type Kernels = Record<KernelName, (...values: number[]) => void> & {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  freeAll(): void;
};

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
};

let compiled: Promise<WebAssembly.Module> | undefined;
const assembled = new WeakMap<Tape, number[]>();

function bytecodeOf(tape: Tape): number[] {
  const bytecode = assembled.get(tape) ?? assemble(tape);
  assembled.set(tape, bytecode);
  return bytecode;
}

function valuesOf(command: AnyCommand, place: (buffer: RealBuffer) => number): number[] {
  const { items, exponent } = command;
  const { settings, buffers } = argumentsOf(command);
  const programs = exponent ? PROGRAMS.map((name) => bytecodeOf(exponent.programs[name])) : [];
  return [items, ...settings, ...[...buffers, ...programs].map(place)];
}

/** Runs jobs in f64 WebAssembly SIMD, on the caller's thread. */
export class CpuBackend implements Backend {
  readonly name = "cpu";
  readonly precision = "f64";
  readonly roundoff: number = CPU_ROUNDOFF;
  readonly planRoundoff: number = CPU_ROUNDOFF;
  readonly limits: Limits = LIMITS;

  private constructor(private readonly kernels: Kernels) {}

  static async create(): Promise<CpuBackend> {
    compiled ??= WebAssembly.compile(Uint8Array.from(atob(KERNELS_BASE64), (character) => character.charCodeAt(0)));
    const { exports } = await WebAssembly.instantiate(await compiled);
    return new CpuBackend(exports as unknown as Kernels);
  }

  /** Nothing is awaited here, so overlapping jobs cannot meet in the module's memory. */
  async run<T>({ commands, output }: Job, read: (output: Float64Array) => T): Promise<T> {
    this.kernels.freeAll();
    const addresses = new Map<RealBuffer, number>();
    const place = (buffer: RealBuffer): number => {
      const address = addresses.get(buffer) ?? this.copyIn(buffer);
      addresses.set(buffer, address);
      return address;
    };
    const prepared = new Map<AnyCommand, number[]>();
    for (const command of commands) {
      if (!prepared.has(command)) prepared.set(command, valuesOf(command, place));
      this.kernels[command.kernel](...(prepared.get(command) as number[]));
    }
    return read(this.view(place(output), output.length));
  }

  private copyIn(buffer: RealBuffer): number {
    const address = this.kernels.allocate(buffer.length * Float64Array.BYTES_PER_ELEMENT);
    if (!(buffer instanceof Scratch)) this.view(address, buffer.length).set(buffer);
    return address;
  }

  private view(address: number, length: number): Float64Array {
    return new Float64Array(this.kernels.memory.buffer, address, length);
  }
}
