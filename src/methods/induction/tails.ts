import type { Backend } from "../../backends/backend.js";
import { maturityOf, momentsOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";
import { momentAt, Probes } from "../probes.js";
import type { Put } from "./goal.js";

/** The orders of the moments that bounds are tried with. */
export const POWERS: readonly number[] = Array.from({ length: 101 }, (_, step) => 2 ** (step / 4 - 8));

/** One tail of the put's log-return Y. By Doob's inequality, P(Y ever passes d) ≤ exp(cost − p d) for each power p. */
export interface Tail {
  /** For each power whose moment is finite: the part of the cost that comes from the model. */
  moments: number[];
  /** The furthest that carry alone goes this way. */
  drift: number;
}

export interface Tails {
  down: Tail;
  up: Tail;
  /** The logarithm of the largest discount factor, which negative rates put above 0. */
  growth: number;
}

export function costOf({ moments, drift }: Tail, power: number): number {
  return moments[power] + POWERS[power] * drift;
}

/** The least distance that Y passes with a chance under exp(−depth), and the power that shows it. */
export function reachOf(tail: Tail, depth: number): { distance: number; power: number } {
  const best = { distance: Infinity, power: 0 };
  for (let power = 0; power < tail.moments.length; power++) {
    const distance = (depth + costOf(tail, power)) / POWERS[power];
    if (distance < best.distance) Object.assign(best, { distance, power: POWERS[power] });
  }
  return best;
}

/** A bound on the chance that Y ever passes a distance. */
export function chanceOf(tail: Tail, distance: number): number {
  return Math.exp(
    Math.min(
      leastOver(tail.moments.length, (power) => costOf(tail, power) - POWERS[power] * distance),
      0,
    ),
  );
}

/** Asks for the put's exponent at iu = re + i im, up to conjugation. */
export function addProbe(probes: Probes, { model, terms }: Put, maturity: number, re: number, im: number): void {
  probes.add(model, maturity, terms.isCall ? 1 - re : re, im);
}

function finiteMoments(results: Float64Array, first: number): number[] {
  const moments: number[] = [];
  for (let probe = first; probe < first + POWERS.length; probe++) {
    const bound = momentAt(results, probe, "bound");
    if (!(momentAt(results, probe, "margin") > 0 && Number.isFinite(bound))) break;
    moments.push(Math.max(bound, 0));
  }
  return moments;
}

/** For puts of one model type. */
export async function findTails(puts: readonly Put[], planner: Backend): Promise<Tails[]> {
  const probes = new Probes();
  for (const put of puts) {
    for (const sign of [-1, 1])
      for (const power of POWERS) addProbe(probes, put, maturityOf(put.terms), sign * power, 0);
  }
  const results = await probes.run("probeMoments", planner);
  return puts.map(({ terms }, index) => {
    const down = { moments: finiteMoments(results, 2 * index * POWERS.length), drift: 0 };
    const up = { moments: finiteMoments(results, (2 * index + 1) * POWERS.length), drift: 0 };
    let growth = 0;
    for (const time of momentsOf(terms)) {
      const interest = accrued(terms.rate, time);
      const carry = interest - accrued(terms.dividendYield, time);
      down.drift = Math.max(down.drift, -carry);
      up.drift = Math.max(up.drift, carry);
      growth = Math.max(growth, -interest);
    }
    return { down, up, growth };
  });
}

/** Bounds that hold for either put. */
export function widerOf(a: Tails, b: Tails): Tails {
  const wider = (p: Tail, q: Tail): Tail => ({
    moments: p.moments.slice(0, q.moments.length).map((moment, power) => Math.max(moment, q.moments[power])),
    drift: Math.max(p.drift, q.drift),
  });
  return { down: wider(a.down, b.down), up: wider(a.up, b.up), growth: Math.max(a.growth, b.growth) };
}

export function leastOver(count: number, valueAt: (power: number) => number): number {
  let least = Infinity;
  for (let power = 0; power < count; power++) least = Math.min(least, valueAt(power));
  return least;
}

/** How high a put's window must reach, above its strike, from a start at `most`. A path must rise to it and fall back. */
export function upperEnd({ up, down }: Tails, most: number, depth: number, isMirrored: boolean): number {
  let end = most + reachOf(up, depth).distance;
  // In a mirror, a jump up comes back as a jump down.
  const fallDrift = down.drift + (isMirrored ? up.drift : 0);
  for (let rise = 0; rise < up.moments.length; rise += 2) {
    const falls = isMirrored ? Math.min(down.moments.length, rise + 1) : down.moments.length;
    const fixed = depth + POWERS[rise] * (most + up.drift);
    for (let fall = falls - 1; fall >= 0; fall -= 2) {
      // The two legs share the time.
      const moment = Math.max(up.moments[rise], down.moments[fall] + (isMirrored ? up.moments[fall] : 0));
      end = Math.min(end, Math.max((fixed + POWERS[fall] * fallDrift + moment) / (POWERS[rise] + POWERS[fall]), 0));
    }
  }
  return end;
}
