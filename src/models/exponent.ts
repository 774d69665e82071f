import { IU, literal, MATURITY, max, min, mul, parameter, re, sub, type Term } from "../math/algebra.js";
import { roundingVariance } from "../math/rounding.js";
import { recordTapes, type Tape } from "../math/tape.js";
import type { ModelDefinition, Terms } from "./definition.js";

/**
 * The programs that kernels run, each a function of iu and the maturity. Their outputs:
 * - `exponent`: ψ = ln E[exp(iu X)], where X = ln(S / forward).
 * - `moment`, for real iu: ψ, and a margin that is positive only where ψ is finite.
 * - `envelope`, for real u: a bound on Re ψ here and at every higher frequency. Also, for any iu,
 *   the variance of ψ's rounding.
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
const WIDEST_STRIP = 1e18;

/** A Lévy exponent with the drift that makes exp(X) a martingale. */
export function compensated(iu: Term, exponent: (iu: Term) => Term): Term {
  return sub(exponent(iu), mul(iu, exponent(literal(1))));
}

function exponentOf(definition: ModelDefinition, parameters: Terms<string>): Term {
  if (!definition.levy) return definition.exponent(IU, parameters, MATURITY);
  const perYear = compensated(IU, (iu) => definition.exponent(iu, parameters));
  return mul(MATURITY, perYear);
}

function envelopeOf(definition: ModelDefinition, parameters: Terms<string>): Term | undefined {
  if (!definition.levy) return definition.envelope?.(IU, parameters, MATURITY);
  return definition.envelope && mul(MATURITY, definition.envelope(IU, parameters));
}

function marginOf(definition: ModelDefinition, parameters: Terms<string>): Term {
  const [lower, upper] = definition.strip?.(parameters) ?? [-WIDEST_STRIP, WIDEST_STRIP];
  const insideStrip = min(sub(re(IU), max(lower, -WIDEST_STRIP)), sub(min(upper, WIDEST_STRIP), re(IU)));
  if (definition.levy || !definition.explosionMargin) return insideStrip;
  return min(insideStrip, definition.explosionMargin(IU, parameters, MATURITY));
}

export function compileExponent(definition: ModelDefinition): Exponent {
  const parameters = Object.fromEntries(Object.keys(definition.parameters).map((name, i) => [name, parameter(i)]));
  const exponent = exponentOf(definition, parameters);
  const { host, device } = recordTapes<ProgramName>({
    exponent: [exponent],
    moment: [re(exponent), marginOf(definition, parameters)],
    envelope: [re(envelopeOf(definition, parameters) ?? exponent), roundingVariance(exponent)],
  });
  return { constants: host, programs: device };
}
