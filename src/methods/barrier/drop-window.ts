// Where a density with cash dividends lives, in y = −ln(S / spot). docs/dividends.md, "The window", derives the bounds.

import { totalOf } from "../../market/dividends.js";
import { bisect } from "../../math/bisect.js";
import { costOf, leastOver, POWERS, reachOf, type Tail, type Tails } from "../induction/tails.js";
import type { Leg } from "./leg.js";
import type { Study } from "./study.js";
import { aliveOf, CLEARANCE, type Interval, LEAST_PADDING, type Window } from "./window.js";

/** The logarithm of a bound on the real chance that the spot ever falls to exp(−y). That measure has one power less. */
function logChanceOf(up: Tail, paid: number, y: number): number {
  const fall = -Math.log(Math.exp(-y) + paid);
  const boundAt = (power: number): number => (POWERS[power] > 1 ? costOf(up, power) - (POWERS[power] - 1) * fall : 0);
  return Math.min(leastOver(up.moments.length, boundAt), 0);
}

/** The highest y that a leg reads in cash, where an error in the density counts exp(y) times. */
function cashEndOf({ reading, logStrikes = new Float64Array(), paths: [{ lower, upper }] }: Leg): number {
  if (reading === "cashBelow") return Math.max(...logStrikes);
  return reading === "cashAlive" ? upper : reading === "cashStopped" ? lower : 0;
}

/** It holds all that paths reach, so none leaps a gap and none needs damping. Its error is under exp(−depth). */
export function planDropWindow({ down, up }: Tails, study: Study, depth: number): Window | undefined {
  const [{ terms, spot, lower, upper }] = study[0].paths;
  const paid = totalOf(terms.drops ?? []) / spot;
  const wanted = study.reduce((most, leg) => Math.max(most, cashEndOf(leg)), 0);
  const shareDepth = depth + bisect((y) => logChanceOf(up, paid, y) > -depth, 0, wanted);
  // A path weighs its spot.
  const weighs = (y: number): boolean => logChanceOf(up, paid, y) + up.drift - y > -shareDepth;
  const reach = [reachOf(down, shareDepth).distance, bisect(weighs, 0, shareDepth + up.drift)];
  if (!Number.isFinite(reach[0] + reach[1])) return undefined;

  const clearance = CLEARANCE * (1 + LEAST_PADDING) * (reach[0] + reach[1]);
  const [bottom, top] = [-reach[0] - clearance, reach[1] + clearance];
  const { alive, isBarrier } = aliveOf([lower, upper], bottom, top, top);
  const read: Interval = [Math.min(alive[0], bottom), Math.max(alive[1], top)];
  const period = (1 + LEAST_PADDING) * (read[1] - read[0]);
  const amplification = Math.min(wanted, read[1]);
  return { alive, isBarrier, read, start: read[0], period, damping: 0, amplification, clearance };
}
