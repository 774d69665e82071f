// Runs a model's tape, one operation at a time over whole planes of lanes. ../bytecode.ts gives the format.

import { norm, storeExp, storeExprel, storeLog, storeLogrel, storeProduct, storeQuotient, storeSqrt } from "./complex";
import * as Code from "./generated/bytecode";
import { allocate, realAt, setReal } from "./memory";

export const LANES: i32 = 64;
const PLANE_BYTES: usize = usize(LANES) * 8;
const FIRST_OUTPUT: i32 = 3;
const FIRST_LOAD: i32 = FIRST_OUTPUT + 2 * Code.MOST_OUTPUTS;

function sweep(opcode: i32, re: usize, im: usize, aRe: usize, aIm: usize, bRe: usize, bIm: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const a = v128.load(aRe + i);
    if (opcode === Code.ADD) v128.store(re + i, f64x2.add(a, v128.load(bRe + i)));
    else if (opcode === Code.SUB) v128.store(re + i, f64x2.sub(a, v128.load(bRe + i)));
    else if (opcode === Code.MUL) v128.store(re + i, f64x2.mul(a, v128.load(bRe + i)));
    else if (opcode === Code.DIV) v128.store(re + i, f64x2.div(a, v128.load(bRe + i)));
    else if (opcode === Code.MIN) v128.store(re + i, f64x2.pmin(a, v128.load(bRe + i)));
    else if (opcode === Code.MAX) v128.store(re + i, f64x2.pmax(a, v128.load(bRe + i)));
    else if (opcode === Code.NORM) v128.store(re + i, norm(a, v128.load(bRe + i)));
    else {
      const b = v128.load(aIm + i);
      if (opcode === Code.COMPLEX_MUL) storeProduct(re + i, im + i, a, b, v128.load(bRe + i), v128.load(bIm + i));
      else if (opcode === Code.COMPLEX_DIV) storeQuotient(re + i, im + i, a, b, v128.load(bRe + i), v128.load(bIm + i));
      else if (opcode === Code.COMPLEX_SQRT) storeSqrt(re + i, im + i, a, b);
      else if (opcode === Code.COMPLEX_EXP) storeExp(re + i, im + i, a, b);
      else if (opcode === Code.COMPLEX_LOG) storeLog(re + i, im + i, a, b);
      else if (opcode === Code.COMPLEX_EXPREL) storeExprel(re + i, im + i, a, b);
      else storeLogrel(re + i, im + i, a, b);
    }
  }
}

/** A program with planes of its own. Lanes are independent: each has its own model, maturity and argument. */
@unmanaged
export class Machine {
  program: usize;
  planes: usize;

  static create(program: usize): Machine {
    const machine = changetype<Machine>(allocate(offsetof<Machine>()));
    machine.program = program;
    machine.planes = allocate(usize(machine.word(0)) * PLANE_BYTES);
    memory.fill(machine.plane(Code.ZERO_PLANE), 0, PLANE_BYTES);
    return machine;
  }

  private word(index: i32): i32 {
    return i32(realAt(this.program, index));
  }

  private plane(index: i32): usize {
    return this.planes + usize(index) * PLANE_BYTES;
  }

  private operand(index: i32): usize {
    return this.plane(this.word(index));
  }

  /** Gives the lanes from `first` up to `end` a model, whose constants start at the address `constants`. */
  setModel(first: i32, end: i32, constants: usize, maturity: f64): void {
    fill(this.plane(Code.MATURITY_PLANE), first, end, maturity);
    for (let i = 0, at = FIRST_LOAD, loads = this.word(1); i < loads; i++, at += Code.LOAD_WORDS) {
      const constant = this.word(at + 1);
      fill(this.operand(at), first, end, constant < 0 ? realAt(this.program, at + 2) : realAt(constants, constant));
    }
  }

  setArgument(lane: i32, re: f64, im: f64): void {
    setReal(this.plane(Code.IU_RE_PLANE), lane, re);
    setReal(this.plane(Code.IU_IM_PLANE), lane, im);
  }

  run(lanes: i32): void {
    let at = FIRST_LOAD + this.word(1) * Code.LOAD_WORDS;
    for (let i = 0, instructions = this.word(2); i < instructions; i++, at += Code.INSTRUCTION_WORDS) {
      sweep(
        this.word(at),
        this.operand(at + 1),
        this.operand(at + 2),
        this.operand(at + 3),
        this.operand(at + 4),
        this.operand(at + 5),
        this.operand(at + 6),
        usize(lanes) * 8,
      );
    }
  }

  /** The plane of an output's real part. */
  outputRe(output: i32): usize {
    return this.operand(FIRST_OUTPUT + 2 * output);
  }

  outputIm(output: i32): usize {
    return this.operand(FIRST_OUTPUT + 2 * output + 1);
  }
}

function fill(plane: usize, first: i32, end: i32, value: f64): void {
  for (let lane = first; lane < end; lane++) setReal(plane, lane, value);
}
