import { accrued } from "../../market/curve.js";
import { groupBy } from "../../math/statistics.js";
import { listed } from "../../tables/names.js";
import { fileFault } from "../../tables/row.js";
import { defined, rounded } from "../../tables/values.js";
import { type Reading, type Slice, warn } from "../entry.js";
import { typical } from "../row-market.js";
import { discountsOf, type Evidence } from "./discounts.js";
import { type Carry, type Cash, escrowUpTo, ForwardCurve, type Pillar } from "./forward-curve.js";
import { forwardOf, type Pair } from "./parity.js";

/** Two roots' forwards that differ by less than this share are one. */
const SAME_FORWARD = 0.001;
/** A spot further than this from the nearest forward, after a year's carry, is another thing's. */
const SPOT_MISMATCH = 0.1;
/** A forward stands alone when this many pairs, and half of all, agree on it to their spread and this share. */
const [FEWEST_WITNESSES, AGREEMENT] = [3, 0.0005];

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

export function cashOf({ dividends, options }: Reading): Cash {
  return { dividends, rate: options.rate };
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
  const incomeAt = (time: number): number => accrued(reading.options.dividendYield ?? 0, time);
  const escrow = escrowUpTo({ ...carry, maturity }, cashOf(reading), incomeAt);
  const implied = carry.forward * carry.discount * Math.exp(incomeAt(maturity)) + escrow;
  if (!stated) {
    const source = `the discounted forward of the expiry ${expiry}${escrow > 0 ? ", and the dividends before it" : ""}`;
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

function pillarsOf(slices: readonly Slice[], carries: readonly (Carry | undefined)[]): Pillar[] {
  return defined(carries.map((carry, index) => carry && { ...carry, maturity: slices[index].maturity }));
}

function isWitnessed(pairs: readonly Pair[], { forward, discount }: Carry): boolean {
  const agreeing = pairs.filter(
    ({ strike, call, put, spread }) =>
      Math.abs(call - put - discount * (forward - strike)) <= spread + AGREEMENT * forward,
  );
  return agreeing.length >= Math.max(FEWEST_WITNESSES, pairs.length / 2);
}

/** A thin expiry's few pairs may all be stale. Its forward stands only if the well-quoted expiries bear it out. */
function withoutStrays(
  slices: readonly Slice[],
  carries: (Carry | undefined)[],
  { pairs }: Evidence,
  cash: Cash,
): (Carry | undefined)[] {
  const sure = carries.map((carry, index) => (carry && isWitnessed(pairs[index], carry) ? carry : undefined));
  const pillars = pillarsOf(slices, sure);
  if (pillars.length < 2) return carries;
  const [first] = pillars;
  const curve = new ForwardCurve(pillars, first.forward * first.discount + escrowUpTo(first, cash), cash);
  return carries.map(
    (carry, index) => sure[index] ?? (carry && curve.admits(carry, slices[index].maturity) ? carry : undefined),
  );
}

/** Each slice's forward and discount, in order of maturity, and the spot. */
export function findForwards(
  slices: readonly Slice[],
  evidence: Evidence,
  reading: Reading,
): { spot: number; carries: Carry[] } {
  const { lines, stated, inCoin } = evidence;
  const discounts = discountsOf(slices, evidence, reading);
  const carryOf = (index: number, forward = NaN): Carry | undefined =>
    forward > 0 ? { forward, discount: discounts[index] } : undefined;
  const byParity = lines.map((line, index) => carryOf(index, line && forwardOf(line, inCoin ? 1 : discounts[index])));
  const known = withoutStrays(slices, byParity, evidence, cashOf(reading)).map(
    (carry, index) => carry ?? carryOf(index, typical(slices[index].entries, "forward")),
  );
  pool(slices, known, lines);
  const spot = spotOf(slices, known, stated.spot, reading);
  const pillars = pillarsOf(slices, known);
  const curve = new ForwardCurve(pillars, spot, cashOf(reading));
  const isListed = Boolean(reading.dividends?.length);
  const carries = slices.map(({ maturity, entries }, index): Carry => {
    const carry = known[index];
    if (carry) return carry;
    // A file's own yield stands for the same dividends as the list.
    const ofFile = isListed ? undefined : (typical(entries, "dividendYield") ?? stated.dividendYield);
    const given = reading.options.dividendYield ?? ofFile;
    if (pillars.length === 0 && given === undefined && !isListed) {
      warn(reading, "assumed-yield", "Nothing gives a dividend yield, so 0 is assumed. --dividend-yield sets it.");
    }
    return {
      forward: curve.prepaidAt(maturity, discounts[index], given) / discounts[index],
      discount: discounts[index],
    };
  });
  const filled = new Set(slices.filter((_, index) => !known[index]).map(({ expiry }) => expiry));
  if (pillars.length > 0 && filled.size > 0) {
    const message = `With no sound pairs of a call and a put, the forward for ${listed([...filled])} comes from the other expiries'.`;
    warn(reading, "assumed-forward", message);
  }
  return { spot, carries };
}
