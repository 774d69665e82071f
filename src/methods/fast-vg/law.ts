/** ln(S_T/F) is a drift plus the difference of two gamma variables of this shape (cτ, or T/ν), with these rates. */
export interface GammaDifference {
  shape: number;
  /** G, above 0. */
  down: number;
  /** M, above 1. */
  up: number;
}

export interface Estimate {
  value: number;
  error: number;
}

/** How far each of the three parameters may be from the one meant, relative to its size. */
const PARAMETER_ERROR = 4 * Number.EPSILON;
const DRIFT_ROUNDING = 5 * Number.EPSILON;

/** The drift that makes the forward the mean of S_T, and its rounding. */
export function martingaleDrift({ shape, down, up }: GammaDifference): Estimate {
  // (1 − 1/M)(1 + 1/G) − 1, in a form that does not cancel.
  const excess = (up - 1 - down) / down / up;
  const logarithm = excess > -0.5 ? Math.log1p(excess) : Math.log(((up - 1) / up) * ((down + 1) / down));
  const value = shape * logarithm;
  return { value, error: DRIFT_ROUNDING * Math.abs(value) };
}

/** How far the rounding of the parameters can move the drift: without limit if M could be 1. */
export function driftUncertainty({ shape, down, up }: GammaDifference, drift: number): number {
  const fromUp = -Math.log1p(-Math.min(1, PARAMETER_ERROR / (up - 1)));
  return shape * fromUp + PARAMETER_ERROR * (shape / (down + 1) + Math.abs(drift));
}

/**
 * How far the rounding of the parameters can move the mean of a payoff in [0, 1], the drift held still. By
 * Cauchy–Schwarz each slope is at most the payoff's deviation times the root of the Fisher information, which is
 * the shape for the logarithm of a rate, and below 2 (1 + shape) for the logarithm of the shape.
 */
export function lawUncertainty({ shape }: GammaDifference, { value, error }: Estimate): number {
  const reach = PARAMETER_ERROR * (2 * Math.sqrt(shape) + Math.sqrt(2 * (1 + shape)));
  const deviation = Math.sqrt(Math.min(0.25, Math.min(value, 1 - value) + error + reach));
  return reach * deviation;
}
