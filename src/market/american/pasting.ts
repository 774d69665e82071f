// The two conditions on the boundary S = B(τ): systems B and A of Andersen, Lake and Offengenden (2016), rearranged.
//
//   asset = S e^(−qτ) Φ(d₊(τ, S)) + ∫ q S e^(−qs) Φ(d₊) ds            value − payoff         = asset − cash
//   cash  =   e^(−rτ) Φ(d₋(τ, S)) + ∫ r e^(−rs) Φ(d₋) ds              its slope in ln S      = asset − gain
//   gain  = ∫ (r − q B(τ − s)) e^(−rs) φ(d₋) / (σ√s) ds               with d± = d±(s, S / B(τ − s))

import type { QuadratureRule } from "../../math/legendre-rule.js";
import { SQRT_TWO_PI } from "../../math/normal.js";
import type { Boundary } from "./boundary.js";
import {
  ASSET_WEIGHT,
  CASH_WEIGHT,
  DEVIATION,
  type Outlook,
  SHIFT,
  spanOf,
  TIME,
  tailOf,
  WAIT_FIELDS,
  writeWait,
} from "./waits.js";

/** After a wait's record: the boundary's depth then, and the slopes in it that `sidesAt` leaves. */
export const [DEPTH, INCOME_SLOPE, CASH_SLOPE, GAIN_SLOPE, FIELDS]: readonly number[] = [0, 1, 2, 3, 4].map(
  (field) => WAIT_FIELDS + field,
);

/** Past this accrued yield, the asset's terms grow so that their complements keep more digits. */
const OUTGROWING_INCOME = -0.5;

/** The sums, each with its slope in ln S. `asset` is split into `owed`, which is never negative, less `credit`. */
export class Sides {
  owed = NaN;
  credit = NaN;
  cash = NaN;
  gain = NaN;
  owedSlope = NaN;
  creditSlope = NaN;
  cashSlope = NaN;
  gainSlope = NaN;
  /** Whether the integral in `asset` is part of `owed`. */
  isIncomeOwed = true;
}

/** Writes a record for each node of each leg. The depths in the first leg are left to the caller. */
export function layOut(
  boundary: Boundary,
  { legs }: Outlook,
  { nodes, weights }: QuadratureRule,
  into: Float64Array,
  first: number,
): void {
  let at = first;
  for (const leg of legs) {
    const span = spanOf(leg);
    for (let k = 0; k < nodes.length; k++, at += FIELDS) {
      writeWait(leg, span, nodes[k], weights[k], into, at);
      if (leg !== legs[0]) into[at + DEPTH] = boundary.depthAt(leg.index, into[at + TIME]);
    }
  }
}

export function sidesAt(
  logSpot: number,
  outlook: Outlook,
  ruleSize: number,
  records: Float64Array,
  first: number,
  into: Sides,
): void {
  const spot = Math.exp(logSpot);
  // With −1, each Φ(d₊) is written 1 − Φ(−d₊), and the ones add up to the spot.
  const sign = outlook.income < OUTGROWING_INCOME ? -1 : 1;
  let income = 0;
  let cash = 0;
  let gain = 0;
  let incomeSlope = 0;
  let cashSlope = 0;
  let gainSlope = 0;
  let at = first;
  for (const { period } of outlook.legs) {
    const { rate, dividendYield } = period;
    for (let k = 0; k < ruleSize; k++, at += FIELDS) {
      const deviation = records[at + DEVIATION];
      const steepness = 1 / deviation;
      const d = (logSpot + records[at + DEPTH] + records[at + SHIFT]) * steepness;
      const density = records[at + CASH_WEIGHT] * Math.exp((-d * d) / 2) * (1 / SQRT_TWO_PI);
      const earned = period.gainAt(records[at + DEPTH]);
      const paid = (rate - earned) * density;
      income += sign * tailOf(-sign * (d + deviation), paid, dividendYield * spot * records[at + ASSET_WEIGHT]);
      cash += rate * tailOf(-d, density, records[at + CASH_WEIGHT]);
      gain += earned * density * steepness;
      const turning = -earned * density * d * steepness * steepness;
      incomeSlope += paid * steepness;
      cashSlope += rate * density * steepness;
      gainSlope += turning;
      records[at + INCOME_SLOPE] = paid * steepness;
      records[at + CASH_SLOPE] = rate * density * steepness;
      records[at + GAIN_SLOPE] = paid * steepness + turning;
    }
  }
  const deviation = outlook.legs[0].period.sigma * Math.sqrt(outlook.wait);
  const d = (logSpot + outlook.interest - outlook.income) / deviation - deviation / 2;
  const discount = Math.exp(-outlook.interest);
  const density = (discount * Math.exp((-d * d) / 2)) / SQRT_TWO_PI;
  const final = sign * tailOf(-sign * (d + deviation), density, spot * Math.exp(-outlook.income));
  const finalSlope = final + density / deviation;
  into.owed = sign > 0 ? final : spot;
  into.owedSlope = sign > 0 ? finalSlope : spot;
  into.credit = sign > 0 ? 0 : -final;
  into.creditSlope = sign > 0 ? 0 : -finalSlope;
  into.isIncomeOwed = income >= 0;
  if (into.isIncomeOwed) {
    into.owed += income;
    into.owedSlope += income + incomeSlope;
  } else {
    into.credit -= income;
    into.creditSlope -= income + incomeSlope;
  }
  into.cash = cash + tailOf(-d, density, discount);
  into.cashSlope = cashSlope + density / deviation;
  into.gain = gain;
  into.gainSlope = gainSlope;
}
