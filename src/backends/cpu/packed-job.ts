import type { Tape } from "../../math/tape.js";
import { PROGRAMS } from "../../models/exponent.js";
import { type AnyCommand, type Job, type RealBuffer, Scratch } from "../backend.js";
import { argumentsOf } from "../kernels/arguments.js";
import { workOf } from "../kernels/work.js";
import { assemble } from "./bytecode.js";
import type { Launch, PackedJob } from "./instance.js";

/** Each buffer starts on a line of the cache. */
const ALIGNED_REALS = 8;

const assembled = new WeakMap<Tape, Float64Array>();

function bytecodeOf(tape: Tape): Float64Array {
  const bytecode = assembled.get(tape) ?? Float64Array.from(assemble(tape));
  assembled.set(tape, bytecode);
  return bytecode;
}

/** Lays a job's buffers end to end, the host's data first. */
export function pack({ commands, output }: Job): PackedJob {
  const indices = new Map<AnyCommand, number>();
  const order = new Uint32Array(commands.length);
  for (let i = 0; i < commands.length; i++) {
    const known = indices.get(commands[i]);
    order[i] = known ?? indices.size;
    if (known === undefined) indices.set(commands[i], indices.size);
  }
  const distinct = [...indices.keys()].map((command) => {
    const { settings, buffers } = argumentsOf(command);
    const { exponent } = command;
    if (exponent) for (const name of PROGRAMS) buffers.push(bytecodeOf(exponent.programs[name]));
    return { command, settings, buffers };
  });

  const offsets = new Map<RealBuffer, number>();
  let reals = 0;
  const place = (buffer: RealBuffer): void => {
    if (offsets.has(buffer)) return;
    offsets.set(buffer, reals);
    reals += Math.ceil(buffer.length / ALIGNED_REALS) * ALIGNED_REALS;
  };
  for (const { buffers } of distinct) for (const buffer of buffers) if (!(buffer instanceof Scratch)) place(buffer);
  const inputs = new Float64Array(reals);
  for (const [buffer, offset] of offsets) inputs.set(buffer as ArrayLike<number>, offset);
  for (const { buffers } of distinct) buffers.forEach(place);
  place(output);

  const offsetOf = (buffer: RealBuffer): number => offsets.get(buffer) as number;
  const launches = distinct.map(({ command, settings, buffers }): Launch => {
    return { kernel: command.kernel, counts: [command.items, ...settings], offsets: buffers.map(offsetOf) };
  });
  const works = distinct.map(({ command }) => workOf(command));
  const work = order.reduce((sum, index) => sum + works[index], 0);
  return { inputs, reals, launches, order, output: [offsetOf(output), output.length], work };
}
