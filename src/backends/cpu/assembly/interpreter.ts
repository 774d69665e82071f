// Runs a model's tape, one operation at a time over whole planes of lanes. ../bytecode.ts gives the format.

import { norm, storeProduct, storeQuotient, storeSqrt } from "./arithmetic/complex";
import { mulAdd } from "./arithmetic/elementary";
import { sweepExp, sweepExprel, sweepLog, sweepLogrel } from "./arithmetic/sweeps";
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

/** The commonest three take eight lanes to a turn, or the loop would cost more than its sums. They may run past `end`. */
function sweepSimple(opcode: i32, to: usize, a: usize, b: usize, c: usize, end: usize): void {
  const last = to + end;
  if (opcode === Code.MUL_ADD) {
    for (; to < last; to += 64, a += 64, b += 64, c += 64) {
      v128.store(to, mulAdd(v128.load(a), v128.load(b), v128.load(c)));
      v128.store(to, mulAdd(v128.load(a, 16), v128.load(b, 16), v128.load(c, 16)), 16);
      v128.store(to, mulAdd(v128.load(a, 32), v128.load(b, 32), v128.load(c, 32)), 32);
      v128.store(to, mulAdd(v128.load(a, 48), v128.load(b, 48), v128.load(c, 48)), 48);
    }
  } else if (opcode === Code.MUL) {
    for (; to < last; to += 64, a += 64, b += 64) {
      v128.store(to, f64x2.mul(v128.load(a), v128.load(b)));
      v128.store(to, f64x2.mul(v128.load(a, 16), v128.load(b, 16)), 16);
      v128.store(to, f64x2.mul(v128.load(a, 32), v128.load(b, 32)), 32);
      v128.store(to, f64x2.mul(v128.load(a, 48), v128.load(b, 48)), 48);
    }
  } else {
    for (; to < last; to += 64, a += 64, b += 64) {
      v128.store(to, f64x2.add(v128.load(a), v128.load(b)));
      v128.store(to, f64x2.add(v128.load(a, 16), v128.load(b, 16)), 16);
      v128.store(to, f64x2.add(v128.load(a, 32), v128.load(b, 32)), 32);
      v128.store(to, f64x2.add(v128.load(a, 48), v128.load(b, 48)), 48);
    }
  }
}

function sweepReal(opcode: i32, to: usize, a: usize, b: usize, end: usize): void {
  let i: usize = 0;
  if (opcode === Code.NORM) for (; i < end; i += 16) v128.store(to + i, norm(at(a, i), at(b, i)));
  else if (opcode === Code.SUB) for (; i < end; i += 16) v128.store(to + i, f64x2.sub(at(a, i), at(b, i)));
  else if (opcode === Code.DIV) for (; i < end; i += 16) v128.store(to + i, f64x2.div(at(a, i), at(b, i)));
  else if (opcode === Code.MIN) for (; i < end; i += 16) v128.store(to + i, f64x2.pmin(at(a, i), at(b, i)));
  else if (opcode === Code.MAX) for (; i < end; i += 16) v128.store(to + i, f64x2.pmax(at(a, i), at(b, i)));
  else for (; i < end; i += 16) v128.store(to + i, v128.and(f64x2.lt(at(a, i), at(b, i)), f64x2.splat(1)));
}

function sweepComplex(opcode: i32, re: usize, im: usize, a: usize, b: usize, c: usize, d: usize, end: usize): void {
  let i: usize = 0;
  if (opcode === Code.COMPLEX_MUL)
    for (; i < end; i += 16) storeProduct(re + i, im + i, at(a, i), at(b, i), at(c, i), at(d, i));
  else if (opcode === Code.COMPLEX_DIV)
    for (; i < end; i += 16) storeQuotient(re + i, im + i, at(a, i), at(b, i), at(c, i), at(d, i));
  else if (opcode === Code.COMPLEX_SQRT) for (; i < end; i += 16) storeSqrt(re + i, im + i, at(a, i), at(b, i));
  else if (opcode === Code.COMPLEX_EXP) sweepExp(re, im, a, b, end);
  else if (opcode === Code.COMPLEX_LOG) sweepLog(re, im, a, b, end);
  else if (opcode === Code.COMPLEX_EXPREL) sweepExprel(re, im, a, b, end);
  else sweepLogrel(re, im, a, b, end);
}

/** A program with planes of its own. Lanes are independent: each has its own model, maturity and argument. */
@unmanaged
export class Machine {
  program: usize;
  planes: usize;
  /** Two words for each of a model's constants: its plane's address, and its own offset. Then the instructions, likewise. */
  loads: usize;
  instructions: usize;
  end: usize;

  static create(program: usize): Machine {
    const machine = changetype<Machine>(allocate(offsetof<Machine>()));
    machine.program = program;
    machine.planes = allocate(usize(machine.word(0)) * PLANE_BYTES);
    // Spare lanes are computed too, and stale bits might be slow subnormal numbers.
    memory.fill(machine.planes, 0, usize(machine.word(0)) * PLANE_BYTES);
    machine.decode();
    return machine;
  }

  private decode(): void {
    let to = allocate(usize(2 * this.word(1) + Code.INSTRUCTION_WORDS * this.word(2)) * 4);
    let next = FIRST_LOAD;
    this.loads = to;
    for (let left = this.word(1); left > 0; left--, next += Code.LOAD_WORDS) {
      const constant = this.word(next + 1);
      if (constant < 0) fill(this.operand(next), 0, LANES, realAt(this.program, next + 2));
      else {
        store<usize>(to, this.operand(next));
        store<usize>(to, usize(constant) * 8, 4);
        to += 8;
      }
    }
    this.instructions = to;
    for (let i = 0; i < this.word(2) * Code.INSTRUCTION_WORDS; i++, to += 4) {
      store<usize>(to, i % Code.INSTRUCTION_WORDS === 0 ? usize(this.word(next + i)) : this.operand(next + i));
    }
    this.end = to;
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
    for (let next = this.loads; next < this.instructions; next += 8) {
      fill(load<usize>(next), first, end, load<f64>(constants + load<usize>(next, 4)));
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
    for (let next = this.instructions; next < this.end; next += 4 * Code.INSTRUCTION_WORDS) {
      const opcode = load<i32>(next);
      const re = load<usize>(next, 4);
      const aRe = load<usize>(next, 12);
      const aIm = load<usize>(next, 16);
      const bRe = load<usize>(next, 20);
      if (opcode === Code.MUL || opcode === Code.MUL_ADD || opcode === Code.ADD)
        sweepSimple(opcode, re, aRe, bRe, aIm, end);
      else if (opcode < Code.COMPLEX_MUL) sweepReal(opcode, re, aRe, bRe, end);
      else sweepComplex(opcode, re, load<usize>(next, 8), aRe, aIm, bRe, load<usize>(next, 24), end);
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
  let lane = first;
  for (; lane + 1 < end; lane += 2) v128.store(plane + usize(lane) * 8, f64x2.splat(value));
  if (lane < end) setReal(plane, lane, value);
}
