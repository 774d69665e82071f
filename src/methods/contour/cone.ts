// Finds which way, and how far, a bundle's contour may bend. The model says only where it is analytic. Where the
// integrand decays depends on the strike, the drift and the jumps, and is found by looking along rays.

import type { Goal, Task } from "../method.js";
import { momentAt, Probes } from "../probes.js";
import { integrandOf } from "../slice.js";
import { payoffModulus } from "../transform.js";
import type { Bundle, Strike } from "./crossing.js";

/** How far the logarithm of the characteristic function may rise along a cone's edge. */
export const EDGE_GROWTH = 2;
/** The integrand is over where it is this logarithm below its target. */
const EXTINCTION = 5;
/** A bent contour may decay more slowly than a straight one, and so is followed this many times as far. */
const OVERSHOOT = 4;
/** Shares of the widest angle, in the order in which they are tried. */
const NARROWING = [1, 1 / 2, 1 / 4, 1 / 8, 1 / 32, 1 / 128, 1 / 1024];

export interface Cone extends Bundle {
  /** How far from the crossing the cone has been looked at. Nothing beyond matters. */
  radius: number;
  /** Angles from the vertical. Both are 0 where the contour must stay straight. */
  left: number;
  right: number;
}

const halfWidthOf = ({ lower, upper }: Bundle): number => (upper.power - lower.power) / 2;

export function endsOf({ strikes }: Bundle): Strike[] {
  return strikes.length === 1 ? strikes : [strikes[0], strikes[strikes.length - 1]];
}

export function leastLogTarget({ strikes }: Bundle): number {
  return strikes.reduce((least, { logTarget }) => Math.min(least, logTarget), Infinity);
}

/** 0, then ever longer strides to the highest frequency. */
function heightsOf(bundle: Bundle, highest: number): number[] {
  const heights = [0];
  for (let u = halfWidthOf(bundle), stride = 2; u < highest; u *= stride, stride *= Math.SQRT2) heights.push(u);
  return [...heights, highest];
}

function radiusOf(
  bundle: Bundle,
  heights: number[],
  logBound: (index: number) => number,
  goal: Goal,
  margin: number,
): number {
  const power = bundle.lower.power + halfWidthOf(bundle);
  const logPayoff = (u: number): number => Math.log(payoffModulus(goal.order, power, u) * u);
  const logWeight = (u: number): number => (bundle.slice.derivative ? 2 * Math.log1p(Math.abs(power) + u) : 0);
  const shift = Math.max(...endsOf(bundle).map(({ moneyness }) => -power * moneyness));
  const relative = Math.log(goal.relativeTarget) + logBound(0) + logPayoff(heights[1]);
  const negligible = Math.max(leastLogTarget(bundle) - shift, relative) - EXTINCTION - margin;
  // The envelope never rises, so what it was at one height holds up to the next, even if that one overflowed.
  let radius = heights[1];
  let envelope = logBound(0);
  for (let i = 1; i + 1 < heights.length; i++) {
    if (Number.isFinite(logBound(i))) envelope = Math.min(envelope, logBound(i));
    const largest = Math.max(logPayoff(heights[i]), logPayoff(heights[i + 1])) + logWeight(heights[i + 1]);
    if (!(envelope + largest < negligible)) radius = heights[i + 1];
  }
  return radius;
}

async function straightCones(
  bundles: readonly Bundle[],
  { backend, goal }: Task<Goal>,
  margin: number,
): Promise<Cone[]> {
  const probes = new Probes();
  const lines = bundles.map((bundle) => {
    const line = { first: probes.count, heights: heightsOf(bundle, backend.limits.frequency) };
    const { slice, lower } = bundle;
    for (const u of line.heights)
      probes.add(integrandOf(slice), slice.horizon.maturity, lower.power + halfWidthOf(bundle), u);
    return line;
  });
  const results = await probes.run("probeMoments", backend);
  return bundles.map((bundle, index) => {
    const { first, heights } = lines[index];
    const radius = radiusOf(bundle, heights, (i) => momentAt(results, first + i, "bound"), goal, margin);
    const { slice, strikes, side, lower, upper } = bundle;
    return {
      slice,
      strikes,
      side,
      lower,
      upper,
      radius: Math.min(OVERSHOOT * radius, backend.limits.frequency),
      left: 0,
      right: 0,
    };
  });
}

