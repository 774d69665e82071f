// Parity holds for Americans once each price is less its early-exercise premium. The premium depends on the forward,
// the discount and the vol, which come from the prices without it, so all are found together by iteration.

import { median } from "../math/statistics.js";
import type { Evidence } from "./discounts.js";
import type { Reading, Slice } from "./entry.js";
import { type Carry, isUsable } from "./forward-curve.js";
import { findForwards } from "./forwards.js";
import { fitParity, nearTheMoney, type Pair } from "./parity.js";
import { europeanVolAt, premiumAtVol, type QuoteTerms } from "./premiums.js";

/** Of an expiry. Each costs two American prices a round. */
const MOST_PAIRS = 20;
/** A round takes about half of what is left. */
const MOST_ROUNDS = 40;
/** The rounds end when no premium moves by more than this share of the usual spread, or of the strike. */
const [SETTLED_SPREAD, SETTLED_STRIKE] = [0.002, 1e-8];

function sampleOf(pairs: readonly Pair[]): Pair[] {
  if (pairs.length === 0) return [];
  const near = nearTheMoney(pairs).sort((a, b) => a.strike - b.strike);
  const step = Math.ceil(near.length / MOST_PAIRS);
  return near.filter((_, index) => index % step === 0);
}

/** Both premiums are at the vol of the option out of the money, since the other may be quoted at its payoff. */
function lessPremiums(quoted: Pair, last: Pair, maturity: number, carry: Carry, spot: number): Pair {
  const { strike } = quoted;
  const termsFor = (right: QuoteTerms["right"]): QuoteTerms => ({ right, strike, maturity, ...carry });
  const outside = strike < carry.forward ? "put" : "call";
  const vol = europeanVolAt(termsFor(outside), last[outside]);
  if (vol === undefined) return last;
  const [call, put] = (["call", "put"] as const).map(
    (right) => quoted[right] - premiumAtVol(termsFor(right), spot, vol),
  );
  return { ...quoted, call, put };
}

function hasSettled(last: readonly Pair[], next: readonly Pair[]): boolean {
  const noise = SETTLED_SPREAD * median(next.map(({ spread }) => spread));
  return next.every(({ strike, call, put }, i) => {
    return Math.abs(call - last[i].call) + Math.abs(put - last[i].put) <= Math.max(noise, SETTLED_STRIKE * strike);
  });
}

/** The evidence that European options would have given, near the money. */
export function withoutPremiums(slices: readonly Slice[], evidence: Evidence, reading: Reading): Evidence {
  const quoted = evidence.pairs.map(sampleOf);
  let current: Evidence = { ...evidence, pairs: quoted };
  for (let rounds = 0, isSettled = false; !isSettled && rounds < MOST_ROUNDS; rounds++) {
    const { spot, carries } = findForwards(slices, current, { ...reading, warnings: [] });
    if (!(spot > 0 && spot < Infinity)) break;
    const last = current.pairs;
    const pairs = quoted.map((set, index) =>
      isUsable(carries[index])
        ? set.map((pair, i) => lessPremiums(pair, last[index][i], slices[index].maturity, carries[index], spot))
        : set,
    );
    isSettled = pairs.every((set, index) => hasSettled(last[index], set));
    current = { ...evidence, pairs, lines: pairs.map(fitParity), isSteepened: false };
  }
  return current;
}
