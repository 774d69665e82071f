// Jumps of nearly one size leave a contour no room to bend, and hide the saddle of the paths with no jump.
// Each count of jumps alone has neither trouble, so this sums a contour for each.

import { jumpCountsOf } from "../../models/jump-counts.js";
import { inBatches } from "../batches.js";
import { HOST_ROUNDING } from "../ledger.js";
import type { Goal, Method } from "../method.js";
import { moneynessOf, type Slice, type StrikeTable } from "../slice.js";
import type { Integral, Order, Side } from "../transform.js";
import { sinh } from "./contour.js";

const COUNTS = 48;
/** With more jumps than this on average, the counts left out would matter. */
const LARGEST_MEAN = 12;
const CELLS_PER_BATCH = 2 ** 10;

/** A slice given one count. */
interface Part extends Slice {
  whole: Slice;
  logChance: number;
}

interface Split {
  whole: Slice;
  parts: Part[];
  /** Bounds on the chance of a higher count, and on its share of the forward, as logarithms. */
  logRest: number;
  logAssetRest: number;
}

function logPoisson(mean: number, count: number): number {
  let logChance = -mean;
  for (let n = 1; n <= count; n++) logChance += Math.log(mean / n);
  return logChance;
}

function splitOf(whole: Slice, firstCell: number): Split | undefined {
  const { model, horizon, strikeCount } = whole;
  const counts = jumpCountsOf(model, horizon.maturity);
  if (!counts || Math.max(counts.mean, counts.assetMean) > LARGEST_MEAN) return undefined;
  const parts = Array.from({ length: COUNTS }, (_, count): Part => {
    const shift = counts.shiftAt(count);
    const shifted = {
      ...horizon,
      carry: horizon.carry + shift,
      accrual: horizon.accrual + Math.abs(shift) + 2 * Math.abs(counts.shiftAt(0)),
    };
    const place = { firstCell: firstCell + count * strikeCount, logChance: logPoisson(counts.mean, count) };
    return { ...whole, ...place, whole, model: counts.modelAt(count), horizon: shifted };
  });
  // Beyond the last count, each chance is less than half the one before.
  const [logRest, logAssetRest] = [counts.mean, counts.assetMean].map((mean) => Math.LN2 + logPoisson(mean, COUNTS));
  return { whole, parts, logRest, logAssetRest };
}

function sumOf(side: Side, terms: Omit<Integral, "side">[]): Integral {
  const logScale = Math.max(...terms.map((term) => term.logScale + Math.log(Math.abs(term.value) + term.error)));
  const sum = { side, logScale, value: 0, error: 0 };
  for (const term of terms) {
    const size = Math.abs(term.value) + term.error;
    if (size === 0) continue;
    const share = Math.exp(term.logScale + Math.log(size) - logScale);
    sum.value += share * (term.value / size);
    sum.error += share * (term.error / size + HOST_ROUNDING);
  }
  return sum;
}

/** Asks of each part half of what the whole's goal asks, since their chances add up to 1. */
class PartsGoal implements Goal {
  readonly order: Order;
  readonly strikes: StrikeTable;
  readonly relativeTarget: number;
  private readonly integrals: Integral[] = [];
  private readonly wanted: boolean[] = [];

  constructor(
    private readonly goal: Goal,
    parts: readonly Part[],
  ) {
    this.order = goal.order;
    this.strikes = goal.strikes;
    this.relativeTarget = goal.relativeTarget / 2;
    for (const { whole } of parts) {
      for (let i = 0; i < whole.strikeCount; i++) this.wanted.push(goal.isOpen(whole.firstCell + i));
    }
  }

  target({ whole }: Part, index: number): number {
    return this.goal.target(whole, index) / 2;
  }

  isOpen(cell: number): boolean {
    return this.wanted[cell];
  }

  hasOpenCell({ firstCell, strikeCount }: Slice): boolean {
    return this.wanted.slice(firstCell, firstCell + strikeCount).includes(true);
  }

  take(part: Part, index: number, integral: Integral): void {
    const { logScale, value, error } = integral;
    if (!Number.isFinite(logScale + value + error)) return;
    this.integrals[part.firstCell + index] = integral;
    const isMet =
      error * Math.exp(logScale) <= this.target(part, index) || error <= this.relativeTarget * Math.abs(value);
    this.wanted[part.firstCell + index] = !isMet;
  }

  /** The whole's integral on the side where it is out of the money, so that the parts do not cancel. */
  join({ whole, parts, logRest, logAssetRest }: Split, index: number): Integral {
    const k = moneynessOf(this.strikes, whole, index);
    const side = k > 0 ? "right" : "left";
    const isCall = side === "right" && this.order === 0;
    // The counts left out, and any part that failed, are worth no more than the payoff's bound.
    const terms = [{ logScale: isCall ? logAssetRest - k : logRest, value: 0, error: 1 }];
    for (const part of parts) {
      const logAsset = part.logChance - moneynessOf(this.strikes, part, index);
      const found = this.integrals[part.firstCell + index];
      if (!found) {
        terms.push({ logScale: isCall ? logAsset : part.logChance, value: 0, error: 1 });
        continue;
      }
      terms.push({ ...found, logScale: found.logScale + part.logChance });
      // The residues of the poles between the part's side and the whole's.
      const cash = Number(side === "left") - Number(found.side === "left");
      const asset = this.order === 0 ? Number(side === "right") - Number(found.side === "right") : 0;
      terms.push({ logScale: part.logChance, value: cash, error: 0 }, { logScale: logAsset, value: asset, error: 0 });
    }
    return sumOf(side, terms);
  }
}

/** For prices and digitals under Merton's and Bates's models. It leaves anything else as it is. */
export const sinhByJumpCount: Method<Goal> = {
  name: sinh.name,
  async run(slices, task) {
    const { goal, outcome, afterJob } = task;
    if (goal.order > 1 || slices[0].derivative) return;
    for (const batch of inBatches(slices, [CELLS_PER_BATCH], ({ strikeCount }) => [strikeCount])) {
      let cells = 0;
      const splits = batch.flatMap((whole) => {
        const split = splitOf(whole, cells);
        cells += split ? COUNTS * whole.strikeCount : 0;
        return split ?? [];
      });
      const parts = splits.flatMap((split) => split.parts);
      const partsGoal = new PartsGoal(goal, parts);
      await sinh.run(parts, { ...task, goal: partsGoal, afterJob: () => afterJob([]) });
      for (const split of splits) {
        for (let i = 0; i < split.whole.strikeCount; i++) {
          if (goal.isOpen(split.whole.firstCell + i)) goal.take(split.whole, i, partsGoal.join(split, i), outcome);
        }
      }
      await afterJob(batch);
    }
  },
};
