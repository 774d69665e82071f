import { POWER_TAIL_ERROR, powerTail } from "../../math/power-tail.js";
import type { Integrand } from "./integrand.js";
import type { Estimate } from "./law.js";

/** Λ over the strip's half-width, as section 3.4.3 recommends. */
export const CUT_OFF_RATIO: number = 4;
/** The coefficients are bounded by a geometric series that falls by this factor, which must be below CUT_OFF_RATIO. */
const FALL = 3;
const MOST_TERMS = 50;

/** The sum of the coefficients' sizes, each times FALL to the power of its order. */
function majorant({ shape, distances }: Integrand, cutOff: number): number {
  let sum = (CUT_OFF_RATIO ** 2 - FALL ** 2) ** -shape;
  for (const distance of distances) sum /= 1 - (FALL * Math.abs(distance)) / cutOff;
  return sum;
}

/**
 * The integral from Λ on, term by term in powers of 1/η: (60), which at an offset of 0 is ATMVG's (44). Each
 * coefficient here is the thesis's cₙ over (−iΛ)ⁿ, which makes it real, and carries the factor (σ/Λ)^2cτ.
 */
export function integrateTail(integrand: Integrand, tolerance: number): Estimate {
  const { shape, halfWidth, offset, distances } = integrand;
  const cutOff = CUT_OFF_RATIO * halfWidth;
  const extraPoles = distances.length - 1;
  const scale = cutOff ** -extraPoles;
  const coefficients = distances.map(() => 0);
  const sizes = distances.map(() => 0);
  let binomial = CUT_OFF_RATIO ** (-2 * shape);
  let remainder = scale * majorant(integrand, cutOff);
  let value = 0;
  let rounding = 0;
  for (let order = 0; order < MOST_TERMS; order++) {
    let coefficient = order % 2 === 0 ? binomial : 0;
    let size = coefficient;
    // (62)
    if (order % 2 === 0) binomial *= (2 * shape + order) / (order + 2) / CUT_OFF_RATIO ** 2;
    // (61), once for each pole: a put's two series are multiplied, where the thesis subtracts them and loses digits.
    distances.forEach((distance, pole) => {
      coefficient = coefficients[pole] = coefficient + (distance / cutOff) * coefficients[pole];
      size = sizes[pole] = size + (Math.abs(distance) / cutOff) * sizes[pole];
    });

    // The real part of (−i)^turns times the integral.
    const { cosine, sine } = powerTail(2 * shape + (extraPoles + order), offset * cutOff);
    const turns = (order + 4 - distances.length) % 4;
    const part = (turns < 2 ? 1 : -1) * (turns % 2 === 0 ? cosine : sine);
    value += scale * coefficient * part;
    rounding += scale * size * (POWER_TAIL_ERROR + Number.EPSILON * (4 + 2 * order) * Math.abs(part));
    rounding += (Number.EPSILON / 2) * Math.abs(value);

    // The later integrals have powers above 1, and so sizes below 1.
    remainder /= FALL;
    if (remainder <= tolerance) break;
  }
  return { value, error: remainder + rounding };
}