/** A ray from one end of the crossing, which leans right for a positive angle. */
class Ray {
  private readonly first: number;
  private readonly count: number;

  constructor(
    private readonly cone: Cone,
    private readonly angle: number,
    probes: Probes,
  ) {
    const { slice, lower, upper, radius } = cone;
    const [start, sine, cosine] = [(angle > 0 ? upper : lower).power, Math.sin(angle), Math.cos(angle)];
    this.first = probes.count;
    for (let r = halfWidthOf(cone) / 2; r < 2 * radius; r *= 2) {
      probes.add(integrandOf(slice), slice.horizon.maturity, start + r * sine, r * cosine);
    }
    this.count = probes.count - this.first;
  }

  /** The integrand stays low along the ray for every log-moneyness beyond this one, in the ray's direction. */
  threshold(results: Float64Array): number {
    const { logMoment } = this.angle > 0 ? this.cone.upper : this.cone.lower;
    let steepest = -Infinity;
    let run = (halfWidthOf(this.cone) / 2) * Math.sin(Math.abs(this.angle));
    for (let i = 0; i < this.count; i++, run *= 2) {
      const bound = momentAt(results, this.first + i, "bound");
      steepest = Math.max(steepest, Number.isFinite(bound) ? (bound - logMoment - EDGE_GROWTH) / run : Infinity);
    }
    return Math.sign(this.angle) * steepest;
  }
}

/** Splits a cone's strikes by the sides that are open to them. Those with neither keep a straight cone. */
function split(cone: Cone, angle: number, leftUpTo: number, rightFrom: number): Cone[] {
  const { strikes } = cone;
  const allLeft = strikes[strikes.length - 1].moneyness <= leftUpTo;
  const allRight = strikes[0].moneyness >= rightFrom;
  if (allLeft || allRight) return [{ ...cone, left: allLeft ? angle : 0, right: allRight ? angle : 0 }];
  return [
    {
      ...cone,
      strikes: strikes.filter(({ moneyness }) => moneyness <= leftUpTo && moneyness < rightFrom),
      left: angle,
    },
    { ...cone, strikes: strikes.filter(({ moneyness }) => moneyness > leftUpTo && moneyness < rightFrom) },
    { ...cone, strikes: strikes.filter(({ moneyness }) => moneyness >= rightFrom), right: angle },
  ].filter((part) => part.strikes.length > 0);
}

/** `margin` is a logarithm by which to beat the targets. */
export async function findCones(
  bundles: readonly Bundle[],
  task: Task<Goal>,
  widest: number,
  margin: number,
): Promise<Cone[]> {
  const found: Cone[] = [];
  let straight = await straightCones(bundles, task, margin);
  for (const share of NARROWING) {
    const angle = share * widest;
    // A contour that would end before it starts to bend may as well be straight.
    const mayBend = (cone: Cone): boolean => angle * cone.radius > OVERSHOOT * halfWidthOf(cone);
    for (const cone of straight) if (!mayBend(cone)) found.push(cone);
    const probes = new Probes();
    const tried = straight.filter(mayBend).map((cone) => {
      return { cone, left: new Ray(cone, -angle, probes), right: new Ray(cone, angle, probes) };
    });
    const results = await probes.run("probeMoments", task.backend);
    straight = [];
    for (const { cone, left, right } of tried) {
      for (const part of split(cone, angle, left.threshold(results), right.threshold(results))) {
        (part.left + part.right > 0 ? found : straight).push(part);
      }
    }
  }
  return found.concat(straight);
}
