import type { Estimate } from "./law.js";
import { addResidues, type Put } from "./residues.js";

/** 1/Γ(x) is at most this times x. */
const RECIPROCAL_GAMMA = 1.13;
const EXPONENT_ROUNDING = 4 * Number.EPSILON;

/** The put, given a bound on the option whose transform lives where the moment of this order is taken. */
function fromBound(put: Put, order: number, bound: number): Estimate {
  const distances = put.digital ? ([-order] as const) : ([-order, 1 - order] as const);
  const sign = distances.reduce((product, distance) => (distance <= 0 ? -product : product), 1);
  return addResidues(put, distances, { value: (sign * bound) / 2, error: bound / 2 });
}

/** Chernoff's bound, at the order of moment that makes it least. Any order in the strip would be sound. */
function byMoment(put: Put): Estimate {
  const { law, offset, digital } = put;
  const { shape, down, up } = law;
  const halfWidth = (down + up) / 2;
  const tilt = offset * halfWidth;
  const best = (up - down) / 2 - (halfWidth * tilt) / (shape + Math.hypot(shape, tilt));
  const inside = 1 - 2 * Number.EPSILON;
  const order = Math.min(Math.max(best, -down * inside), up * inside);
  const logUp = Math.log((up - order) / up);
  const logDown = Math.log((down + order) / down);
  const slack = EXPONENT_ROUNDING * (1 + Math.abs(order * offset) + shape * (1 + Math.abs(logUp) + Math.abs(logDown)));
  const moment = Math.exp(order * offset - shape * (logUp + logDown) + slack);
  // A vanilla's payoff stays this far below the power.
  return fromBound(put, order, digital ? moment : moment / Math.max(1, order, 1 - order));
}

/**
 * Up to a shape of 1, the density beyond the strike is below an exponential. That bound shrinks with the shape,
 * which Chernoff's does not.
 */
function byDensity(put: Put): Estimate {
  const { law, offset, digital } = put;
  const { shape, down, up } = law;
  const order = offset > 0 ? -down : up;
  const distance = -order * offset;
  const slack = EXPONENT_ROUNDING * (1 + distance);
  const chance = RECIPROCAL_GAMMA * shape * distance ** (shape - 1) * Math.exp(slack - distance);
  return fromBound(put, order, digital ? chance : chance / Math.abs(order - 1));
}

/** The estimate with the smaller error. One whose error is NaN loses. */
export function closer(first: Estimate, second: Estimate): Estimate {
  return second.error < first.error || Number.isNaN(first.error) ? second : first;
}

/** The put from bounds on the wing beyond the strike. They settle a far strike, where the integral is at its worst. */
export function fromWingBounds(put: Put): Estimate {
  const chernoff = byMoment(put);
  return put.law.shape <= 1 && put.offset !== 0 ? closer(chernoff, byDensity(put)) : chernoff;
}
