import { countDropped, twoSidedMid } from "../../chain.js";
import { byExpiry, type Entry, type Reading, warn } from "../../entry.js";
import { typical } from "../../row-market.js";

/** Decimal vols lie between these. */
const [LEAST_VOL, GREATEST_VOL] = [0.03, 10];

/**
 * Calls or puts would cost their payoff at one end of the strikes, and options out of the money would peak at the
 * forward. Quotes that do neither are a smile.
 */
function isSmile(entries: readonly Entry[], spot: number | undefined): boolean {
  const level = typical(entries, "forward") ?? spot ?? typical(entries, "spot") ?? NaN;
  const points = entries
    .map((entry) => ({ distance: entry.strike - level, mid: twoSidedMid(entry) ?? 0 }))
    .filter(({ mid }) => mid > 0)
    .sort((a, b) => a.distance - b.distance);
  if (points.length === 0 || points.some(({ mid }) => mid < LEAST_VOL || mid > GREATEST_VOL)) return false;
  const [low, high] = [points[0], points[points.length - 1]];
  const middle = points.reduce((a, b) => (Math.abs(b.distance) < Math.abs(a.distance) ? b : a));
  return 2 * low.mid < -low.distance && 2 * high.mid < high.distance && Math.max(low.mid, high.mid) > middle.mid;
}

/** Whether bids and asks that have no right are implied vols. */
export function areQuotedInVol(entries: readonly Entry[], { options }: Reading): boolean {
  const expiries = byExpiry(entries);
  return 2 * expiries.filter((group) => isSmile(group, options.spot)).length > expiries.length;
}

export function asVols(entries: readonly Entry[], reading: Reading): Entry[] {
  warn(reading, "inferred-unit", "The bids and asks form smiles, and are read as implied vols.");
  const quoted = entries.filter(twoSidedMid);
  countDropped(reading.dropped, "no vol", entries.length - quoted.length);
  const unpriced = { right: undefined, bid: undefined, ask: undefined, price: undefined };
  return quoted.map((entry) => ({ ...entry, ...unpriced, impliedVol: twoSidedMid(entry) }));
}
