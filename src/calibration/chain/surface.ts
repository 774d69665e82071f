import { type Horizon, horizonAt } from "../../market/market.js";
import { LOG_SQRT_TWO_PI } from "../../math/normal.js";
import { groupBy } from "../../math/statistics.js";
import { MOST_STRIKES, type Slice, StrikeTable } from "../../methods/slice.js";

/** One vol to match. */
export interface Target {
  maturity: number;
  /** Strike over forward. A vol depends on nothing else of the market. */
  moneyness: number;
  vol: number;
  /** Multiplies its error in vol. */
  weight: number;
}

/** Targets of one maturity. */
export type Smile = Pick<Slice, "horizon" | "firstStrike" | "strikeCount">;

/** Targets laid out for the pricing methods, on a forward of 1. */
export interface Surface {
  targets: readonly Target[];
  strikes: StrikeTable;
  smiles: Smile[];
  /** Over the contract's scale: what a unit of vol is worth at the far end of each smile. */
  leastVegas: Map<Horizon, number>;
}

/** Quotes further out than this many of their own deviations are left to contours, which keep a tiny price's digits. */
const SERIES_REACH = 4.5;
const MOST_SAMPLED_MATURITIES = 8;
const MOST_SAMPLED_TARGETS = 128;

/** Of Black's vega, on an undiscounted forward of 1. */
export function logVegaOf({ maturity, moneyness }: Pick<Target, "maturity" | "moneyness">, vol: number): number {
  const deviation = vol * Math.sqrt(maturity);
  const d1 = deviation / 2 - Math.log(moneyness) / deviation;
  return (Math.log(maturity) - d1 * d1) / 2 - LOG_SQRT_TWO_PI;
}

function leastVegaOf(smile: readonly Target[]): number {
  const vegas = smile.map((target) => Math.exp(logVegaOf(target, target.vol)) / Math.max(1, target.moneyness));
  const atReach = Math.sqrt(smile[0].maturity) * Math.exp(-(SERIES_REACH ** 2) / 2 - LOG_SQRT_TWO_PI);
  return Math.max(Math.min(...vegas), atReach);
}

/** The targets must be in order of maturity. */
export function surfaceOf(targets: readonly Target[]): Surface {
  const surface: Surface = { targets, strikes: new StrikeTable(targets.length), smiles: [], leastVegas: new Map() };
  targets.forEach(({ moneyness }, index) => {
    surface.strikes.set(index, moneyness, 1, { type: "european", right: moneyness < 1 ? "put" : "call" });
  });
  let firstStrike = 0;
  for (const [maturity, all] of groupBy(targets, (target) => target.maturity)) {
    for (let before = 0; before < all.length; before += MOST_STRIKES) {
      const smile = all.slice(before, before + MOST_STRIKES);
      const horizon = horizonAt({ spot: 1, rate: 0 }, maturity);
      surface.smiles.push({ horizon, firstStrike, strikeCount: smile.length });
      surface.leastVegas.set(horizon, leastVegaOf(smile));
      firstStrike += smile.length;
    }
  }
  return surface;
}

/** Evenly spaced items, the two ends among them, each with all the items that are nearest to it. */
function sampled<T>(items: readonly T[], most: number): { item: T; standsFor: T[] }[] {
  const stride = Math.max((items.length - 1) / (most - 1), 1);
  const groups = groupBy(items.keys(), (index) => Math.round(Math.round(index / stride) * stride));
  return [...groups].map(([index, near]) => ({ item: items[index], standsFor: near.map((at) => items[at]) }));
}

const squaredWeightOf = (targets: readonly Target[]): number => targets.reduce((sum, t) => sum + t.weight ** 2, 0);

/** A few of the targets, weighted so that their sum of squares is about that of all. */
export function sampleOf(targets: readonly Target[]): Target[] {
  const smiles = sampled([...groupBy(targets, ({ maturity }) => maturity).values()], MOST_SAMPLED_MATURITIES);
  return smiles.flatMap(({ item: smile, standsFor: neighbours }) => {
    const multiple = squaredWeightOf(neighbours.flat()) / squaredWeightOf(smile);
    const byStrike = smile.toSorted((a, b) => a.moneyness - b.moneyness);
    return sampled(byStrike, Math.floor(MOST_SAMPLED_TARGETS / smiles.length)).map(({ item, standsFor }) => {
      return { ...item, weight: Math.sqrt(multiple * squaredWeightOf(standsFor)) };
    });
  });
}
