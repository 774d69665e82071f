import { expect } from "vitest";
import { allowanceOf, outputsOf } from "./allowances.js";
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

/** Each output is within its bound. None is null, unless that is allowed and a warning says so. */
export function expectOutputs(result, trade, { outputs = {}, outputUncertainty = {} }, tolerance, mayBeNull = false) {
  const found = outputsOf(result);
  for (const [name, truth] of Object.entries(outputs)) {
    const label = `${name} of ${trade.id ?? JSON.stringify(trade)}`;
    if (mayBeNull && found[name] === null) {
      expect(result.warnings.map(({ message }) => message).join(), label).toContain(`${name} is null`);
      continue;
    }
    expect(found[name], label).toBeTypeOf("number");
    const allowed = allowanceOf(name, truth, trade, tolerance) + (outputUncertainty[name] ?? 0);
    expect(Math.abs(found[name] - truth), label).toBeLessThanOrEqual(allowed);
  }
}
