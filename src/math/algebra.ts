/** The complex algebra that models are written in. It computes nothing: each function returns a `Term` for the tape. */

export type DeviceOperation =
  | "add"
  | "sub"
  | "mul"
  | "div"
  | "min"
  | "max"
  | "isBelow"
  | "re"
  | "norm"
  | "sqrt"
  | "exp"
  | "log"
  | "exprel"
  | "logrel";
type HostOperation = "gamma" | "digamma" | "pow";
type Leaf = "literal" | "parameter" | "constant" | "i" | "iu" | "maturity" | "hostRoundoff";
export type Operation = Leaf | DeviceOperation | HostOperation;

export interface Term {
  readonly operation: Operation;
  readonly operands: readonly Term[];
  /** A literal's value, or the index of a parameter or constant. */
  readonly value: number;
  /** Depends on parameters alone, so the host computes it once, in real 64-bit arithmetic. */
  readonly onHost: boolean;
  readonly isReal: boolean;
}

export type Operand = Term | number;

const NO_OPERATORS = "Use add, mul, isBelow and the like, not +, * and <";

/** JavaScript's own operators would turn a term into NaN, a string or false without a word. */
const SYMBOL: object = {
  [Symbol.toPrimitive](): never {
    throw new TypeError(`a term is a symbol, and has no value yet. ${NO_OPERATORS}`);
  },
};

const symbolic = (term: Term): Term => Object.assign(Object.create(SYMBOL), term);

function leaf(operation: Leaf, value: number, onHost: boolean): Term {
  return symbolic({ operation, operands: [], value, onHost, isReal: operation !== "iu" && operation !== "i" });
}

export const literal = (value: number): Term => leaf("literal", value, true);
export const parameter = (index: number): Term => leaf("parameter", index, true);
/** The argument of the exponent, i times the frequency. On the real line it is the order of a moment. */
export const IU: Term = leaf("iu", 0, false);
/** The imaginary unit. The host is real, so whatever uses this is computed at every node. */
export const I: Term = leaf("i", 0, false);
export const MATURITY: Term = leaf("maturity", 0, false);
/** The host's unit roundoff over that of the back end. */
export const HOST_ROUNDOFF: Term = leaf("hostRoundoff", 0, false);

export function toTerm(operand: Operand): Term {
  if (typeof operand === "number" && Number.isFinite(operand)) return literal(operand);
  if (typeof operand === "object" && operand?.operation) return operand;
  throw new TypeError(`expected a term or a finite number, but got ${operand}`);
}

const KEEPS_REAL: readonly Operation[] = ["add", "sub", "mul", "div"];
const GIVES_REAL: readonly Operation[] = ["min", "max", "isBelow", "re", "norm"];

export function apply(operation: Operation, ...given: Operand[]): Term {
  const operands = given.map(toTerm);
  const onHost = operands.every((term) => term.onHost);
  const keepsReal = KEEPS_REAL.includes(operation) && operands.every((term) => term.isReal);
  const isReal = onHost || keepsReal || GIVES_REAL.includes(operation);
  return symbolic({ operation, operands, value: 0, onHost, isReal });
}

function applyOnHost(operation: HostOperation, ...operands: Operand[]): Term {
  const term = apply(operation, ...operands);
  if (!term.onHost) throw new TypeError(`${operation} takes parameters only, not i, iu or the maturity`);
  return term;
}

/** Combines the host's operands first and then the real ones, which leaves the device the least to do. */
function fold(operation: "add" | "mul", neutral: number, operands: Operand[]): Term {
  const cost = (term: Term): number => (term.onHost ? 0 : term.isReal ? 1 : 2);
  const terms = operands.map(toTerm).filter((term) => term.operation !== "literal" || term.value !== neutral);
  if (terms.length === 0) return literal(neutral);
  return terms.sort((a, b) => cost(a) - cost(b)).reduce((a, b) => apply(operation, a, b));
}

export const add = (...operands: Operand[]): Term => fold("add", 0, operands);
export const mul = (...operands: Operand[]): Term => fold("mul", 1, operands);
export const sub = (a: Operand, b: Operand): Term => apply("sub", a, b);
export const neg = (z: Operand): Term => mul(-1, z);
export const square = (z: Operand): Term => mul(z, z);

export function div(a: Operand, b: Operand): Term {
  return toTerm(b).onHost && !toTerm(a).onHost ? mul(a, div(1, b)) : apply("div", a, b);
}

export const re = (z: Operand): Term => (toTerm(z).isReal ? toTerm(z) : apply("re", z));
/** The squared modulus. */
export const norm = (z: Operand): Term => (toTerm(z).isReal ? square(z) : apply("norm", z));
/** `min` and `max` compare real parts. */
export const min = (a: Operand, b: Operand): Term => apply("min", re(a), re(b));
export const max = (a: Operand, b: Operand): Term => apply("max", re(a), re(b));
/** 1 where x is below the limit, else 0: a choice that leaves the device no branch. */
export const isBelow = (x: Operand, limit: Operand): Term => apply("isBelow", re(x), re(limit));

// Roots and logarithms are principal.
export const sqrt = (z: Operand): Term => apply("sqrt", z);
export const exp = (z: Operand): Term => apply("exp", z);
export const log = (z: Operand): Term => apply("log", z);
/** (eᶻ − 1)/z, accurate at and near 0. */
export const exprel = (z: Operand): Term => apply("exprel", z);
/** ln(1 + z)/z, accurate at and near 0. */
export const logrel = (z: Operand): Term => apply("logrel", z);
export const expm1 = (z: Operand): Term => mul(z, exprel(z));
export const log1p = (z: Operand): Term => mul(z, logrel(z));

export const gamma = (x: Operand): Term => applyOnHost("gamma", x);
export const pow = (x: Operand, power: Operand): Term => applyOnHost("pow", x, power);
/** Γ′/Γ. */
export const digamma = (x: Operand): Term => applyOnHost("digamma", x);
