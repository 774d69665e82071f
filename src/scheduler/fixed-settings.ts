import * as z from "zod";
import { KERNEL_INTEGERS } from "../backends/kernels/catalogue.js";
import { type AdjointSettings, DEFAULT_ORDER } from "../methods/adjoint/adjoint.js";
import { MOST_EXPANSION_TERMS } from "../methods/adjoint/refinement.js";
import type { FixedMesh } from "../methods/barrier/fixed-mesh.js";
import { HIGHEST_DEGREE } from "../methods/barrier/mesh.js";
import type { FixedGrid } from "../methods/exercise/fixed-grid.js";
import { MOST_TERMS } from "../methods/exercise/sweep.js";
import { StrikewaveError } from "../validation/errors.js";
import { describe, mustBe, numberIn, parse, record } from "../validation/fields.js";
import { suggestion } from "../validation/spelling.js";

export interface FixedSettings extends FixedGrid, FixedMesh, AdjointSettings {
  /** Of `polynomial`'s pieces: 7 by default. */
  degree?: number;
  /** CONV's: 1 keeps the grid still, and 2, the default, moves it onto the exercise point. */
  discretisation?: 1 | 2;
}

const ROOT = "options.method";
/** An induction cannot be interrupted, and one of this size takes the CPU several seconds. */
const MOST_TERM_DATES = 2 ** 26;
/** What is counted where the tolerance is to decide. */
const [USUAL_TERMS, USUAL_DATES] = [512, 256];
const NOT_OF_THE_GRID: readonly string[] = ["name", "discretisation", "degree", "order", "dropPowers", "check"];

function wholeNumber(least: number, most: number, isPowerOfTwo = false): z.ZodNumber {
  const allowed = mustBe(`${isPowerOfTwo ? "a power of two" : "a whole number"} from ${least} to ${most}`);
  return z
    .number(allowed)
    .refine((n) => Number.isInteger(isPowerOfTwo ? Math.log2(n) : n) && n >= least && n <= most, allowed);
}

const common = {
  N: wholeNumber(2, MOST_TERMS),
  L: numberIn({ atLeast: 1, atMost: 1000 }),
  width: numberIn({ atLeast: 1e-4, atMost: 1000 }),
  dates: wholeNumber(1, 2 ** 16),
  extrapolations: wholeNumber(0, 6),
};
const damping = numberIn({ atLeast: 0, atMost: 1000 });
const flag = z.boolean(mustBe("true or false"));
const SCHEMAS: Record<string, z.ZodObject> = {
  cos: record(common).partial(),
  hilbert: record({ ...common, damping }).partial(),
  conv: record({
    ...common,
    N: wholeNumber(32, 2 * MOST_TERMS, true),
    damping,
    discretisation: z.literal([1, 2], mustBe("1 or 2")),
  }).partial(),
  polynomial: record({
    degree: wholeNumber(1, HIGHEST_DEGREE),
    mesh: numberIn({ atLeast: 1e-5, atMost: 0.5 }),
  }).partial(),
  adjoint: record({
    order: wholeNumber(0, KERNEL_INTEGERS.HIGHEST_ORDER),
    N: wholeNumber(2, MOST_EXPANSION_TERMS),
    L: common.L,
    dropPowers: flag,
    check: flag,
  }).partial(),
};

/** For the settings of an induction. One that it lacks is `unsupported`, and a bad value `invalid`. An American has no dates of its own. */
export function checkFixedSettings(name: string, input: object, contractDates: number | undefined): void {
  const known = Object.keys(SCHEMAS[name].shape);
  const unknown = Object.keys(input).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const advice = `${suggestion(unknown, known)} Its settings are ${known.join(", ")}.`;
    throw new StrikewaveError("unsupported", `${ROOT}: ${name} has no setting ${describe(unknown)}.${advice}`);
  }
  const fixed: FixedSettings = parse(SCHEMAS[name], input, ROOT);
  const { L, width, dates, extrapolations = 1, order = DEFAULT_ORDER } = fixed;
  if (L !== undefined && width !== undefined)
    throw new StrikewaveError("invalid", `${ROOT} may have L or width, and not both.`);
  if (dates !== undefined && dates % 2 ** extrapolations !== 0) {
    const allowed = `a multiple of ${2 ** extrapolations}, since each of ${extrapolations} extrapolations halves it`;
    throw new StrikewaveError("invalid", `${ROOT}.dates must be ${allowed}; got ${dates}.`);
  }
  // A window is a few wide, and a term costs as much as that many coefficients.
  const ofMesh = fixed.mesh && Math.ceil(((fixed.degree ?? HIGHEST_DEGREE) + 1) / fixed.mesh);
  const [terms, count] = [fixed.N ?? ofMesh ?? USUAL_TERMS, contractDates ?? dates ?? USUAL_DATES];
  // Each power of the expansion costs as much as two plain inductions.
  const most = name === "adjoint" ? Math.floor(MOST_TERM_DATES / (2 * (order + 1))) : MOST_TERM_DATES;
  if (isFixed(fixed) && terms * count > most) {
    const allowed = `${ofMesh ? "(degree + 1) / mesh" : "N"} × the dates may be at most ${most}`;
    throw new StrikewaveError("limit", `${ROOT}: ${allowed}; got ${terms} × ${count}.`);
  }
}

/** Whether any part of the grid is fixed. */
export function isFixed(choice: FixedSettings): boolean {
  for (const key in choice)
    if (!NOT_OF_THE_GRID.includes(key) && choice[key as keyof FixedSettings] !== undefined) return true;
  return false;
}
