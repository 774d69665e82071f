import type { Cone } from "./cone.js";

/** A value z of iu, and dz/dy over i. */
export interface CurvePoint {
  re: number;
  im: number;
  slopeRe: number;
  slopeIm: number;
}

/** The upper half of a contour, y ≥ 0. The lower half is its mirror image. */
export interface Curve {
  /** For |Im y| up to this, the curve stays within its cone. */
  halfWidth: number;
  at(y: number): CurvePoint;
  /** About where the curve is this far from its crossing. */
  parameterAt(radius: number): number;
}

export interface Shape {
  name: string;
  widestAngle: number;
  through(cone: Cone): Curve;
}

/** A hyperbola in a cone this narrow is a straight line with even steps. */
const HAIRLINE = 1e-9;
/** The integrand may not decay on a cone's very edge. */
const USABLE_WIDTH = 0.85;

/** z = c + b sin(ω + iy): Boyarchenko and Levendorskii, arXiv 1808.05295. */
export const HYPERBOLA: Shape = {
  name: "sinh",
  // Just inside the π/4 within which a diffusion decays.
  widestAngle: 0.7,
  through({ lower, upper, ...cone }) {
    const [left, right] = cone.left + cone.right > 0 ? [cone.left, cone.right] : [HAIRLINE, HAIRLINE];
    const [sine, cosine] = [Math.sin((right - left) / 2), Math.cos((right - left) / 2)];
    const b = (upper.power - lower.power) / (Math.sin(right) + Math.sin(left));
    const crossing = lower.power + b * (sine + Math.sin(left));
    return {
      halfWidth: (USABLE_WIDTH * (left + right)) / 2,
      at(y) {
        const grown = Math.expm1(y);
        const coshLessOne = (grown * grown) / (2 * (1 + grown));
        const sinh = grown - coshLessOne;
        return {
          re: crossing + b * sine * coshLessOne,
          im: b * cosine * sinh,
          slopeRe: b * cosine * (1 + coshLessOne),
          slopeIm: -b * sine * sinh,
        };
      },
      parameterAt: (radius) => Math.asinh(radius / b),
    };
  },
};

/** The share of the cone's angle that a parabola's arms take. */
const LEAN = 0.7;
const PARABOLA_HALF_WIDTH = 0.8;

/**
 * z = λ ∓ ρ(1 ∓ iy)^α: de Innocentis (2012), (20) and (27), with the focus λ at the end of the crossing. Logarithms
 * here are principal, so α stays below 2, where the thesis goes on to the next sheet.
 */
export const PARABOLA: Shape = {
  name: "parabolic",
  widestAngle: 1.4,
  through({ lower, upper, left, right }) {
    const sign = right >= left ? 1 : -1;
    const alpha = 1 + (2 / Math.PI) * LEAN * Math.max(left, right);
    const focus = (sign > 0 ? upper : lower).power;
    const rho = (upper.power - lower.power) / (1 + PARABOLA_HALF_WIDTH) ** alpha;
    return {
      halfWidth: PARABOLA_HALF_WIDTH,
      at(y) {
        // ρ(1 + iy)^(α − 1), which one more factor turns into the point.
        const modulus = rho * (1 + y * y) ** ((alpha - 1) / 2);
        const angle = (alpha - 1) * Math.atan(y);
        const along = modulus * Math.cos(angle);
        const across = modulus * Math.sin(angle);
        return {
          re: focus - sign * (along - y * across),
          im: across + y * along,
          slopeRe: alpha * along,
          slopeIm: -sign * alpha * across,
        };
      },
      parameterAt: (radius) => Math.sqrt(Math.expm1(Math.log1p((radius / rho) ** 2) / alpha)),
    };
  },
};
