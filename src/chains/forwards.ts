import { accrued, type Rate, type ZeroCurve } from "../market/curve.js";
import { groupBy } from "../math/statistics.js";
import { fileFault } from "../tables/row.js";
import { defined, type Entry, listed, type Reading, rounded, type Slice, warn } from "./entry.js";
import { forwardOf, type ParityLine } from "./parity.js";
import { slopeRate, smoothRates } from "./rates.js";
import { typical } from "./row-market.js";

export interface Carry {
  forward: number;
  discount: number;
}

/** What is known of the market before parity. */
export interface Evidence {
  lines: (ParityLine | undefined)[];
  /** From the file, apart from a spot that is an option. */
  stated: Entry["market"];
  inCoin: boolean;
  american: boolean;
}

/** Two roots' forwards that differ by less than this share are one. */
const SAME_FORWARD = 0.001;
/** What a slope that says little is drawn towards. */
const USUAL_RATE = 0.03;
/** A rate from parity with a larger error is worth a warning. */
const POOR_RATE = 0.02;
/** A spot further than this from the nearest forward, after a year's carry, is another thing's. */
const SPOT_MISMATCH = 0.1;
/** In years. */
const SHORTEST_YIELD = 0.2;

function statedAccrual({ entries, maturity }: Slice, stated: Entry["market"]): number | undefined {
  const [discount, rate] = [typical(entries, "discount"), typical(entries, "rate") ?? stated.rate];
  if (discount && discount < 2) return -Math.log(discount);
  return rate === undefined ? undefined : rate * maturity;
}

function discountsOf(
  slices: readonly Slice[],
  { lines, stated, inCoin, american }: Evidence,
  reading: Reading,
): number[] {
  const { rate } = reading.options;
  if (rate !== undefined) return slices.map(({ maturity }) => Math.exp(-accrued(rate, maturity)));
  const maturities = slices.map(({ maturity }) => maturity);
  const accruals = slices.map((slice) => statedAccrual(slice, stated));
  // In coin the slope is the forward's reciprocal, and says nothing of rates.
  const slopes = lines.map((line, index) => (line && !inCoin ? slopeRate(line, maturities[index]) : undefined));
  const hasSlopes = slopes.some(Boolean);
  const statedRate = defined(accruals.map((accrual, index) => accrual && accrual / maturities[index])).at(0);
  const rates = smoothRates(maturities, slopes, statedRate ?? (hasSlopes ? USUAL_RATE : 0));
  return rates.map(({ maturity, rate, error }, index) => {
    const accrual = accruals[index];
    if (accrual !== undefined && (!hasSlopes || american || error > POOR_RATE)) return Math.exp(-accrual);
    if (!hasSlopes)
      warn(reading, "assumed-rate", `Nothing gives a rate, so ${rounded(rate)} is assumed. --rate sets it.`);
    else if (error > POOR_RATE)
      warn(
        reading,
        "assumed-rate",
        `Parity hardly shows the rate, which is drawn towards ${rounded(statedRate ?? USUAL_RATE)}. --rate sets it.`,
      );
    // Early exercise steepens the line, which reads as a lower rate.
    return Math.exp(-(american ? Math.max(rate, 0) : rate) * maturity);
  });
}

/** Gives roots that share a maturity and agree one forward and discount, weighed by their pairs. */
function pool(slices: readonly Slice[], carries: (Carry | undefined)[], lines: Evidence["lines"]): void {
  for (const indices of groupBy(slices.keys(), (index) => slices[index].maturity).values()) {
    const known = indices.flatMap((index) => {
      const carry = carries[index];
      return carry ? [{ ...carry, index, weight: lines[index]?.pairs ?? 1 }] : [];
    });
    const [lead] = known.sort((a, b) => b.weight - a.weight);
    if (!lead || indices.length === 1) continue;
    const alike = known.filter(({ forward }) => Math.abs(forward / lead.forward - 1) <= SAME_FORWARD);
    const total = alike.reduce((sum, { weight }) => sum + weight, 0);
    const mean = (key: keyof Carry): number =>
      lead[key] + alike.reduce((sum, one) => sum + one.weight * (one[key] - lead[key]), 0) / total;
    const pooled = { forward: mean("forward"), discount: mean("discount") };
    for (const { index } of alike) carries[index] = pooled;
    for (const index of indices) carries[index] ??= pooled;
  }
}

