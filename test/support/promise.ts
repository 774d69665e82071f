import { expect } from "vitest";
import { scaleOf } from "./trades.js";

/** The promise: the estimate covers the error, and a converged price's estimate is within the tolerance. */
export function expectHonest(result, trade, { price, uncertainty = 0 }, tolerance = 1e-6) {
  const label = trade.id ?? JSON.stringify(trade);
  expect(result.error, label).toBeUndefined();
  expect(Math.abs(result.price - price) - uncertainty, label).toBeLessThanOrEqual(result.errorEstimate);
  expect(result.errorEstimate, label).toBeLessThan(Infinity);
  expect(result.converged, label).toBe(result.errorEstimate <= tolerance * scaleOf(trade));
}

export function expectConverged(result, trade, reference, tolerance) {
  expectHonest(result, trade, reference, tolerance);
  expect(result.converged, trade.id ?? JSON.stringify(trade)).toBe(true);
}
