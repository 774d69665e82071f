/**
 * The interpreter's instructions: the real ones, the complex ones with two operands, then the complex functions.
 * The build writes these, and the layout below, into the AssemblyScript.
 */
export const OPCODES = {
  ADD: 0,
  SUB: 1,
  MUL: 2,
  DIV: 3,
  MIN: 4,
  MAX: 5,
  NORM: 6,
  ISBELOW: 7,
  /** Its third operand stands where a complex instruction has its first one's imaginary part. */
  MUL_ADD: 8,
  COMPLEX_MUL: 9,
  COMPLEX_DIV: 10,
  COMPLEX_SQRT: 11,
  COMPLEX_EXP: 12,
  COMPLEX_LOG: 13,
  COMPLEX_EXPREL: 14,
  COMPLEX_LOGREL: 15,
} as const;

/** A plane is an array with one number for each lane. Every program starts with these four. */
export const BYTECODE = {
  ZERO_PLANE: 0,
  IU_RE_PLANE: 1,
  IU_IM_PLANE: 2,
  MATURITY_PLANE: 3,
  FIXED_PLANES: 4,
  MOST_OUTPUTS: 4,
  LOAD_WORDS: 3,
  INSTRUCTION_WORDS: 7,
} as const;

/** Eight roundoffs of f64. Unlike f32's, this must also cover the host's rounding of constants and maturities. */
export const CPU_ROUNDOFF: number = 2 ** -50;
