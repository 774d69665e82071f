// The part of the algebra that `defineModel`'s formulas are written in.

import { exp, pow as hostPow, log, mul, type Operand, type Term, toTerm } from "./algebra.js";

export {
  add,
  div,
  exp,
  expm1,
  exprel,
  gamma,
  I,
  isBelow,
  log,
  log1p,
  logrel,
  max,
  min,
  mul,
  neg,
  re,
  sqrt,
  square,
  sub,
} from "./algebra.js";

/** The principal power. */
export function pow(base: Operand, power: Operand): Term {
  return toTerm(base).onHost && toTerm(power).onHost ? hostPow(base, power) : exp(mul(power, log(base)));
}
