// Where an induction's series lives. docs/early-exercise.md, "The window", derives the bounds.

import { bisect } from "../../math/bisect.js";
import { costOf, leastOver, POWERS, reachOf, type Tails, upperEnd } from "../induction/tails.js";

/** COS mirrors its window, which is half the period. The others wrap round, and damp the value to hide the seam. */
export type Shape = "mirrored" | "wrapped";

export interface Window {
  lower: number;
  period: number;
  damping: number;
  /** A drop reads no value above this. None there matters, and a mirror may have spoilt it. */
  ceiling?: number;
}

/** All of a put's dividends, over its strike. They move a call's put upwards. */
export interface Paid {
  share: number;
  isCall: boolean;
}

export interface PlannedWindow extends Window {
  /** Points outside these are read at them, which changes their values by less than the window's error. */
  least: number;
  most: number;
  /** The power of the best bound on the lower tail: about how fast values change with x. */
  steepness: number;
  /** The logarithm of the most that discounting and damping let a value grow by. */
  growth: number;
}

/** A window's period has this many bits, and its lower end is a whole part of it. So f32 holds its nodes exactly. */
const PARTS = 64;
/** Damping multiplies rounding by exp(damping × depth in the money), and by a moment. These cap their logarithms. */
const [MOST_UNDAMPING, MOST_DAMPED_MOMENT] = [2, 1.5];
/** The seam's image must fall off by the rest of the tail's power. */
const DAMPING_SHARE = 1 / 3;
/** A jump at the seam rings further than any kink. It is damped by this logarithm, beside the lowest point. */
const SEAM_DEPTH = 4;
/** The search for exercise is blind to a window's first dozen nodes. This covers them on any grid whose value is kept. */
const BLIND_SHARE = 1 / 16;

/** Below a mirror at a, the value is off by less than exp(a + the overshoot). */
function mirroredEnds(tails: Tails, least: number, most: number, depth: number): [number, number, number] {
  const { down } = tails;
  const reach = leastOver(down.moments.length, (power) => {
    return (depth + costOf(down, power) - POWERS[power] * least) / (POWERS[power] + Math.min(1, POWERS[power]));
  });
  return [-reach, upperEnd(tails, most, depth, true), 0];
}

/** A path that falls by d is at least at exp(−d) × spot − the dividends. So one may get as low as any mirror. */
function endsWithDrops(
  tails: Tails,
  least: number,
  most: number,
  depth: number,
  { share, isCall }: Paid,
): [number, number, number] {
  const { down } = tails;
  if (isCall) {
    const far = reachOf(down, depth).distance;
    return mirroredEnds(tails, least, Math.min(most + share * Math.exp(far), far), depth);
  }
  const errorAt = (reach: number): number => {
    const fall = Math.max(least - Math.log(Math.exp(-reach) + share), 0);
    return leastOver(
      down.moments.length,
      (power) => costOf(down, power) - POWERS[power] * fall - Math.min(1, POWERS[power]) * reach,
    );
  };
  const deepest = leastOver(down.moments.length, (power) => (depth + costOf(down, power)) / Math.min(1, POWERS[power]));
  return [-bisect((reach) => errorAt(reach) > -depth, 0, deepest), upperEnd(tails, most, depth, true), 0];
}

function dampingOf({ down }: Tails, least: number, depth: number): number {
  const most = Math.min(DAMPING_SHARE * reachOf(down, depth).power, MOST_UNDAMPING / Math.max(-least, 0));
  const index = down.moments.findLastIndex((_, at) => POWERS[at] <= most && costOf(down, at) <= MOST_DAMPED_MOMENT);
  return index >= 0 ? Math.fround(POWERS[index]) : 0;
}

/** A path that leaves by one end comes in at the other, with its value scaled by exp(± damping × period). */
function wrappedEnds(tails: Tails, least: number, most: number, depth: number): [number, number, number] {
  const { down, up } = tails;
  const damping = dampingOf(tails, least, depth);
  const lower = least - Math.max(reachOf(down, depth).distance, damping && SEAM_DEPTH / damping);
  const period = leastOver(down.moments.length, (power) => {
    const excess = POWERS[power] - damping;
    return excess > 0 ? (depth + costOf(down, power) - POWERS[power] * least) / excess : Infinity;
  });
  const seam = leastOver(up.moments.length, (power) => {
    return (depth + costOf(up, power) + POWERS[power] * most + damping * lower) / (POWERS[power] + damping);
  });
  return [lower, Math.max(upperEnd(tails, most, depth, false), lower + period, seam), damping];
}

/** A window whose error, at points from `least` to `most`, is under exp(−depth). None, if a tail has no moment. Only a mirrored one takes dividends. */
export function planWindow(
  own: Tails,
  shape: Shape,
  points: [number, number],
  given: number,
  paid?: Paid,
): PlannedWindow | undefined {
  // Dividends act as a strike that is higher by their sum.
  const lift = Math.log1p(paid?.share ?? 0);
  const tails = paid?.isCall ? own : { ...own, down: { ...own.down, drift: own.down.drift + lift } };
  const depth = given + tails.growth + (paid?.isCall ? lift : 0);
  const far = reachOf(tails.down, depth);
  // Deep in the money, a put moves by no more than its asset is worth.
  const [least, most] = points.map((x) => Math.min(Math.max(x, -depth - tails.up.drift), far.distance));
  const [start, end, damping] = paid
    ? endsWithDrops(tails, least, most, depth, paid)
    : (shape === "mirrored" ? mirroredEnds : wrappedEnds)(tails, least, most, depth);
  // The strike and the points stay clear of the ends, even where the bounds would let them near.
  const margin = Math.max(far.distance, Math.max(most, 0) - Math.min(least, 0)) / 8;
  const [searched, highest] = [Math.min(start, least - margin, -margin), Math.max(end, most + margin, margin)];
  const lowest = searched - BLIND_SHARE * (highest - searched);
  if (!Number.isFinite(highest - lowest)) return undefined;

  const needed = (highest - lowest) / (PARTS - 1);
  const grain = 2 ** Math.floor(Math.log2(needed)) / 32;
  const part = Math.ceil(needed / grain) * grain;
  const period = part * PARTS * (shape === "mirrored" ? 2 : 1);
  const damped = POWERS.findIndex((power) => Math.fround(power) === damping);
  const growth = tails.growth + (damped < 0 ? 0 : costOf(tails.down, damped));
  const ceiling = paid?.isCall ? far.distance : Infinity;
  return {
    lower: Math.floor(lowest / part) * part,
    period,
    damping,
    ceiling,
    least,
    most,
    steepness: far.power,
    growth,
  };
}
