// Put-call parity: call − put = discount × (forward − strike), a line in the strike.

import { median } from "../../math/statistics.js";
import { type ChainQuote, twoSidedMid } from "../chain.js";

/** A call and a put of one strike, root and expiry. */
export interface Pair {
  strike: number;
  call: number;
  put: number;
  /** The two half spreads added up; 0 for single prices. */
  spread: number;
}

/** The line near the money. Its height at `strike` is known well, whatever its slope. */
export interface ParityLine {
  strike: number;
  /** Call less put, there. */
  difference: number;
  /** Minus the slope. NaN for a single pair. */
  discount: number;
  /** Its standard error. */
  discountError: number;
  pairs: number;
}

type Priced = Pick<ChainQuote, "strike" | "bid" | "ask" | "price"> & { right?: ChainQuote["right"] };

/** The pairs that seed the forward, and the fewest that a fit takes where there are more. */
const SEED_PAIRS = 7;
/** Pairs within this many at-the-money straddles of the forward are near the money: about 1.2 deviations. */
const STRADDLES = 1.5;
/** The robust slope takes time in the square of this. */
const MOST_SLOPE_PAIRS = 25;
/** Tukey's biweight, which gives no weight beyond this many deviations. */
const OUTLIER_DEVIATIONS = 4.685;
const MAD_TO_DEVIATION = 1.4826;
const REWEIGHTINGS = 3;
const TICKS = [0.05, 0.01, 0.001, 0.0001];

/** Pairs by two-sided mids, or by `price`, in order of strike. The quotes must share a root and an expiry. */
export function pairsOf(quotes: readonly Priced[], by: "mid" | "price"): Pair[] {
  const valueIn = (quote: Priced): number | undefined => (by === "mid" ? twoSidedMid(quote) : quote.price);
  const spreadOf = ({ bid = 0, ask = 0 }: Priced): number => (by === "mid" ? (ask - bid) / 2 : 0);
  const puts = new Map(quotes.filter(({ right }) => right === "put").map((quote) => [quote.strike, quote]));
  const pairs: Pair[] = [];
  for (const quote of quotes) {
    const other = quote.right === "call" ? puts.get(quote.strike) : undefined;
    const [call, put] = [valueIn(quote), other && valueIn(other)];
    if (other && call && put)
      pairs.push({ strike: quote.strike, call, put, spread: spreadOf(quote) + spreadOf(other) });
  }
  return pairs.sort((a, b) => a.strike - b.strike);
}

function differenceOf({ call, put }: Pair): number {
  return call - put;
}

/** Siegel's repeated median, which nearly half the pairs may be wrong for. NaN for a single pair. */
export function robustSlope(pairs: readonly Pair[]): number {
  const step = Math.ceil(pairs.length / MOST_SLOPE_PAIRS);
  const some = pairs.filter((_, index) => index % step === 0);
  const slopesFrom = (from: Pair): number[] =>
    some.filter((to) => to !== from).map((to) => (differenceOf(to) - differenceOf(from)) / (to.strike - from.strike));
  return median(some.map((pair) => median(slopesFrom(pair))));
}

/** Where the line with this slope crosses 0, by the pairs with the cheapest straddles. */
export function roughForward(pairs: readonly Pair[], slope: number): number {
  const cheapest = pairs.toSorted((a, b) => a.call + a.put - b.call - b.put).slice(0, 2 * SEED_PAIRS + 1);
  return median(cheapest.map((pair) => pair.strike - differenceOf(pair) / slope));
}

/** The nearest first. There must be at least one pair. */
export function nearTheMoney(pairs: readonly Pair[]): Pair[] {
  const slope = robustSlope(pairs);
  const forward = roughForward(pairs, slope < -0.3 && slope > -1.2 ? slope : -1);
  const distanceOf = ({ strike }: Pair): number => Math.abs(strike - forward);
  const nearest = pairs.toSorted((a, b) => distanceOf(a) - distanceOf(b));
  const reach = STRADDLES * median(nearest.slice(0, 3).map(({ call, put }) => call + put));
  return nearest.filter((pair, rank) => rank < SEED_PAIRS || distanceOf(pair) <= reach);
}

