import {
  add,
  div,
  IU,
  literal,
  log1p,
  MATURITY,
  max,
  min,
  mul,
  norm,
  parameter,
  re,
  square,
  sub,
  type Term,
} from "../math/algebra.js";
import { differentiator } from "../math/derivative.js";
import { roundingVariance } from "../math/rounding.js";
import { recordTapes, type Tape } from "../math/tape.js";
import type { LevyDefinition, ModelDefinition, Terms } from "./definition.js";

/**
 * The programs that kernels run, each a function of iu and the maturity. Methods invert w exp(ψ), where
 * ψ = ln E[exp(iu X)] with X = ln(S / forward), and the weight w is 1 for a price or a derivative of ψ for a Greek.
 * - `exponent` gives ψ and w.
 * - `moment` gives a bound on Re ψ here and at every higher frequency, which is ψ itself for real iu. Also,
 *   for real iu, a margin that is positive only where ψ is finite. The bound is raised where |w| outgrows |iu|².
 * - `envelope` gives the bound on Re ψ, the variance of ψ's rounding, |w|², and the variance of w's rounding.
 */
export const PROGRAMS = ["exponent", "moment", "envelope"] as const;
export type ProgramName = (typeof PROGRAMS)[number];

/** All that a back end needs of a model type, as plain data. */
export interface Exponent {
  /** Turns a model's parameters into the constants that the programs read. */
  readonly constants: Tape;
  readonly programs: Readonly<Record<ProgramName, Tape>>;
}

/** No search goes this far, so a wider strip is cut here and stays within the range of f32. */
export const WIDEST_STRIP = 1e18;
/**
 * A weight counts as at least this times |iu|². A price has no derivative at an atom, even where its weight
 * is 0, as with no volatility; with this floor its integral is seen not to converge.
 */
const LEAST_WEIGHT = 1e-12;

/** A Lévy exponent with the drift that makes exp(X) a martingale. */
export function compensated(iu: Term, exponent: (iu: Term) => Term): Term {
  return sub(exponent(iu), mul(iu, exponent(literal(1))));
}

function overMaturity(perYear: LevyDefinition["exponent"], parameters: Terms<string>): Term {
  return mul(
    MATURITY,
    compensated(IU, (iu) => perYear(iu, parameters)),
  );
}

function marginOf(definition: ModelDefinition, parameters: Terms<string>): Term {
  const [lower, upper] = definition.strip?.(parameters) ?? [-WIDEST_STRIP, WIDEST_STRIP];
  const insideStrip = min(sub(re(IU), max(lower, -WIDEST_STRIP)), sub(min(upper, WIDEST_STRIP), re(IU)));
  if (definition.levy || !definition.explosionMargin) return insideStrip;
  return min(insideStrip, definition.explosionMargin(IU, parameters, MATURITY));
}

export function parameterTerms({ parameters }: ModelDefinition): Terms<string> {
  return Object.fromEntries(Object.keys(parameters).map((name, i) => [name, parameter(i)]));
}

function formulasOf(definition: ModelDefinition): Record<"exponent" | "bound" | "margin", Term> {
  const parameters = parameterTerms(definition);
  const [exponent, envelope] = definition.levy
    ? [definition.exponent, definition.envelope].map((formula) => formula && overMaturity(formula, parameters))
    : [definition.exponent, definition.envelope].map((formula) => formula?.(IU, parameters, MATURITY));
  const bound = re(envelope ?? (exponent as Term));
  return { exponent: exponent as Term, bound, margin: marginOf(definition, parameters) };
}

export function recordPrograms(programs: Record<ProgramName, Term[]>): Exponent {
  const { host, device } = recordTapes(programs);
  return { constants: host, programs: device };
}

export function compileExponent(definition: ModelDefinition): Exponent {
  const { exponent, bound, margin } = formulasOf(definition);
  return recordPrograms({
    exponent: [exponent, literal(1)],
    moment: [bound, margin],
    envelope: [bound, roundingVariance(exponent), literal(1), literal(0)],
  });
}

/**
 * The exponent, weighted by its derivative along a direction. The host's tape takes the parameters, then how fast
 * each moves, then how fast the maturity does. So one compiled program serves every Greek of a model type.
 */
export function compileDerivative(definition: ModelDefinition): Exponent {
  const count = Object.keys(definition.parameters).length;
  const dualOf = differentiator(({ operation, value }) => {
    if (operation === "parameter") return parameter(count + value);
    return operation === "maturity" ? parameter(2 * count) : undefined;
  });
  const { exponent: plain, bound, margin } = formulasOf(definition);
  const { value: exponent, slope: weight = literal(0) } = dualOf(plain);
  const [shared, floor] = [dualOf(bound).value, square(mul(LEAST_WEIGHT, norm(IU)))];
  // Most weights grow no faster than iu². That of a rare jump's rate grows like its moment, and moves the saddle.
  const excess = mul(0.5, re(log1p(norm(div(weight, add(1, norm(IU)))))));
  return recordPrograms({
    exponent: [exponent, weight],
    moment: [add(shared, excess), dualOf(margin).value],
    envelope: [shared, roundingVariance(exponent), add(norm(weight), floor), roundingVariance(weight)],
  });
}
