// Parity holds for Americans once each price is less its early-exercise premium. The premium depends on the forward,
// the discount and the vol, which come from the prices without it, so all are found together by iteration.

import { median } from "../../math/statistics.js";
import { defined, rounded } from "../../tables/values.js";
import { type Reading, type Slice, warn } from "../entry.js";
import type { Evidence } from "../forwards/discounts.js";
import { type Carry, type Cash, escrowUpTo, isUsable } from "../forwards/forward-curve.js";
import { cashOf, findForwards } from "../forwards/forwards.js";
import { fitParity, nearTheMoney, type Pair } from "../forwards/parity.js";
import { Americans } from "./americans.js";
import { AmericanPair } from "./european-pairs.js";

/** Of an expiry. Each costs six American prices a round. */
const MOST_PAIRS = 16;
const MOST_ROUNDS = 16;
const UNSETTLED =
  "The premiums and the forwards did not settle, so the rates may be well off. --rate and --spot fix them.";
/**
 * An expiry has settled when its forward and discount move prices by under these shares of its spread, or of the
 * forward.
 */
const [SETTLED_SPREAD, SETTLED_FORWARD] = [0.05, 2e-7];
/**
 * The drift is read over this many years if the chain is that long, and never between expiries nearer than this ratio.
 */
const [DRIFT_SPAN, LEAST_MATURITY_RATIO] = [0.2, 1.5];

function sampleOf(pairs: readonly Pair[]): Pair[] {
  if (pairs.length === 0) return [];
  const near = nearTheMoney(pairs).sort((a, b) => a.strike - b.strike);
  const step = Math.ceil(near.length / MOST_PAIRS);
  return near.filter((_, index) => index % step === 0);
}

/** One expiry's pairs near the money, and what they come to without their premiums. */
class Expiry {
  pairs: Pair[];
  private readonly maturity: number;
  private readonly quoted: AmericanPair[];
  private readonly noise: number;
  private last?: Carry & { spot: number };

  constructor(maturity: number, pairs: readonly Pair[]) {
    this.maturity = maturity;
    this.pairs = sampleOf(pairs);
    this.quoted = this.pairs.map((pair) => new AmericanPair(pair));
    this.noise = SETTLED_SPREAD * median(this.pairs.map(({ spread }) => spread));
  }

  private hasSettled({ forward, discount }: Carry, spot: number): boolean {
    const { last } = this;
    if (!last) return false;
    const moves = [forward - last.forward, forward * (discount - last.discount), spot - last.spot];
    return moves.every((move) => Math.abs(move) <= Math.max(this.noise, SETTLED_FORWARD * forward));
  }

  /** Says whether the guess was new. */
  update(carry: Carry, americans: Americans): boolean {
    const { spot } = americans;
    if (this.quoted.length === 0 || !isUsable(carry) || this.hasSettled(carry, spot)) return false;
    const guess = { ...carry, maturity: this.maturity };
    const pairs = defined(this.quoted.map((pair) => pair.asEuropean(guess, americans)));
    if (pairs.length > 0) this.pairs = pairs.sort((a, b) => a.strike - b.strike);
    this.last = { ...carry, spot };
    return true;
  }
}

/**
 * The forwards carried back to today, where two expiries show their drift. The nearest forward's present value would
 * not do: its discount turns on the premiums, and they turn on the spot so strongly that the rounds would diverge.
 */
function spotByDrift(
  slices: readonly Slice[],
  carries: readonly Carry[],
  { pairs }: Evidence,
  cash: Cash,
): number | undefined {
  const [first, ...others] = slices.flatMap(({ maturity }, index) => {
    const { forward, discount } = carries[index];
    if (pairs[index].length === 0 || !isUsable(carries[index])) return [];
    // Drops are no part of the drift.
    return [{ maturity, forward: forward + escrowUpTo({ maturity, discount }, cash) / discount }];
  });
  const later = others.find(({ maturity }) => maturity > first.maturity + DRIFT_SPAN) ?? others.at(-1);
  if (!later || later.maturity < LEAST_MATURITY_RATIO * first.maturity) return undefined;
  return first.forward * (first.forward / later.forward) ** (first.maturity / (later.maturity - first.maturity));
}

/**
 * The evidence that European options would have given. It is unchanged if nothing shows either the spot or the rate.
 */
export function withoutPremiums(slices: readonly Slice[], evidence: Evidence, reading: Reading): Evidence {
  const { stated } = evidence;
  const expiries = slices.map(({ maturity }, index) => new Expiry(maturity, evidence.pairs[index]));
  let current = evidence;
  for (let rounds = 0; rounds < MOST_ROUNDS; rounds++) {
    const { spot: discounted, carries } = findForwards(slices, current, { ...reading, warnings: [] });
    const known = stated.spot ?? spotByDrift(slices, carries, current, cashOf(reading));
    const spot = known ?? (reading.options.rate === undefined ? NaN : discounted);
    if (!(spot > 0 && spot < Infinity)) break;
    const americans = new Americans({ spot, dividends: reading.dividends });
    if (!expiries.map((expiry, index) => expiry.update(carries[index], americans)).includes(true)) break;
    const pairs = expiries.map((expiry) => expiry.pairs);
    current = {
      ...evidence,
      pairs,
      lines: pairs.map(fitParity),
      stated: { ...stated, spot: known },
      isSteepened: false,
    };
    if (rounds === MOST_ROUNDS - 1) warn(reading, "american", UNSETTLED);
  }
  const { spot } = current.stated;
  if (spot !== undefined && stated.spot === undefined) {
    const source = "the forwards, carried back to today";
    warn(reading, "inferred-spot", `The file gives no spot, so ${rounded(spot)} is taken: ${source}. --spot sets it.`);
  }
  return current;
}
