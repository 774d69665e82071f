import { eigenOf, gramOf, LEAST_EIGENVALUE } from "../optimiser/trust-region.js";
import type { Found } from "./search.js";
import type { Space } from "./space.js";

/** A parameter with more than this share in a direction that moves no vol is not determined. */
const VISIBLE_SHARE = 1e-3;

/**
 * The roots of the diagonal of s² (JᵀJ)⁻¹, where s² is the cost for each degree of freedom.
 * Null for a parameter that is at a bound, or that the quotes do not determine.
 */
export function standardErrorsOf({ point, columns }: Found, space: Space): Record<string, number | null> {
  const errors: Record<string, number | null> = Object.fromEntries(space.axes.map(({ name }) => [name, null]));
  const inside = [...point.at.keys()].filter((axis) => space.sideAt(point.at, axis) < 0);
  const freedom = point.residuals.length - point.at.length;
  if (inside.length === 0 || freedom <= 0) return errors;
  const { values, vectors } = eigenOf(gramOf(columns), inside);
  const least = LEAST_EIGENVALUE * Math.max(...values);
  inside.forEach((axis, place) => {
    const spread = vectors.reduce((sum, { [place]: share }, k) => {
      if (values[k] > least) return sum + share ** 2 / values[k];
      return Math.abs(share) > VISIBLE_SHARE ? Infinity : sum;
    }, 0);
    const error = space.speedAt(point.at, axis) * Math.sqrt((spread * point.cost) / freedom);
    if (Number.isFinite(error)) errors[space.axes[axis].name] = error;
  });
  return errors;
}
