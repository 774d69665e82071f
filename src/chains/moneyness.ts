import { median } from "../math/statistics.js";
import { fileFault } from "../tables/row.js";
import { defined, extent } from "../tables/values.js";
import { countDropped } from "./chain.js";
import { type Entry, type Slice, type TableReading, warn } from "./entry.js";
import { FORWARD_RANGE } from "./row-market.js";

/** The level of "ATM", until the other levels show whether that is 0, 1 or 100. */
const AT_THE_MONEY = -Infinity;
/** A typical level above this is in percent. */
const LARGEST_RATIO = 5;
/** How well the spots that each row's moneyness implies must agree. */
const AGREEMENT = 0.001;
const FEWEST_ROWS = 5;
/** Strikes are near a level when they come within this factor of it. */
const NEAR = 1.25;

export function areNear(level: number, values: readonly number[]): boolean {
  const [least, greatest] = extent(values);
  return level >= least / NEAR && level <= greatest * NEAR;
}

export function mayBeMoneyness(levels: readonly number[]): boolean {
  return areNear(1, levels) || areNear(100, levels);
}

/** No strike is negative, so small levels that are must be offsets or logarithms. */
export function areSigned(levels: readonly number[]): boolean {
  const [least, greatest] = extent(levels.filter(Number.isFinite));
  return least < 0 && Math.max(-least, greatest) < LARGEST_RATIO;
}

export function isAtTheMoney(cell: string): boolean {
  return /^atm[fs]?$/i.test(cell);
}

/** A strike, or a moneyness such as 90%, 0.9 or ATM. */
export function levelOf(cell: string, { number }: TableReading): number {
  const value = number(cell);
  return Number.isNaN(value) && isAtTheMoney(cell) ? AT_THE_MONEY : value;
}

/** Turns each entry's level into a share of the spot, or of the forward where the label says so. */
export function resolveMoneyness(entries: readonly Entry[], label: string, reading: TableReading): Entry[] {
  const levels = entries.map(({ strike }) => strike).filter(Number.isFinite);
  const [least] = extent(levels);
  if (least < -100) throw fileFault(`a moneyness of ${least} is no share of the spot. Add a column of strikes.`);
  const offsets = least <= 0;
  const scale = (offsets ? extent(levels.map(Math.abs))[1] : median(levels)) > LARGEST_RATIO ? 100 : 1;
  // A small k is the usual name for the logarithm.
  const logarithms = /\b(log|ln)/i.test(label) || (areSigned(levels) && /(^|[ \\])k( |$)/.test(label));
  const inverse = /\b[sf]0? ?\/ ?k\b/i.test(label);
  const relativeTo = /forward|fwd|atmf|k ?\/ ?f|f ?\/ ?k/i.test(label) ? "forward" : "spot";
  const ratioOf = (level: number): number => {
    if (level === AT_THE_MONEY) return 1;
    const ratio = logarithms ? Math.exp(level / scale) : level / scale + (offsets ? 1 : 0);
    return inverse ? 1 / ratio : ratio;
  };
  const ratio = inverse ? `${relativeTo} over strike` : `strike over ${relativeTo}`;
  const meaning = logarithms ? `the logarithm of ${ratio}` : `${ratio}${offsets ? ", less 1" : ""}`;
  warn(reading, "assumed-moneyness", `The strikes are read as moneyness: ${meaning}.`);
  const resolved = entries.map((entry): Entry => ({ ...entry, strike: ratioOf(entry.strike), relativeTo }));
  const kept = resolved.filter(({ strike }) => strike > 0 && strike < Infinity);
  countDropped(reading.dropped, "unreadable strike", entries.length - kept.length);
  return kept;
}

/** The spot that a row of strikes under a matrix's moneyness implies, if it is such a row. */
export function spotByStrikes(strikes: readonly number[], levels: readonly number[]): number | undefined {
  const scale = median(levels) > LARGEST_RATIO ? 100 : 1;
  const spots = levels.map((level, index) => strikes[index] / (level === AT_THE_MONEY ? 1 : level / scale));
  const spot = median(spots);
  return spots.every((other) => Math.abs(other / spot - 1) < AGREEMENT) ? spot : undefined;
}

/** The spot that a column of moneyness beside the strikes implies, by whichever convention makes all rows agree. */
export function spotByMoneyness(entries: readonly Entry[]): number | undefined {
  const conventions: ((strike: number, moneyness: number, sign: number) => number)[] = [
    (strike, moneyness) => strike / moneyness,
    (strike, moneyness) => strike * moneyness,
    (strike, moneyness) => strike / (1 + moneyness),
    (strike, moneyness, sign) => strike / (1 - sign * moneyness),
    (strike, moneyness) => strike * Math.exp(-moneyness),
    (strike, moneyness) => strike * Math.exp(moneyness),
  ];
  const rows = entries.filter(({ moneyness }) => Number.isFinite(moneyness));
  if (new Set(rows.map(({ strike }) => strike)).size < FEWEST_ROWS) return undefined;
  const [lowest, highest] = extent(rows.map(({ strike }) => strike));
  for (const spotOf of conventions) {
    const spots = rows.map(({ strike, moneyness = 0, right }) => spotOf(strike, moneyness, right === "put" ? -1 : 1));
    const spot = median(spots);
    const agreeing = spots.filter((other) => Math.abs(other / spot - 1) < AGREEMENT).length;
    if (agreeing > 0.75 * rows.length && spot > lowest / 2 && spot < 2 * highest) return spot;
  }
  return undefined;
}

/** Where each expiry's moneyness implies a level of its own, that level is its forward. */
export function supplyForwardsByMoneyness(slices: readonly Slice[]): void {
  const levels = slices.map(({ entries }) => spotByMoneyness(entries));
  const [least, greatest] = extent(defined(levels));
  if (!(greatest / least - 1 > FORWARD_RANGE)) return;
  slices.forEach(({ entries }, index) => {
    for (const entry of entries) entry.market = { forward: levels[index], ...entry.market };
  });
}
