import { median } from "../../math/statistics.js";
import { defined } from "../../tables/values.js";
import { type Entry, type Reading, type Slice, warn } from "../entry.js";
import type { Carry } from "../forwards/forward-curve.js";
import type { Pair } from "../forwards/parity.js";

/** A pair is deep in the money where one price is below this share of the other. */
const DEEP = 0.1;
/** As shares of the forward. Liquid European chains miss parity by a tenth of these. */
const [CLEAR_PREMIUM, LOOSE_MISS] = [0.001, 0.0015];
const [FEWEST_PUTS, FEWEST_LOOSE] = [5, 40];
const NEARLY_ALL = 0.9;

/** The style that most rows state. */
export function statedExercise(slices: readonly Slice[]): Entry["exercise"] {
  const styles = defined(slices.flatMap(({ entries }) => entries.map(({ exercise }) => exercise)));
  if (styles.length === 0) return undefined;
  return 2 * styles.filter((style) => style === "american").length >= styles.length ? "american" : "european";
}

/**
 * Early exercise shows deep in the money. Either the puts there are dearer than parity allows or, where markets are
 * too wide to show that, the mids stray from it, since for Americans it is only an inequality.
 */
export function looksAmerican(pairs: readonly Pair[][], carries: readonly Carry[]): boolean {
  const deep = pairs.flatMap((set, index) => {
    const { forward, discount } = carries[index];
    return set
      .filter(({ call, put }) => Math.min(call, put) < DEEP * Math.max(call, put))
      .map(({ strike, call, put, spread }) => ({
        isPut: put > call,
        premium: (put - call + discount * (forward - strike)) / forward,
        spread: spread / forward,
      }));
  });
  const puts = deep.filter(({ isPut }) => isPut);
  const least = Math.max(CLEAR_PREMIUM, median(puts.map(({ spread }) => spread)) / 2);
  const dear = puts.filter(({ premium }) => premium > 0).length >= NEARLY_ALL * puts.length;
  if (puts.length >= FEWEST_PUTS && dear && median(puts.map(({ premium }) => premium)) > least) return true;
  const quoted = deep.filter(({ spread }) => spread > 0);
  return quoted.length >= FEWEST_LOOSE && median(quoted.map(({ premium }) => Math.abs(premium))) > LOOSE_MISS;
}

export function warnOfAmerican(stated: boolean, reading: Reading): void {
  const dividends = reading.dividends?.length
    ? "the cash dividends that are listed"
    : "each expiry's dividends spread evenly";
  const message = stated
    ? "The options are American. Forwards and vols are found without their early-exercise premiums, which come from " +
      `Black-Scholes with ${dividends}.`
    : "The options look American, by their prices deep in the money, but are read as European, so put-call parity " +
      "holds only roughly. --exercise american takes their early-exercise premiums out.";
  warn(reading, "american", message);
}
