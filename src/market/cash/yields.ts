// A forward holds the cash dividends already. So beside them, the yield is only what they leave unexplained.

import { bisect } from "../../math/bisect.js";
import type { Rate, ZeroCurve } from "../curve.js";
import { type Dividend, dropsUpTo, escrowOf } from "../dividends.js";
import { ratesOf } from "../market.js";

type Pillar = Record<"maturity" | "forward" | "discount", number>;

/** Of yield × maturity: how much of it the dividends may explain. */
const MOST_EXPLAINED = 20;

/** The part of today's spot that pays the drops. */
function escrowOfAll(drops: readonly Dividend[], rate: Rate, dividendYield: Rate): number {
  return drops.reduce((sum, drop) => sum + escrowOf(drop, rate, dividendYield), 0);
}

/** `yieldOf` gives the whole yield for a zero yield at the pillar. */
function zeroYieldOf(
  spot: number,
  pillar: Pillar,
  drops: readonly Dividend[],
  rate: Rate,
  yieldOf: (zero: number) => Rate,
): number {
  const { maturity, forward, discount } = pillar;
  const whole = ratesOf(spot, pillar).dividendYield;
  const isTooLow = (zero: number): boolean =>
    (spot - escrowOfAll(drops, rate, yieldOf(zero))) * Math.exp(-zero * maturity) > forward * discount;
  return drops.length > 0 ? bisect(isTooLow, whole - MOST_EXPLAINED / maturity, whole) : whole;
}

/** The flat rate and yield that, with the drops up to its maturity, give this forward and discount. */
export function ratesBeside(
  spot: number,
  pillar: Pillar,
  drops: readonly Dividend[],
): Record<"rate" | "dividendYield", number> {
  const { rate } = ratesOf(spot, pillar);
  return { rate, dividendYield: zeroYieldOf(spot, pillar, drops, rate, (zero) => zero) };
}

/** The curve that, with the dividends and the rate, gives every pillar's forward. They are in order of maturity. */
export function yieldCurveBeside(
  spot: number,
  pillars: readonly Pillar[],
  dividends: readonly Dividend[],
  rate: Rate,
): ZeroCurve {
  let curve: ZeroCurve = { times: [], rates: [] };
  for (const pillar of pillars) {
    const { times, rates } = curve;
    const extended = (zero: number): ZeroCurve => ({ times: [...times, pillar.maturity], rates: [...rates, zero] });
    curve = extended(zeroYieldOf(spot, pillar, dropsUpTo(dividends, pillar.maturity), rate, extended));
  }
  return curve;
}
