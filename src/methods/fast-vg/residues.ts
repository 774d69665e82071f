import { type Estimate, type GammaDifference, martingaleDrift } from "./law.js";

/** A put on exp(offset + the gamma difference), struck at 1. */
export interface Put {
  readonly law: GammaDifference;
  /** The thesis's x′: the drift less ln(K/F). */
  readonly offset: number;
  readonly digital: boolean;
}

/**
 * Where the poles of the payoff's transform lie below a line of integration: 0 for the cash, and −1 for the asset,
 * which a digital lacks. The thesis calls these distances ω and ω + 1.
 */
export type PoleDistances = readonly [cash: number] | readonly [cash: number, asset: number];

/** The put, from the Fourier integral along a line at these distances from the poles: Proposition 3.4. */
export function addResidues({ law, offset }: Put, [cash, asset]: PoleDistances, integral: Estimate): Estimate {
  let residues = cash <= 0 ? 1 : 0;
  let error = integral.error;
  if (asset !== undefined && asset <= 0) {
    const drift = martingaleDrift(law);
    const logForward = offset - drift.value;
    const forward = Math.exp(logForward);
    residues -= forward;
    error += forward * (drift.error + Number.EPSILON * (1 + Math.abs(logForward)));
  }
  const value = residues + integral.value;
  return { value, error: error + Number.EPSILON * (Math.abs(residues) + Math.abs(value)) };
}
