// Where a sweep's density lives. docs/barriers.md, "The window", derives the bounds.

import { costOf, leastOver, POWERS, reachOf, type Tail, type Tails, upperEnd } from "../induction/tails.js";

export type Interval = [lower: number, upper: number];

export interface Window {
  /** Paths go on only inside this. An end that is no barrier is too far away to matter. */
  alive: Interval;
  isBarrier: [lower: boolean, upper: boolean];
  /** Where a date that is not watched is read. It holds `alive`. */
  read: Interval;
  /** The period starts here. COS mirrors its first half. */
  start: number;
  period: number;
  damping: number;
  /** The logarithm of what damping, or a reading in cash, multiplies rounding by. */
  amplification: number;
  /** The paths that matter stay this far from the seam, and from an end that is no barrier. */
  clearance: number;
}

export interface Needs {
  levels: Interval;
  /** The highest log-strike: infinite, if survival is read. */
  strike: number;
  endsUnwatched: boolean;
  isMirrored: boolean;
  /** The window's error is to be under exp(−depth). */
  depth: number;
  mostAmplification: number;
}

/** The least share of all that paths reach that is kept alive. */
const LEAST_ALIVE = 1 / 32;
/** The least share of what is read to pad it with. */
export const LEAST_PADDING: number = 1 / 6;
/** As a share of the period. */
export const CLEARANCE = 1 / 64;

const clamp = (x: number, least: number, most: number): number => Math.min(Math.max(x, least), most);

/** For paths that reach from `bottom` to `highest`, and matter only up to `top`. */
export function aliveOf(
  levels: Interval,
  bottom: number,
  top: number,
  highest: number,
): Pick<Window, "alive" | "isBarrier"> {
  const isBarrier: Window["isBarrier"] = [levels[0] > bottom, levels[1] < top];
  // A barrier that every path is beyond stops them just as well from where they end.
  const alive: Interval = [clamp(levels[0], bottom, highest), clamp(levels[1], bottom, top)];
  const narrowest = LEAST_ALIVE * (highest - bottom);
  if (!isBarrier[1]) alive[1] = Math.max(alive[1], alive[0] + narrowest);
  if (!isBarrier[0]) alive[0] = Math.min(alive[0], alive[1] - narrowest);
  return { alive, isBarrier };
}

function intervalsOf(tails: Tails, needs: Needs): Pick<Window, "alive" | "isBarrier" | "read"> {
  const { levels, strike, depth, endsUnwatched } = needs;
  const [bottom, highest] = [-reachOf(tails.down, depth).distance, reachOf(tails.up, depth).distance];
  const top = strike < highest ? Math.max(strike + upperEnd(tails, -strike, depth, false), bottom) : highest;
  const { alive, isBarrier } = aliveOf(levels, bottom, top, highest);
  const read: Interval = endsUnwatched
    ? [Math.min(alive[0], bottom), Math.max(alive[1], Math.min(strike, highest))]
    : alive;
  return { alive, isBarrier, read };
}

/** The least d at which exp(cost + power × offset − (power + lean) × d) is under exp(−depth), for some power. */
function distanceFor(tail: Tail, depth: number, offset: number, lean: number): number {
  return leastOver(tail.moments.length, (power) => {
    const rate = POWERS[power] + lean;
    return rate > 0 ? (depth + costOf(tail, power) + POWERS[power] * offset) / rate : Infinity;
  });
}

type Period = Pick<Window, "start" | "period">;

/** A path beyond one mirror comes back from it, scaled by its damping. `cost` is that of the damping's own moment. */
function mirroredPeriod(
  { down, up }: Tails,
  depth: number,
  [lower, upper]: Interval,
  damping: number,
  cost: number,
): Period {
  const [padding, lift] = [LEAST_PADDING * (upper - lower), damping * (upper - lower)];
  const below = Math.max(distanceFor(down, depth + cost + Math.max(-lift, 0), lower, damping), padding);
  const above = Math.max(distanceFor(up, depth + cost + Math.max(lift, 0), -upper, -damping), padding);
  return { start: lower - below / 2, period: 2 * (upper - lower) + below + above };
}

/** A path that leaps the gap comes in at the other end, scaled by its damping. */
function wrappedPeriod(
  { down, up }: Tails,
  { depth, strike }: Needs,
  [lower, upper]: Interval,
  damping: number,
  gap: number,
): Period {
  const period = Math.max(
    distanceFor(down, depth, Math.min(strike, upper), damping),
    distanceFor(up, depth, -lower, -damping),
    upper - lower + Math.max(gap, LEAST_PADDING * (upper - lower)),
  );
  return { start: (lower + upper - period) / 2, period };
}

function shortestWindow(tails: Tails, needs: Needs): Omit<Window, "clearance"> | undefined {
  const { down, up } = tails;
  if (down.moments.length === 0 || up.moments.length === 0) return undefined;
  const intervals = intervalsOf(tails, needs);
  const { read } = intervals;
  const { depth, isMirrored } = needs;
  const highest = Math.min(needs.strike, read[1]);
  // A path that leaps the gap and later leaps back has missed a barrier, whatever the damping.
  const gap = isMirrored
    ? 0
    : Math.max(
        upperEnd({ ...tails, down: up, up: down }, read[0], depth, false),
        highest + upperEnd(tails, -highest, depth, false) - read[1],
      );
  const periodAt = (damping: number, cost: number): Period =>
    isMirrored ? mirroredPeriod(tails, depth, read, damping, cost) : wrappedPeriod(tails, needs, read, damping, gap);
  let best = { ...periodAt(0, 0), damping: 0, amplification: 0 };
  // Damping one tail lifts the other.
  const sides = [
    { sign: 1, lifted: up, reach: -read[0] },
    { sign: -1, lifted: down, reach: highest },
  ];
  for (const { sign, lifted, reach } of sides) {
    for (let power = POWERS.indexOf(1 / 4); power < lifted.moments.length; power++) {
      const [damping, cost] = [sign * POWERS[power], costOf(lifted, power)];
      const [tried, amplification] = [periodAt(damping, cost), cost + POWERS[power] * Math.max(reach, 0)];
      if (amplification > needs.mostAmplification || !(tried.period < best.period)) break;
      best = { ...tried, damping, amplification };
    }
  }
  return Number.isFinite(best.period) ? { ...intervals, ...best } : undefined;
}

/** None, if a tail has no moment. A bound can end just beyond a narrow peak, which every mesh would smear across it. */
export function planWindow(tails: Tails, needs: Needs): Window | undefined {
  const tight = shortestWindow(tails, needs);
  if (!tight) return undefined;
  const clearance = CLEARANCE * tight.period;
  const widened = (tail: Tail): Tail => ({ ...tail, drift: tail.drift + clearance });
  const window = shortestWindow({ ...tails, down: widened(tails.down), up: widened(tails.up) }, needs);
  // A mesh rounds each end out to a whole cell, which is at most about as wide.
  return window && { ...window, period: window.period + 2 * clearance, clearance };
}
