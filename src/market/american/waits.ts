// The early-exercise premium is an integral over the wait s, from some moment until expiry. This lays out its nodes.

import { legendreRule, type QuadratureRule } from "../../math/legendre-rule.js";
import { millsRatio } from "../../math/normal.js";
import type { Period } from "./period.js";

/** A part of the wait that falls in one period, and what has accrued before it. */
export interface Leg {
  index: number;
  period: Period;
  /** The time in the period at which the leg ends. */
  from: number;
  length: number;
  wait: number;
  interest: number;
  income: number;
}

/** The legs from a time in a period, and what they add up to. */
export interface Outlook {
  legs: Leg[];
  wait: number;
  interest: number;
  income: number;
}

function extend(outlook: Outlook, index: number, period: Period, from: number, to: number): void {
  const { wait, interest, income } = outlook;
  const length = to - from;
  outlook.legs.push({ index, period, from, length, wait, interest, income });
  outlook.wait += length;
  outlook.interest += period.rate * length;
  outlook.income += period.dividendYield * length;
}

/** The first leg ends at `split`, so that however short a piece of the boundary is, it can have a whole rule. */
export function outlookFrom(periods: readonly Period[], first: number, time: number, split: number): Outlook {
  const outlook: Outlook = { legs: [], wait: 0, interest: 0, income: 0 };
  extend(outlook, first, periods[first], split, time);
  if (split > 0) extend(outlook, first, periods[first], 0, split);
  for (let index = first - 1; index >= 0; index--) extend(outlook, index, periods[index], 0, periods[index].length);
  return outlook;
}

/**
 * A node's record: its time in the period, σ√s, d₋ × σ√s less the log spot and the depth, and its weight times each of
 * the two discounts.
 */
export const [TIME, DEVIATION, SHIFT, CASH_WEIGHT, ASSET_WEIGHT, WAIT_FIELDS]: readonly number[] = [0, 1, 2, 3, 4, 5];

/**
 * Writes the node at w in (0, 1). The integrand has a root at s = 0, or just before the leg, and the boundary has one
 * at the leg's end. So the clock goes as w² from 0, or else the wait grows geometrically, and both slow down at the
 * end.
 */
export function writeWait(leg: Leg, span: number, w: number, weight: number, into: Float64Array, at: number): void {
  const { period } = leg;
  const rest = (1 - w) * (1 - w);
  const share = w * (2 - w) * (1 + rest);
  const slope = 4 * rest * (1 - w);
  const isFirst = leg.wait === 0;
  const elapsed = isFirst ? period.timeAt(span * share * share) : leg.wait * Math.expm1(span * share);
  const wait = leg.wait + elapsed;
  const step = weight * slope * span * (isFirst ? 2 * share * (wait + 1 / period.settling) : wait);
  const interest = leg.interest + period.rate * elapsed;
  const income = leg.income + period.dividendYield * elapsed;
  const deviation = period.sigma * Math.sqrt(wait);
  into[at + TIME] = leg.from + Math.max(leg.length - elapsed, 0);
  into[at + DEVIATION] = deviation;
  into[at + SHIFT] = interest - income - (deviation * deviation) / 2 - period.logTop;
  into[at + CASH_WEIGHT] = step * Math.exp(-interest);
  into[at + ASSET_WEIGHT] = step * Math.exp(-income);
}

/** The leg's length on the scale that `writeWait` divides. */
export function spanOf({ period, length, wait }: Leg): number {
  return wait === 0 ? period.clockAt(length) : Math.log1p(length / wait);
}

const rules: QuadratureRule[] = [];

/** Gauss–Legendre on [0, 1]. */
export function unitRuleOf(size: number): QuadratureRule {
  if (!rules[size]) {
    const { nodes, weights } = legendreRule(size);
    rules[size] = { nodes: nodes.map((x) => (1 + x) / 2), weights: weights.map((weight) => weight / 2) };
  }
  return rules[size];
}

/** whole × Φ(−d), given density = whole × φ(d). Black's two terms share one density, and so one exponential. */
export function tailOf(d: number, density: number, whole: number): number {
  return d >= 0 ? density * millsRatio(d) : whole - density * millsRatio(-d);
}
