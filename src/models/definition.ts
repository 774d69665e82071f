import type { Operand, Term } from "../math/algebra.js";
import type { Range } from "../validation/fields.js";

export interface Parameter extends Range {
  /** Makes the parameter optional. */
  default?: number;
  /** From this value up, the parameter was probably typed in percent. */
  percentFrom?: number;
}

export type Interval = readonly [least: number, most: number];

/** Where a fit looks for one parameter: it starts from `usual` values, and stays within `bounds`. */
export interface Search {
  bounds: Interval;
  usual: Interval;
}

/** For the volatility of a model whose jumps give the rest of the market's. */
export function diffusionSearch(vol: number): Search {
  return { bounds: [1e-3, 10], usual: [0.4 * vol, 1.1 * vol] };
}

export const VOLATILITY: Parameter = { atLeast: 0, percentFrom: 3 };
export const VARIANCE: Parameter = { atLeast: 0, percentFrom: 4 };

/** The cone of a formula whose poles and cuts all lie on the real axis of iu. */
export const HALF_PLANE: number = Math.PI / 2;

export type Terms<Name extends string> = Readonly<Record<Name, Term>>;

/** Formulas are functions of `iu`, i times the frequency. They are evaluated only where Im(iu) ≥ 0. */
interface CommonDefinition<Name extends string> {
  type: string;
  /** Set by `defineModel`. Such a formula is taken less on trust. */
  isUsers?: true;
  /** Its coefficients depend on the spot, so it has no characteristic function in closed form. */
  local?: { jumps?: LevyDefinition };
  parameters: Readonly<Record<Name, Parameter>>;
  /** A condition that joins parameters: returns what is wrong, if anything. */
  check?(values: Readonly<Record<Name, number>>): string | undefined;
  /** The exponent is analytic for Re(iu) between these ends. Everywhere, if left out. */
  strip?(parameters: Terms<Name>): [lower: Operand, upper: Operand];
  /**
   * Beyond the strip, the formula stays analytic along rays that leave it at up to this angle from the imaginary
   * axis of iu, in radians. 0 if left out, which keeps every contour straight.
   */
  cone?: number;
  /** The parameters in which the formula, at these values, cannot be differentiated as it is written. */
  singularIn?(values: Readonly<Record<Name, number>>): readonly Name[];
  /** How fast each parameter moves with the volatility that vega measures. `sigma` itself, if left out. */
  vega?(values: Readonly<Record<Name, number>>): Partial<Record<Name, number>>;
  /** For a fit to a market with this typical implied vol. A parameter left out is sought over its whole range. */
  search?(vol: number): Partial<Record<Name, Search>>;
}

/** Independent, stationary increments. The drift is added from the martingale condition. */
export interface LevyDefinition<Name extends string = string> extends CommonDefinition<Name> {
  levy: true;
  /** ln E[exp(iu X₁)], up to a term linear in iu. */
  exponent(iu: Term, parameters: Terms<Name>): Term;
  /**
   * Its real part must bound that of the exponent, equal it for real iu, and never rise with Im(iu).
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
