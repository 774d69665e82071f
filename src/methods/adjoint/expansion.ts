import type { DatedTerms } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";
import type { Step } from "../exercise/schedule.js";
import type { Frozen } from "./frozen.js";

/** How far the expansion is taken. */
export interface Scheme {
  order: number;
  /** How many powers of y a Bermudan keeps between its dates, from the 0th. */
  powers: number;
}

/** A cosine series in y = ln(S / spot), or in −y for the put that a call equals. */
export interface Grid {
  lower: number;
  width: number;
  terms: number;
}

export interface DefaultableStep extends Step {
  /** What the put is worth on the later date, if a default comes first. */
  afterDefault: number;
}

/** Puts that differ only in strike, and so share their characteristic functions. */
export interface Expansion {
  model: Frozen;
  /** How far from the frequencies the jumps' exponent is analytic. */
  clearance: number;
  isDual: boolean;
  /** From the maturity backwards. */
  steps: readonly DefaultableStep[];
  /** The y of each. */
  strikes: Float64Array;
  /** Each is a quadratic in ∂/∂y that is to be applied to the values. */
  derivatives: readonly (readonly [constant: number, linear: number, quadratic: number])[];
}

/** An expansion on a grid, and what that gives for a strike of 1: each derivative at each strike in turn. */
export interface Trial {
  expansion: Expansion;
  grid: Grid;
  values: Float64Array;
}

/** Every date is kept, since a default can make exercise pay where the rates alone would not. */
export function stepsOf({ times, rate, dividendYield, isCall, outlivesDefault }: DatedTerms): DefaultableStep[] {
  const steps: DefaultableStep[] = [];
  // What the strike is worth on a date, if it is taken on the best of the later ones.
  let waiting = 0;
  for (let date = times.length - 1; date >= 0; date--) {
    const [start, end] = [times[date - 1] ?? 0, times[date]];
    const interest = accrued(rate, end) - accrued(rate, start);
    const carry = interest - (accrued(dividendYield, end) - accrued(dividendYield, start));
    const best = Math.max(waiting, 1);
    const afterDefault = outlivesDefault && !isCall ? best : 0;
    steps.push({ length: end - start, carry, interest, isBounded: waiting > 1, afterDefault });
    waiting = best * Math.exp(-interest);
  }
  return steps;
}
