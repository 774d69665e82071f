import type { Tape } from "../../math/tape.js";
import { PROGRAMS } from "../../models/exponent.js";
import { StrikewaveError } from "../../validation/errors.js";
import { type AnyCommand, type RealBuffer, Scratch } from "../backend.js";
import { argumentsOf } from "../kernels/arguments.js";
import type { KernelName } from "../kernels/catalogue.js";
import { bytesOfText } from "./byte-text.js";
import { assemble } from "./bytecode.js";
import { KERNELS_TEXT } from "./generated/kernels.js";

/** Each kernel takes the count of items, its settings, its buffers and, if it has one, its exponent's programs. */
type Kernels = Record<KernelName, (...values: number[]) => void> & {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  freeAll(): void;
  planForRoundoff(roundoff: number): void;
};

let compiled: Promise<WebAssembly.Module> | undefined;
const assembled = new WeakMap<Tape, number[]>();

function bytecodeOf(tape: Tape): number[] {
  const bytecode = assembled.get(tape) ?? assemble(tape);
  assembled.set(tape, bytecode);
  return bytecode;
}

/** The WebAssembly kernels with a memory of their own, which holds one job at a time. */
export class Instance {
  private readonly addresses = new Map<RealBuffer, number>();
  private readonly prepared = new Map<AnyCommand, number[]>();

  private constructor(private readonly kernels: Kernels) {}

  static async create(roundoff: number): Promise<Instance> {
    compiled ??= WebAssembly.compile(bytesOfText(KERNELS_TEXT));
    const { exports } = await WebAssembly.instantiate(await compiled);
    const kernels = exports as unknown as Kernels;
    kernels.planForRoundoff(roundoff);
    return new Instance(kernels);
  }

  launch(command: AnyCommand): void {
    this.kernels[command.kernel](...(this.prepared.get(command) ?? this.prepare(command)));
  }

  /** Valid until the next launch. */
  view(buffer: RealBuffer): Float64Array {
    const address = this.place(buffer);
    return new Float64Array(this.kernels.memory.buffer, address, buffer.length);
  }

  /** Forgets the job. */
  clear(): void {
    this.kernels.freeAll();
    this.addresses.clear();
    this.prepared.clear();
  }

  private prepare(command: AnyCommand): number[] {
    const { items, exponent } = command;
    const { settings, buffers } = argumentsOf(command);
    const programs = exponent ? PROGRAMS.map((name) => bytecodeOf(exponent.programs[name])) : [];
    const values = [items, ...settings, ...[...buffers, ...programs].map((buffer) => this.place(buffer))];
    this.prepared.set(command, values);
    return values;
  }

  private place(buffer: RealBuffer): number {
    const known = this.addresses.get(buffer);
    if (known !== undefined) return known;
    const address = this.allocate(buffer.length * Float64Array.BYTES_PER_ELEMENT);
    this.addresses.set(buffer, address);
    if (!(buffer instanceof Scratch)) this.view(buffer).set(buffer);
    return address;
  }

  private allocate(bytes: number): number {
    try {
      // A size past 32 bits would wrap round to one that fits.
      return this.kernels.allocate(Math.min(bytes, 2 ** 31));
    } catch (cause) {
      throw new StrikewaveError("limit", `The CPU back end is out of memory: it needed ${bytes} more bytes.`, {
        cause,
      });
    }
  }
}
