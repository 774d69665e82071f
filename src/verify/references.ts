import { BASKET, hasBarrier, isExercisable } from "../contracts/contract.js";
import { groupBy } from "../math/statistics.js";
import { hasVariance } from "../models/catalogue.js";
import { type MethodName, type Settings, TIGHTEST_TOLERANCE } from "../scheduler/options.js";
import { priceTrades } from "../scheduler/price-trades.js";
import type { PricedResult, Result } from "../scheduler/result.js";
import type { Route } from "../scheduler/routing.js";
import type { AnyTrade } from "../scheduler/trade.js";
import { toleranceOfTrade } from "./differences.js";

/** The CPU works to a tighter tolerance, so that a difference is nearly all the GPU's error. */
const TIGHTENING = 0.01;
/** Each digit costs about ten times the work for an American, a basket, or a chain in the variance. */
const COSTLY_TIGHTENING = 0.25;

/**
 * For each of the GPU's methods, those to hold it against, the least alike first. fast-vg shares not even the
 * exponent with the others; the three series share a planner, and so do the two contours. CONV alone of the inductions
 * integrates on nodes, and polynomials alone have no series. A method that does not price a contract refuses it, and the next is tried.
 */
const RIVALS: Record<string, readonly MethodName[]> = {
  cos: ["fast-vg", "sinh", "parabolic", "fixed-point", "polynomial", "conv", "hilbert", "cos"],
  hilbert: ["sinh", "fixed-point", "polynomial", "conv", "cos", "hilbert"],
  conv: ["sinh", "fixed-point", "polynomial", "cos", "hilbert", "conv"],
  polynomial: ["hilbert", "conv", "cos", "polynomial"],
  "carr-madan": ["fast-vg", "sinh", "parabolic", "cos"],
  midpoint: ["fast-vg", "sinh", "parabolic", "cos"],
  sinh: ["fast-vg", "cos", "parabolic", "sinh"],
  parabolic: ["fast-vg", "cos", "sinh", "parabolic"],
  "markov-chain": ["markov-chain"],
  adjoint: ["markov-chain"],
};

function toleranceOf(trade: AnyTrade, settings: Settings): number {
  const [{ model }, { type }] = [trade, trade.contract];
  const isCostly =
    ["american", BASKET].includes(type) || (hasVariance(model.type) && (isExercisable(type) || hasBarrier(type)));
  const tolerance = toleranceOfTrade(trade, settings) * (isCostly ? COSTLY_TIGHTENING : TIGHTENING);
  return Math.max(tolerance, TIGHTEST_TOLERANCE);
}

/** Whether a reference is accurate enough to judge a price by. */
export function canJudge(reference: PricedResult | undefined, gpu: PricedResult): boolean {
  return !!reference && (reference.converged || reference.errorEstimate <= gpu.errorEstimate);
}

/** For each price that the GPU computed, the CPU's by the first method that can judge it, or else the best. */
export async function findReferences(
  trades: readonly AnyTrade[],
  onGpu: readonly Result[],
  settings: Settings,
  cpu: Route,
): Promise<(PricedResult | undefined)[]> {
  const references: (PricedResult | undefined)[] = trades.map(() => undefined);
  const methodAt = (index: number): string => (onGpu[index] as PricedResult).method;
  const computed = [...onGpu.keys()].filter((index) => methodAt(index) in RIVALS);
  const keyOf = (index: number): string => `${methodAt(index)} ${toleranceOf(trades[index], settings)}`;
  for (let waiting of groupBy(computed, keyOf).values()) {
    const tolerance = toleranceOf(trades[waiting[0]], settings);
    for (const name of RIVALS[methodAt(waiting[0])]) {
      const own = { ...settings, tolerance, method: { name }, onProgress: undefined };
      const results = await priceTrades(
        waiting.map((index) => trades[index]),
        own,
        cpu,
      );
      waiting = waiting.filter((index, place) => {
        const result = results[place];
        if (!result.error && result.errorEstimate < (references[index]?.errorEstimate ?? Infinity))
          references[index] = result;
        return !canJudge(references[index], onGpu[index] as PricedResult);
      });
    }
  }
  return references;
}
