// Cuts a call into parts of about equal time, which keep each share whole unless it is very large.

import { inBatches } from "../methods/batches.js";
import type { Share } from "./shares.js";

/** Some trades under some scenarios, each by its place in the caller's list. */
export interface Part {
  positions: number[];
  scenarios: number[];
}

/** Scenarios that differ only in their spot. */
export type SpotLadder = readonly number[];

/** Enough to keep several workers busy to the end. */
const PARTS_WANTED = 32;
/** Less would not repay the trip, and more is much to lose with a worker. */
const [LEAST_MILLISECONDS, MOST_MILLISECONDS] = [100, 2000];
/** To send, read and check one trade. */
const TRADE_MILLISECONDS = 0.03;
/** These keep a request and its reply to a few megabytes. */
export const [MOST_TRADES, MOST_PART_CELLS] = [2 ** 13, 2 ** 17];
/** Leaves room in a part for a hundred strikes or so. */
const MOST_SCENARIOS = 2 ** 10;

function chunks<T>(items: readonly T[], size: number): T[][] {
  return [...inBatches(items, [size], () => [1])];
}

/** What `count` of a share's trades cost under these scenarios. */
function costOf({ once, each, sharesSpots }: Share, count: number, ladders: number, scenarios: number): number {
  return once * (sharesSpots ? ladders : scenarios) + count * (each * scenarios + TRADE_MILLISECONDS);
}

/** By scenarios first, which loses no sharing, and then by trades, which repeats the shared work. */
function* cutShare(share: Share, ladders: readonly SpotLadder[], budget: number): Generator<Part> {
  const { positions, sharesSpots } = share;
  const units = sharesSpots ? ladders.flatMap((ladder) => chunks(ladder, MOST_SCENARIOS)) : chunks(ladders.flat(), 1);
  const sizeOf = ({ length }: SpotLadder): number[] => [
    costOf(share, positions.length, 1, length) - costOf(share, positions.length, 0, 0),
    positions.length * length,
  ];
  for (const batch of inBatches(units, [budget, MOST_PART_CELLS], sizeOf)) {
    const scenarios = batch.flat();
    const shared = costOf(share, 0, batch.length, scenarios.length);
    const ofTrade = costOf(share, 1, batch.length, scenarios.length) - shared;
    const affordable = (shared > 0 ? Math.max(MOST_MILLISECONDS, shared) : budget) / ofTrade;
    const size = Math.min(affordable, MOST_TRADES, MOST_PART_CELLS / scenarios.length);
    for (const some of chunks(positions, size)) yield { positions: some, scenarios };
  }
}

/** A call with no scenarios counts as having the one ladder [0]. The parts of the costliest shares come first. */
export function partsOf(shares: readonly Share[], ladders: readonly SpotLadder[] = [[0]]): Part[] {
  const scenarios = ladders.flat();
  if (scenarios.length === 0) return [];
  const wholeCost = (share: Share): number => costOf(share, share.positions.length, ladders.length, scenarios.length);
  const total = shares.reduce((sum, share) => sum + wholeCost(share), 0);
  const budget = Math.min(Math.max(total / PARTS_WANTED, LEAST_MILLISECONDS), MOST_MILLISECONDS);
  const limits = [budget, MOST_TRADES, MOST_PART_CELLS];
  const sizeOf = (share: Share): number[] => {
    const { length } = share.positions;
    return [wholeCost(share), length, length * scenarios.length];
  };
  const isSmall = (share: Share): boolean => sizeOf(share).every((size, index) => size <= limits[index]);
  const large = shares.filter((share) => !isSmall(share)).sort((a, b) => wholeCost(b) - wholeCost(a));
  const batches = [...inBatches(shares.filter(isSmall), limits, sizeOf)];
  return [
    ...large.flatMap((share) => [...cutShare(share, ladders, budget)]),
    ...batches.map((batch) => ({ positions: batch.flatMap(({ positions }) => positions), scenarios })),
  ];
}
