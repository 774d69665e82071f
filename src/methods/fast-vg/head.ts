import { legendreRule } from "../../math/legendre-rule.js";
import { boundBeyond, boundOffLine, decayAt, type Integrand } from "./integrand.js";
import type { Estimate } from "./law.js";

const NODES = 24;
const RULE = legendreRule(NODES);

/** The sum of the half axes of the ellipse, around a panel of half-width 1, on which the integrand is bounded. */
const ELLIPSE = 4;
const MAJOR_AXIS = (ELLIPSE + 1 / ELLIPSE) / 2;
const MINOR_AXIS = (ELLIPSE - 1 / ELLIPSE) / 2;
/** The rule's error over that bound, from the decay of the integrand's Chebyshev coefficients. */
const RULE_ERROR = 64 / 15 / (ELLIPSE ** 2 - 1) / ELLIPSE ** (2 * NODES - 2);

/** Panels tried, whether kept or halved. */
const MOST_TRIALS = 1000;

// Roundings, in units of Number.EPSILON: relative for a term, and per unit of its phase and of its decay.
const TERM_ROUNDING = 8;
const PHASE_ROUNDING = 2;
const DECAY_ROUNDING = 5;

function ruleError(integrand: Integrand, centre: number, radius: number): number {
  const left = Math.max(0, centre - MAJOR_AXIS * radius);
  return RULE_ERROR * radius * boundOffLine(integrand, left, MINOR_AXIS * radius);
}

/** The rule on one panel. The error is that of rounding alone. */
function applyRule(integrand: Integrand, centre: number, radius: number): Estimate {
  const [cash, asset] = integrand.distances;
  let sum = 0;
  let roundings = 0;
  for (let i = 0; i < NODES; i++) {
    const eta = centre + radius * RULE.nodes[i];
    const square = eta * eta;
    // The payoff's transform is (re + i im)/norm.
    const re = asset === undefined ? cash : cash * asset - square;
    const reSize = asset === undefined ? Math.abs(cash) : Math.abs(cash * asset) + square;
    const im = asset === undefined ? eta : (cash + asset) * eta;
    const imSize = asset === undefined ? eta : (Math.abs(cash) + Math.abs(asset)) * eta;
    const norm = (cash * cash + square) * (asset === undefined ? 1 : asset * asset + square);

    const phase = integrand.offset * eta;
    const cos = Math.cos(phase);
    const sin = Math.sin(phase);
    const decay = decayAt(integrand, eta);
    const weight = (RULE.weights[i] * Math.exp(-decay)) / norm;
    sum += weight * (cos * re - sin * im);

    const size = Math.abs(cos) * reSize + Math.abs(sin) * imSize;
    const phaseSlope = Math.abs(sin) * reSize + Math.abs(cos) * imSize;
    roundings += weight * (size * (TERM_ROUNDING + DECAY_ROUNDING * decay));
    roundings += weight * phaseSlope * PHASE_ROUNDING * Math.abs(phase);
  }
  return { value: radius * sum, error: radius * roundings * Number.EPSILON };
}

/**
 * The integral from 0 to `cutOff`, (42) and (58), on panels as wide as the rule's error bound allows. They shrink by
 * themselves towards a pole near the line. It stops short, with `hasTail` false, once all the rest is negligible
 * or the work is spent; the error then covers the rest, out to infinity.
 */
export function integrateHead(
  integrand: Integrand,
  cutOff: number,
  tolerance: number,
): Estimate & { hasTail: boolean } {
  const { shape, halfWidth } = integrand;
  let width = halfWidth / Math.sqrt(1 + shape);
  let start = 0;
  let value = 0;
  let error = 0;
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const end = Math.min(start + width, cutOff);
    const centre = (start + end) / 2;
    const radius = (end - start) / 2;
    const bound = ruleError(integrand, centre, radius);
    if (!(bound <= tolerance / MOST_TRIALS)) {
      width = radius;
      continue;
    }
    const panel = applyRule(integrand, centre, radius);
    value += panel.value;
    error += bound + panel.error + (Number.EPSILON / 2) * Math.abs(value);
    start = end;
    width *= 2;
    if (boundBeyond(integrand, start) <= tolerance) break;
    if (start === cutOff) return { value, error, hasTail: true };
  }
  return { value, error: error + boundBeyond(integrand, start), hasTail: false };
}
