import { driftUncertainty, type Estimate, type GammaDifference, lawUncertainty, martingaleDrift } from "./law.js";
import { alongMiddleLine } from "./middle-line.js";
import type { Put } from "./residues.js";
import { closer, fromWingBounds } from "./wings.js";

export type { Estimate, GammaDifference };

/** Each truncation may take this share of the tolerance. Digits cost little here, so most is left to rounding. */
const TRUNCATION_SHARE = 1 / 64;
/** Parameters are taken within this factor of 1, so that fourth powers of the frequency stay in range. */
const LARGEST = 1e50;

function isInRange({ shape, down, up }: GammaDifference): boolean {
  return up > 1 && Math.max(shape, down, up) < LARGEST && Math.min(shape, down) > 1 / LARGEST;
}

function atExactOffset(put: Put, tolerance: number): Estimate {
  const bounded = fromWingBounds(put);
  const target = TRUNCATION_SHARE * tolerance;
  return bounded.error <= target ? bounded : closer(bounded, alongMiddleLine(put, target));
}

/** A put moves by less than its offset does. So an offset that could be 0 is taken as 0, which is ATMVG. */
function vanillaPut(law: GammaDifference, offset: Estimate, tolerance: number): Estimate {
  const taken = Math.abs(offset.value) <= offset.error ? 0 : offset.value;
  const { value, error } = atExactOffset({ law, offset: taken, digital: false }, tolerance);
  return { value, error: error + offset.error + Math.abs(offset.value - taken) };
}

/** The density may be infinite at an offset of 0, so no slope will do: a digital is priced at both ends. */
function digitalPut(law: GammaDifference, offset: Estimate, tolerance: number): Estimate {
  const most = atExactOffset({ law, offset: offset.value - offset.error, digital: true }, tolerance);
  const least = atExactOffset({ law, offset: offset.value + offset.error, digital: true }, tolerance);
  const value = (most.value + least.value) / 2;
  const spread = Math.abs(most.value - least.value) / 2;
  return { value, error: spread + Math.max(most.error, least.error) + Number.EPSILON * Math.abs(value) };
}

/**
 * By ATMVG and FastVG: de Innocentis (2012), chapter 3 and appendix F, whose equation numbers this folder cites.
 * Undiscounted: the put over its strike, E[(1 − S/K)⁺], or if `digital` P(S < K). `logMoneyness` is ln(K/F), known
 * only to within ±`moneynessError`. The error may exceed the tolerance, and may be infinite.
 */
export function varianceGammaPut(
  law: GammaDifference,
  logMoneyness: number,
  moneynessError: number,
  digital: boolean,
  tolerance: number,
): Estimate {
  const unknown = { value: 0.5, error: Infinity };
  const drift = martingaleDrift(law);
  const centre = drift.value - logMoneyness;
  const margin = moneynessError + drift.error + driftUncertainty(law, drift.value) + Number.EPSILON * Math.abs(centre);
  if (!(isInRange(law) && margin < Infinity)) return unknown;

  const found = (digital ? digitalPut : vanillaPut)(law, { value: centre, error: margin }, tolerance);
  if (!Number.isFinite(found.value + found.error)) return unknown;
  const value = Math.min(Math.max(found.value, 0), 1);
  return { value, error: found.error + lawUncertainty(law, { value, error: found.error }) };
}
