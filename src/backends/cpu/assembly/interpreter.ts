// Runs a model's tape, one operation at a time over whole planes of lanes. ../bytecode.ts gives the format.

import {
  norm,
  storeExp,
  storeExprel,
  storeLog,
  storeLogrel,
  storeProduct,
  storeQuotient,
  storeSqrt,
} from "./arithmetic/complex";
import * as Code from "./generated/bytecode";
import { allocate, realAt, setReal } from "./memory";

export const LANES: i32 = 64;
const PLANE_BYTES: usize = usize(LANES) * 8;
const FIRST_OUTPUT: i32 = 3;
const FIRST_LOAD: i32 = FIRST_OUTPUT + 2 * Code.MOST_OUTPUTS;

function at(plane: usize, offset: usize): v128 {
  return v128.load(plane + offset);
}

// A loop for each opcode, so that no loop has a branch inside it.

function sweepReal(opcode: i32, to: usize, a: usize, b: usize, end: usize): void {
  let i: usize = 0;
  if (opcode === Code.ADD) for (; i < end; i += 16) v128.store(to + i, f64x2.add(at(a, i), at(b, i)));
  else if (opcode === Code.MUL) for (; i < end; i += 16) v128.store(to + i, f64x2.mul(at(a, i), at(b, i)));
  else if (opcode === Code.NORM) for (; i < end; i += 16) v128.store(to + i, norm(at(a, i), at(b, i)));
  else if (opcode === Code.SUB) for (; i < end; i += 16) v128.store(to + i, f64x2.sub(at(a, i), at(b, i)));
  else if (opcode === Code.DIV) for (; i < end; i += 16) v128.store(to + i, f64x2.div(at(a, i), at(b, i)));
  else if (opcode === Code.MIN) for (; i < end; i += 16) v128.store(to + i, f64x2.pmin(at(a, i), at(b, i)));
  else if (opcode === Code.MAX) for (; i < end; i += 16) v128.store(to + i, f64x2.pmax(at(a, i), at(b, i)));
  else for (; i < end; i += 16) v128.store(to + i, v128.and(f64x2.lt(at(a, i), at(b, i)), f64x2.splat(1)));
}

function sweepPair(opcode: i32, re: usize, im: usize, a: usize, b: usize, c: usize, d: usize, end: usize): void {
  if (opcode === Code.COMPLEX_MUL) {
    for (let i: usize = 0; i < end; i += 16) storeProduct(re + i, im + i, at(a, i), at(b, i), at(c, i), at(d, i));
  } else {
    for (let i: usize = 0; i < end; i += 16) storeQuotient(re + i, im + i, at(a, i), at(b, i), at(c, i), at(d, i));
  }
}

function sweepFunction(opcode: i32, re: usize, im: usize, x: usize, y: usize, end: usize): void {
  let i: usize = 0;
  if (opcode === Code.COMPLEX_SQRT) for (; i < end; i += 16) storeSqrt(re + i, im + i, at(x, i), at(y, i));
  else if (opcode === Code.COMPLEX_EXP) for (; i < end; i += 16) storeExp(re + i, im + i, at(x, i), at(y, i));
  else if (opcode === Code.COMPLEX_LOG) for (; i < end; i += 16) storeLog(re + i, im + i, at(x, i), at(y, i));
  else if (opcode === Code.COMPLEX_EXPREL) for (; i < end; i += 16) storeExprel(re + i, im + i, at(x, i), at(y, i));
  else for (; i < end; i += 16) storeLogrel(re + i, im + i, at(x, i), at(y, i));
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
    for (let left = this.word(1), next = FIRST_LOAD; left > 0; left--, next += Code.LOAD_WORDS) {
      const constant = this.word(next + 1);
      const value = constant < 0 ? realAt(this.program, next + 2) : realAt(constants, constant);
      fill(this.operand(next), first, end, value);
    }
  }

  setArgument(lane: i32, re: f64, im: f64): void {
    setReal(this.plane(Code.IU_RE_PLANE), lane, re);
    setReal(this.plane(Code.IU_IM_PLANE), lane, im);
  }

  /** Gives the lanes the arguments re + i n step, for n counting up from the first two. */
  setLine(lanes: i32, re: f64, firstTwo: v128, step: f64): void {
    const rePlane = this.plane(Code.IU_RE_PLANE);
    const imPlane = this.plane(Code.IU_IM_PLANE);
    for (let i = 0, counts = firstTwo; i < lanes * 8; i += 16, counts = f64x2.add(counts, f64x2.splat(2))) {
      v128.store(rePlane + i, f64x2.splat(re));
      v128.store(imPlane + i, f64x2.mul(counts, f64x2.splat(step)));
    }
  }

  run(lanes: i32): void {
    const end = usize(lanes) * 8;
    let next = FIRST_LOAD + this.word(1) * Code.LOAD_WORDS;
    for (let left = this.word(2); left > 0; left--, next += Code.INSTRUCTION_WORDS) {
      const opcode = this.word(next);
      const re = this.operand(next + 1);
      const aRe = this.operand(next + 3);
      const bRe = this.operand(next + 5);
      if (opcode < Code.COMPLEX_MUL) {
        sweepReal(opcode, re, aRe, bRe, end);
        continue;
      }
      const im = this.operand(next + 2);
      const aIm = this.operand(next + 4);
      if (opcode < Code.COMPLEX_SQRT) sweepPair(opcode, re, im, aRe, aIm, bRe, this.operand(next + 6), end);
      else sweepFunction(opcode, re, im, aRe, aIm, end);
    }
  }

  /** The real part of one lane's output. */
  real(output: i32, lane: i32): f64 {
    return realAt(this.outputRe(output), lane);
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
