import type { Operation } from "../../math/algebra.js";
import type { Tape } from "../../math/tape.js";
import { BYTECODE, CPU_ROUNDOFF, OPCODES } from "./machine-spec.js";
import { type Instruction, optimise } from "./optimiser.js";

/** The planes that hold a value's real and imaginary parts. */
type Planes = readonly [re: number, im: number];

const { ZERO_PLANE, IU_RE_PLANE, IU_IM_PLANE, MATURITY_PLANE, FIXED_PLANES } = BYTECODE;
const { MOST_OUTPUTS } = BYTECODE;

class Assembler {
  planes: number = FIXED_PLANES;
  readonly loads: [plane: number, constant: number, literal: number][] = [];
  readonly instructions: Instruction[] = [];

  /** A plane to be filled from a model's constant, or with a literal where `constant` is −1. */
  load(constant: number, literal: number): Planes {
    this.loads.push([this.planes, constant, literal]);
    return [this.planes++, ZERO_PLANE];
  }

  real(opcode: keyof typeof OPCODES, a: number, b: number): number {
    if (b === ZERO_PLANE && (opcode === "ADD" || opcode === "SUB")) return a;
    if (a === ZERO_PLANE && opcode === "ADD") return b;
    this.instructions.push({
      opcode: OPCODES[opcode],
      results: [this.planes],
      operands: [a, ZERO_PLANE, b, ZERO_PLANE],
    });
    return this.planes++;
  }

  complex(opcode: keyof typeof OPCODES, a: Planes, b: Planes = a): Planes {
    const result: Planes = [this.planes++, this.planes++];
    this.instructions.push({ opcode: OPCODES[opcode], results: result, operands: [...a, ...b] });
    return result;
  }

  operate(operation: Operation, value: number, isReal: boolean, [a, b]: Planes[]): Planes {
    const name = operation.toUpperCase();
    switch (operation) {
      case "literal":
        return this.load(-1, value);
      case "hostRoundoff":
        return this.load(-1, 2 ** -53 / CPU_ROUNDOFF);
      case "constant":
        return this.load(value, 0);
      case "i":
        return [ZERO_PLANE, this.load(-1, 1)[0]];
      case "iu":
        return [IU_RE_PLANE, IU_IM_PLANE];
      case "maturity":
        return [MATURITY_PLANE, ZERO_PLANE];
      case "re":
        return [a[0], ZERO_PLANE];
      case "norm":
        return [this.real("NORM", a[0], a[1]), ZERO_PLANE];
      case "add":
      case "sub":
        return [this.real(name as "ADD", a[0], b[0]), this.real(name as "ADD", a[1], b[1])];
      default:
        if (isReal) return [this.real(name as "MUL", a[0], b[0]), ZERO_PLANE];
        // The algebra puts a product's real factor first.
        if (operation === "mul" && a[1] === ZERO_PLANE)
          return [this.real("MUL", a[0], b[0]), this.real("MUL", a[0], b[1])];
        return this.complex(`COMPLEX_${name}` as "COMPLEX_MUL", a, b);
    }
  }
}

/**
 * A tape as the interpreter reads it: the counts of planes, loads and instructions; two planes for each of
 * MOST_OUTPUTS outputs; three numbers a load; and seven an instruction (opcode, result, a, b).
 */
export function assemble({ steps, outputs }: Tape): number[] {
  const assembler = new Assembler();
  const values: Planes[] = [];
  for (const { operation, operands, value, isReal } of steps) {
    const given = operands.map((index) => values[index]);
    values.push(assembler.operate(operation, value, isReal, given));
  }
  const { loads } = assembler;
  const wanted = Array.from({ length: MOST_OUTPUTS }, (_, i) => values[outputs[i] ?? outputs[0]]).flat();
  const { instructions, planes, placeOf } = optimise(
    assembler.instructions,
    loads.map(([plane]) => plane),
    wanted,
  );
  return [
    planes,
    loads.length,
    instructions.length,
    ...wanted.map(placeOf),
    ...loads.flatMap(([plane, ...source]) => [placeOf(plane), ...source]),
    ...instructions.flatMap(({ opcode, results: [re, im = ZERO_PLANE], operands }) => [
      opcode,
      ...[re, im, ...operands].map(placeOf),
    ]),
  ];
}
