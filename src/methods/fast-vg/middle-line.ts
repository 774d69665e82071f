import { integrateHead } from "./head.js";
import type { Integrand } from "./integrand.js";
import type { Estimate } from "./law.js";
import { addResidues, type Put } from "./residues.js";
import { CUT_OFF_RATIO, integrateTail } from "./tail.js";

/** The integral is not known more closely than this, however many panels and terms are taken. */
const LEAST_TOLERANCE = 1e-21;
const EXPONENT_ROUNDING = 4 * Number.EPSILON;
/** A pole on the line is moved off it by far less than M's rounding, which spares a principal value. */
const OFF_POLE = 2 ** -62;

function integrate(integrand: Integrand, tolerance: number): Estimate {
  const head = integrateHead(integrand, CUT_OFF_RATIO * integrand.halfWidth, tolerance);
  if (!head.hasTail) return head;
  const tail = integrateTail(integrand, tolerance);
  return { value: head.value + tail.value, error: head.error + tail.error };
}

/** The put by (55) and (162), along the middle of the strip, where the characteristic function is real. */
export function alongMiddleLine(put: Put, tolerance: number): Estimate {
  const { shape, down, up } = put.law;
  const halfWidth = (down + up) / 2;
  const omega = (down - up) / 2;
  const skew = (omega / halfWidth) ** 2;
  // At η = 0 the characteristic function is (GM/σ²)^shape.
  const logPeak = shape * (skew < 0.5 ? Math.log1p(-skew) : Math.log((down / halfWidth) * (up / halfWidth)));
  const tilt = -omega * put.offset;
  // This multiplies every error of the integral, and is what limits the method.
  const gain = Math.exp(logPeak + tilt) / Math.PI;
  if (!(gain > 0 && gain * LEAST_TOLERANCE < 1)) return { value: 0, error: Infinity };

  // Formed so, ω + 1 keeps its digits near 0.
  const asset = (down - (up - 2)) / 2 || OFF_POLE;
  const cash = omega || OFF_POLE;
  const distances = put.digital ? ([cash] as const) : ([cash, asset] as const);
  const integrand = { shape, halfWidth, offset: put.offset, distances };
  const integral = integrate(integrand, Math.max(tolerance / gain, LEAST_TOLERANCE));
  const value = gain * integral.value;
  const gainError = Math.expm1(EXPONENT_ROUNDING * (1 + Math.abs(logPeak) + Math.abs(tilt)));
  const error = gain * integral.error * (1 + gainError) + Math.abs(value) * gainError;
  return addResidues(put, distances, { value, error });
}