function spotOf(
  slices: readonly Slice[],
  carries: readonly (Carry | undefined)[],
  stated: number | undefined,
  reading: Reading,
): number {
  const nearest = carries.findIndex(Boolean);
  const carry = carries[nearest];
  if (!carry) {
    if (stated) return stated;
    throw fileFault("it gives no spot, and has no calls and puts at one strike to find it from. Give --spot.");
  }
  const { maturity, expiry } = slices[nearest];
  const implied = carry.forward * carry.discount * Math.exp(accrued(reading.options.dividendYield ?? 0, maturity));
  if (!stated) {
    const source = `the discounted forward of the expiry ${expiry}`;
    warn(
      reading,
      "inferred-spot",
      `The file gives no spot, so ${rounded(implied)} is taken: ${source}. --spot sets it.`,
    );
  } else if (Math.abs(Math.log(stated / implied)) > SPOT_MISMATCH * (1 + maturity)) {
    const other = `the nearest expiry's discounted forward, ${rounded(implied)}`;
    warn(reading, "spot-mismatch", `The spot ${stated} is far from ${other}. --spot sets it.`);
  }
  return stated ?? implied;
}

/** Each slice's forward and discount, in order of maturity, and the spot. */
export function findForwards(
  slices: readonly Slice[],
  evidence: Evidence,
  reading: Reading,
): { spot: number; carries: Carry[] } {
  const { lines, stated, inCoin } = evidence;
  const discounts = discountsOf(slices, evidence, reading);
  const known = slices.map(({ entries }, index): Carry | undefined => {
    const [line, discount] = [lines[index], discounts[index]];
    const byParity = line ? forwardOf(line, inCoin ? 1 : discount) : NaN;
    const forward = byParity > 0 ? byParity : typical(entries, "forward");
    return forward ? { forward, discount } : undefined;
  });
  pool(slices, known, lines);
  const spot = spotOf(slices, known, stated.spot, reading);

  // The yield that the known forwards imply is a zero curve, like any other.
  const pillars = defined(known.map((carry, index) => carry && { ...carry, maturity: slices[index].maturity }));
  const times = pillars.map(({ maturity }) => maturity);
  const yields = {
    times,
    rates: pillars.map(({ forward, discount, maturity }) => Math.log(spot / forward / discount) / maturity),
  };
  const carries = slices.map(({ maturity, entries }, index): Carry => {
    const carry = known[index];
    if (carry) return carry;
    const given = reading.options.dividendYield ?? typical(entries, "dividendYield") ?? stated.dividendYield;
    if (pillars.length === 0 && given === undefined) {
      warn(reading, "assumed-yield", "Nothing gives a dividend yield, so 0 is assumed. --dividend-yield sets it.");
    }
    const income = pillars.length > 0 ? incomeAt(maturity, yields, given) : accrued(given ?? 0, maturity);
    return { forward: (spot * Math.exp(-income)) / discounts[index], discount: discounts[index] };
  });
  const filled = slices.filter((_, index) => !known[index]).map(({ expiry }) => expiry);
  if (pillars.length > 0 && filled.length > 0) {
    const names = listed([...new Set(filled)]);
    warn(
      reading,
      "assumed-forward",
      `With no call and put to pair, the forward comes from the other expiries' for ${names}.`,
    );
  }
  return { spot, carries };
}

/** Yield × time. Beyond a short last pillar, whose yield is mostly noise in the spot, only a given yield accrues. */
function incomeAt(maturity: number, yields: ZeroCurve, given: Rate | undefined): number {
  const last = yields.times[yields.times.length - 1];
  if (maturity <= last || (given === undefined && last >= SHORTEST_YIELD)) return accrued(yields, maturity);
  return accrued(yields, last) + accrued(given ?? 0, maturity) - accrued(given ?? 0, last);
}
