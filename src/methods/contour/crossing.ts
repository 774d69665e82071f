// Chooses where contours cross the real axis: round the integrand's saddle, where nothing cancels, so that
// even a tiny integral keeps its digits (docs/methods.md, "Contours").

import type { Goal, Task } from "../method.js";
import { Probes } from "../probes.js";
import { moneynessOf, type Slice } from "../slice.js";
import type { Side } from "../transform.js";
import { MomentTable, type Point } from "./moment-table.js";

/** How far the logarithm of the integrand may rise above its least, across a crossing. */
const RISE = 2.5;
/** An integrand within this logarithm of its target leaves even f32 digits to spare, and needs no saddle. */
const SPARE_DIGITS = 9;
const MOST_ROUNDS = 14;

export interface Strike {
  /** Among the slice's strikes. */
  index: number;
  moneyness: number;
  logTarget: number;
}

/** Strikes of one slice, in rising order, whose contour may cross anywhere between two points. */
export interface Bundle {
  slice: Slice;
  strikes: Strike[];
  side: Side;
  lower: Point;
  upper: Point;
}

interface Search extends Strike {
  table: MomentTable;
  /** The best crossing so far. */
  lower: Point | undefined;
  upper: Point | undefined;
}

function openStrikes(slice: Slice, goal: Goal, tableFor: (side: Side) => MomentTable): Search[] {
  const searches: Search[] = [];
  for (let index = 0; index < slice.strikeCount; index++) {
    if (!goal.isOpen(slice.firstCell + index)) continue;
    const moneyness = moneynessOf(goal.strikes, slice, index);
    // A target overflows where the strike is worth next to nothing, and would then admit even the poles.
    const logTarget = Math.log(Math.min(goal.target(slice, index), Number.MAX_VALUE));
    const table = tableFor(moneyness > 0 ? "right" : "left");
    if (Number.isFinite(moneyness))
      searches.push({ index, moneyness, logTarget, table, lower: undefined, upper: undefined });
  }
  return searches.sort((a, b) => a.moneyness - b.moneyness);
}

/** About the logarithm of the integral, taking the distance to a pole for its width. */
function logSize(table: MomentTable, moneyness: number): number {
  const lowest = table.lowestAt(moneyness);
  const { power } = table.points[lowest];
  return lowest === 0
    ? Infinity
    : table.heightAt(lowest, moneyness) + Math.log(Math.min(Math.abs(power), Math.abs(power - 1)));
}

/** Takes the run of points at which the integrand is low enough. Returns whether finer ones have been asked for. */
function narrow(search: Search, growth: number, largestPower: number): boolean {
  const { table, moneyness, logTarget } = search;
  const { points } = table;
  const lowest = table.lowestAt(moneyness);
  if (lowest === 0) return false;
  const nearSaddle = table.heightAt(lowest, moneyness) + RISE;
  const harmless = logTarget + SPARE_DIGITS - growth * Math.log1p(Math.abs(points[lowest].power));
  const ceiling = Math.max(nearSaddle, harmless);
  let first = lowest;
  let last = lowest;
  while (table.heightAt(first - 1, moneyness) <= ceiling) first--;
  while (table.heightAt(last + 1, moneyness) <= ceiling) last++;
  if (first < last) {
    const rising = table.side !== "left";
    search.lower = points[rising ? first : last];
    search.upper = points[rising ? last : first];
  }

  const span = Math.abs(points[last].power - points[first].power);
  // At either end of the run, the true saddle may lie deep in the next gap.
  const hiding = lowest === last ? table.gapAfter(last) : lowest === first ? table.gapAfter(first - 1) : 0;
  if (last - first >= 2 && (hiding <= 2 * span || harmless >= nearSaddle)) return false;
  let asked = false;
  for (let gap = first - 1; gap <= last; gap++) {
    if (table.gapAfter(gap) > span / 2 && table.refine(gap, largestPower)) asked = true;
  }
  return asked;
}

/** Neighbours share a contour for as long as their crossings overlap by half the narrowest. */
function bundlesOf(slice: Slice, searches: readonly Search[]): Bundle[] {
  const bundles: Bundle[] = [];
  let narrowest = 0;
  for (const search of searches) {
    const { lower, upper, table } = search;
    if (!lower || !upper) continue;
    const open = bundles.at(-1);
    const width = upper.power - lower.power;
    if (open?.side === table.side) {
      const from = lower.power > open.lower.power ? lower : open.lower;
      const to = upper.power < open.upper.power ? upper : open.upper;
      narrowest = Math.min(narrowest, width);
      if (to.power - from.power >= narrowest / 2) {
        open.lower = from;
        open.upper = to;
        open.strikes.push(search);
        continue;
      }
    }
    bundles.push({ slice, strikes: [search], side: table.side, lower, upper });
    narrowest = width;
  }
  return bundles;
}

/** Gathers the open strikes into bundles. One with no finite moment to go by is left out. */
export async function findCrossings(slices: readonly Slice[], { backend, goal }: Task<Goal>): Promise<Bundle[]> {
  const tables: MomentTable[] = [];
  const problems = slices.map((slice) => {
    const own: Partial<Record<Side, MomentTable>> = {};
    const tableFor = (side: Side): MomentTable => {
      own[side] ??= tables[tables.push(new MomentTable(slice, side)) - 1];
      return own[side];
    };
    return { slice, middle: tableFor("middle"), searches: openStrikes(slice, goal, tableFor) };
  });
  const probeTables = async (): Promise<void> => {
    const probes = new Probes();
    for (const table of tables) table.ask(probes);
    const results = await probes.run("probeMoments", backend);
    for (const table of tables) table.read(results);
  };

  await probeTables();
  let unsettled: Search[] = [];
  for (const { middle, searches } of problems) {
    for (const search of searches) {
      // The middle serves where the strip is narrow or the variance large.
      if (logSize(middle, search.moneyness) < logSize(search.table, search.moneyness)) search.table = middle;
      unsettled.push(search);
    }
  }
  // The powers of iu by which the integral outgrows a put's integrand.
  const growth = 1 + goal.order + (slices[0].derivative ? 2 : 0);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    unsettled = unsettled.filter((search) => narrow(search, growth, backend.limits.frequency / 16));
    if (unsettled.length === 0) break;
    await probeTables();
  }
  return problems.flatMap(({ slice, searches }) => bundlesOf(slice, searches));
}
