import type { Operand, Term } from "../math/algebra.js";
import type { Range } from "../validation/fields.js";

export interface Parameter extends Range {
  /** Makes the parameter optional. */
  default?: number;
  /** From this value up, the parameter was probably typed in percent. */
  percentFrom?: number;
}

export const VOLATILITY: Parameter = { atLeast: 0, percentFrom: 3 };
export const VARIANCE: Parameter = { atLeast: 0, percentFrom: 4 };

export type Terms<Name extends string> = Readonly<Record<Name, Term>>;

/** Formulas are functions of `iu`, i times the frequency, in which all their coefficients are real. */
interface CommonDefinition<Name extends string> {
  type: string;
  parameters: Readonly<Record<Name, Parameter>>;
  /** A condition that joins parameters: returns what is wrong, if anything. */
  check?(values: Readonly<Record<Name, number>>): string | undefined;
  /** The exponent is analytic for Re(iu) between these ends. Everywhere, if left out. */
  strip?(parameters: Terms<Name>): [lower: Operand, upper: Operand];
}

/** Independent, stationary increments. The drift is added from the martingale condition. */
export interface LevyDefinition<Name extends string = string> extends CommonDefinition<Name> {
  levy: true;
  /** ln E[exp(iu X₁)], up to a term linear in iu. */
  exponent(iu: Term, parameters: Terms<Name>): Term;
  /**
   * For real u, its real part must bound that of the exponent and never rise with u.
   * The exponent itself, if left out; a model whose characteristic function revives must give one.
   */
  envelope?(iu: Term, parameters: Terms<Name>): Term;
}

export interface GeneralDefinition<Name extends string = string> extends CommonDefinition<Name> {
  levy: false;
  /** ln E[exp(iu X)], where X = ln(S_t / forward). */
  exponent(iu: Term, parameters: Terms<Name>, t: Term): Term;
  /** As for a Lévy model. */
  envelope?(iu: Term, parameters: Terms<Name>, t: Term): Term;
  /** For a strip that narrows with time: positive exactly where the moment of this real order is finite at t. */
  explosionMargin?(order: Term, parameters: Terms<Name>, t: Term): Term;
}

export type ModelDefinition<Name extends string = string> = LevyDefinition<Name> | GeneralDefinition<Name>;
