// Makes a program cheaper to interpret. None of this changes a bit of its results.

import { BYTECODE, OPCODES } from "./machine-spec.js";

/** Each result has a plane of its own, which nothing else writes. The operands are two complex numbers. */
export interface Instruction {
  opcode: number;
  results: readonly number[];
  operands: readonly number[];
}

export interface Optimised {
  instructions: Instruction[];
  planes: number;
  /** Where a plane of the given instructions now lies. */
  placeOf(plane: number): number;
}

function withoutUnused(instructions: readonly Instruction[], outputs: readonly number[]): Instruction[] {
  const used = new Set(outputs);
  const isUsed = ({ results, operands }: Instruction): boolean => {
    if (!results.some((plane) => used.has(plane))) return false;
    for (const plane of operands) used.add(plane);
    return true;
  };
  return instructions.toReversed().filter(isUsed).reverse();
}

/** A product that only one sum reads is made in that sum's pass. */
function fused(instructions: readonly Instruction[], outputs: readonly number[]): Instruction[] {
  const reads: number[] = [];
  for (const plane of [...outputs, ...instructions.flatMap(({ operands }) => operands)])
    reads[plane] = (reads[plane] ?? 0) + 1;
  const factorsOf: (readonly number[])[] = [];
  return instructions.map((instruction) => {
    const { opcode, results, operands } = instruction;
    if (opcode === OPCODES.MUL && reads[results[0]] === 1) factorsOf[results[0]] = operands;
    const [a, zero, b] = operands;
    const factors = opcode === OPCODES.ADD && (factorsOf[b] ?? factorsOf[a]);
    return factors
      ? { opcode: OPCODES.MUL_ADD, results, operands: [factors[0], factorsOf[b] ? a : b, factors[2], zero] }
      : instruction;
  });
}

/** Also reuses each plane after its last reading, so that a run stays in the first cache. Inputs and outputs keep theirs. */
export function optimise(
  given: readonly Instruction[],
  inputs: readonly number[],
  outputs: readonly number[],
): Optimised {
  const instructions = withoutUnused(fused(given, outputs), outputs);
  const places = Array.from({ length: BYTECODE.FIXED_PLANES }, (_, plane) => plane);
  let planes = places.length;
  const lastReading: number[] = [];
  for (const [index, { results, operands }] of instructions.entries()) {
    for (const plane of [...results, ...operands]) lastReading[plane] = index;
  }
  for (const plane of [...places, ...inputs, ...outputs]) lastReading[plane] = Infinity;
  for (const plane of inputs) places[plane] = planes++;
  const free: number[] = [];
  for (const [index, { results, operands }] of instructions.entries()) {
    // Results first, since some instructions read their operands again after they have begun to write.
    for (const plane of results) places[plane] = free.pop() ?? planes++;
    for (const plane of new Set([...results, ...operands])) if (lastReading[plane] === index) free.push(places[plane]);
  }
  return { instructions, planes, placeOf: (plane) => places[plane] };
}