/** Prices on a tick may fit a line exactly by chance, so the noise is never taken for less than their rounding. */
function roundingOf(pairs: readonly Pair[]): number {
  const isOn = (tick: number, price: number): boolean =>
    Math.abs((2 * price) / tick - Math.round((2 * price) / tick)) < 1e-6;
  const tick = TICKS.find((tick) => pairs.every(({ call, put }) => isOn(tick, call) && isOn(tick, put)));
  return Math.max((tick ?? 0) / 2, 4 * Number.EPSILON * pairs[0].strike);
}

function weightedLine(pairs: readonly Pair[], weights: readonly number[]): ParityLine & { leverage: number } {
  const sum = (term: (pair: Pair) => number): number =>
    pairs.reduce((total, pair, i) => total + weights[i] * term(pair), 0);
  const total = sum(() => 1);
  const [strike, difference] = [sum((pair) => pair.strike) / total, sum(differenceOf) / total];
  const leverage = sum((pair) => (pair.strike - strike) ** 2);
  const discount = -sum((pair) => (pair.strike - strike) * (differenceOf(pair) - difference)) / leverage;
  const count = weights.filter((weight) => weight > 0).length;
  const squares = sum((pair) => (differenceOf(pair) - difference + discount * (pair.strike - strike)) ** 2);
  return {
    strike,
    difference,
    discount,
    discountError: Math.sqrt(squares / (count - 2) / leverage),
    pairs: count,
    leverage,
  };
}

/** Fits the pairs near the money. Wide markets count for less, and stale quotes for nothing. */
export function fitParity(all: readonly Pair[]): ParityLine | undefined {
  if (all.length === 0) return undefined;
  const pairs = nearTheMoney(all);
  const [{ strike }] = pairs;
  if (pairs.length === 1) {
    return { strike, difference: differenceOf(pairs[0]), discount: NaN, discountError: Infinity, pairs: 1 };
  }
  const rounding = roundingOf(pairs);
  const usualSpread = median(pairs.map(({ spread }) => spread));
  const widths = pairs.map(({ spread }) => (usualSpread > 0 ? Math.max(spread / usualSpread, 0.5) : 1));
  const discount = -robustSlope(pairs);
  const difference = median(pairs.map((pair) => differenceOf(pair) + discount * (pair.strike - strike)));
  let line = { strike, difference, discount, discountError: Infinity, pairs: pairs.length, leverage: 0 };
  for (let round = 0; round < REWEIGHTINGS; round++) {
    const misses = pairs.map(
      (pair, i) =>
        Math.abs(differenceOf(pair) - line.difference + line.discount * (pair.strike - line.strike)) / widths[i],
    );
    // Half the pairs may lie on a line by chance, but a miss inside the market is no outlier.
    const limit = Math.max(OUTLIER_DEVIATIONS * Math.max(MAD_TO_DEVIATION * median(misses), rounding), usualSpread);
    const next = weightedLine(
      pairs,
      misses.map((miss, i) => (Math.max(0, 1 - (miss / limit) ** 2) / widths[i]) ** 2),
    );
    if (!Number.isFinite(next.discount)) break;
    line = next;
  }
  const { leverage, ...fitted } = line;
  const leastError = (line.pairs > 2 ? rounding : Math.max(rounding, usualSpread / 2)) / Math.sqrt(leverage);
  // Few pairs understate their scatter.
  const scatter = line.pairs > 2 ? line.discountError * Math.sqrt(1 + 4 / (line.pairs - 2)) : 0;
  return { ...fitted, discountError: Math.max(scatter, leastError) };
}

export function forwardOf({ strike, difference }: ParityLine, discount: number): number {
  return strike + difference / discount;
}
