import { median } from "../math/statistics.js";
import { fileFault } from "../tables/row.js";
import { rounded } from "../tables/values.js";
import { twoSidedMid } from "./chain.js";
import { type Reading, type Slice, warn } from "./entry.js";
import { type Pair, robustSlope, roughForward } from "./forwards/parity.js";

/** What the strikes must be divided by, and whether prices are in units of the underlying. */
export interface Units {
  strikeScale: number;
  inCoin: boolean;
}

const PLAIN: Units = { strikeScale: 1, inCoin: false };
const STRIKE_SCALES = [1, 100, 1000];
const FEWEST_PAIRS = 3;
/** How far parity in coin, 1 − K/F, may be from 1 at a strike of 0. */
const COIN_TOLERANCE = 0.05;
/** Discounts lie between these. */
const [LEAST_SLOPE, GREATEST_SLOPE] = [0.25, 1.5];
/** No option near the money has a vol this low, but its price in coin would seem to. */
const LEAST_VOL = 0.004;
/** As a share of the strike. */
const LEAST_STRADDLE = 0.0002;
const SLIVER = 0.02;

function isWithin(factor: number, a: number, b: number): boolean {
  return a < factor * b && b < factor * a;
}

function unitsByParity(sets: readonly Pair[][], spot: number | undefined): Units {
  const lines = sets.map((pairs) => {
    const slope = -robustSlope(pairs);
    return { slope, forward: roughForward(pairs, -slope) };
  });
  const slope = median(lines.map(({ slope }) => slope));
  const forward = median(lines.map(({ forward }) => forward));
  const likeCoin = Math.abs(median(lines.map((line) => line.slope * line.forward)) - 1) < COIN_TOLERANCE;
  if (likeCoin && slope < LEAST_SLOPE && (!spot || isWithin(3, spot, forward))) return { strikeScale: 1, inCoin: true };
  const strikeScale = STRIKE_SCALES.find((scale) => slope * scale > LEAST_SLOPE && slope * scale < GREATEST_SLOPE);
  if (strikeScale) return { strikeScale, inCoin: false };
  if (sets.flat().length < 2 * FEWEST_PAIRS) return PLAIN;
  const cause = slope < 0 ? "Calls and puts may be swapped." : "Prices and strikes may be in different units.";
  throw fileFault(`call less put moves by ${rounded(-slope)} a unit of strike, where parity gives about -1. ${cause}`);
}

/** Whether the options in the money cost a sliver of their payoff, but about that payoff as a share of the spot. */
function payInCoin(slices: readonly Slice[], spot: number): boolean {
  const shares = slices.flatMap(({ entries }) =>
    entries.flatMap((entry) => {
      const price = twoSidedMid(entry) ?? entry.price;
      const payoff = (entry.right === "call" ? 1 : -1) * (spot - entry.strike);
      return price && payoff > 0 ? [price / payoff] : [];
    }),
  );
  return shares.length > 0 && shares.every((share) => share < SLIVER && isWithin(10, share * spot, 5));
}

function unitsBySpot(slices: readonly Slice[], spot: number): Units {
  const options = slices.flatMap(({ entries, maturity }) => entries.map((entry) => ({ entry, maturity })));
  const strike = median(options.map(({ entry }) => entry.strike));
  const strikeScale = STRIKE_SCALES.find((scale) => isWithin(3, strike / scale, spot)) ?? 1;
  const vols = options.flatMap(({ entry, maturity }) => {
    const price = twoSidedMid(entry) ?? entry.price;
    const isNear = isWithin(1.03, entry.strike / strikeScale, spot);
    return price && isNear ? [(Math.sqrt(2 * Math.PI) * price) / spot / Math.sqrt(maturity)] : [];
  });
  if (vols.length === 0) return { strikeScale, inCoin: isWithin(3, strike, spot) && payInCoin(slices, spot) };
  return { strikeScale, inCoin: vols.every((vol) => vol < LEAST_VOL) && median(vols) * spot > 0.05 };
}

/** With no spot and few pairs: straddles worth next to nothing beside their strikes are in coin, or the strikes times 1000. */
function unitsByPrices(pairs: readonly Pair[]): Units {
  if (pairs.length === 0 || pairs.some(({ strike, call, put }) => call + put > LEAST_STRADDLE * strike)) return PLAIN;
  const inCoin = pairs.every(({ call, put }) => call + put < 1);
  return { strikeScale: inCoin ? 1 : 1000, inCoin };
}

/** Finds the units from parity's slope or, with too few pairs, from the sizes of strikes and prices beside the spot. */
export function findUnits(
  slices: readonly Slice[],
  pairs: readonly Pair[][],
  spot: number | undefined,
  reading: Reading,
): Units {
  const sets = pairs.filter((set) => set.length >= FEWEST_PAIRS);
  const units =
    sets.length > 0 ? unitsByParity(sets, spot) : spot ? unitsBySpot(slices, spot) : unitsByPrices(pairs.flat());
  if (units.strikeScale !== 1) {
    warn(reading, "inferred-unit", `The strikes are ${units.strikeScale} times their size, and are divided by that.`);
  }
  if (units.inCoin) {
    warn(
      reading,
      "inferred-unit",
      "The prices are in units of the underlying, and are converted at each expiry's forward.",
    );
  }
  return units;
}

/** In coin, call − put = 1 − strike/forward. Times a rough forward, the pairs have the usual slope and the same root. */
export function inStrikeCurrency(pairs: readonly Pair[], { strikeScale, inCoin }: Units): Pair[] {
  const roots = pairs.map(({ strike, call, put }) => strike / (1 - call + put));
  const factor = inCoin ? median(roots) : 1;
  if (!(factor > 0 && factor < Infinity)) return [];
  return pairs.map(({ strike, call, put, spread }) => ({
    strike: strike / strikeScale,
    call: call * factor,
    put: put * factor,
    spread: spread * factor,
  }));
}
