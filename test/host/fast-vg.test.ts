import fc from "fast-check";
import { expect, test } from "vitest";
import { POWER_TAIL_ERROR, powerTail } from "../../src/math/power-tail.js";
import { varianceGammaPut } from "../../src/methods/fast-vg/puts.js";
import { readCases } from "../support/trades.js";

const ONE_DAY = { shape: 0.027, down: 8, up: 11 };

const driftOf = ({ shape, down, up }) => shape * (Math.log1p(-1 / up) + Math.log1p(1 / down));

// `reach` is the tolerance down to which a case converges. Without one, only the honesty of the error is tested.
test.for(readCases("fast-vg").cases)("$id", (reference) => {
  for (const payoff of ["put", "digital"])
    for (const tolerance of [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 0]) {
      const { value, error } = varianceGammaPut(
        reference.law,
        reference.logMoneyness,
        0,
        payoff === "digital",
        tolerance,
      );
      const label = `${payoff} at ${tolerance}`;
      expect(Math.abs(value - reference[payoff]), label).toBeLessThanOrEqual(error);
      if (reference.reach) expect(error, label).toBeLessThanOrEqual(Math.max(tolerance, reference.reach));
    }
});

test("on the atom of a one-day law, a put is known and a digital is not", () => {
  expect(varianceGammaPut(ONE_DAY, driftOf(ONE_DAY), 1e-16, false, 1e-13).error).toBeLessThan(1e-13);
  expect(varianceGammaPut(ONE_DAY, driftOf(ONE_DAY), 1e-16, true, 1e-13).error).toBeGreaterThan(0.05);
  // The drift's own rounding is enough.
  expect(varianceGammaPut(ONE_DAY, driftOf(ONE_DAY), 0, true, 1e-13).error).toBeGreaterThan(0.04);
});

test.for([false, true])("the error covers an uncertain strike (digital: %s)", (digital) => {
  const { value, error } = varianceGammaPut(ONE_DAY, 0.002, 1e-4, digital, 1e-12);
  for (const logMoneyness of [0.00191, 0.00209])
    expect(Math.abs(varianceGammaPut(ONE_DAY, logMoneyness, 0, digital, 1e-12).value - value)).toBeLessThan(error);
});

test("the error covers the rounding of an M near 1", () => {
  const price = (up) => varianceGammaPut({ shape: 0.05, down: 3, up }, -1, 0, false, 1e-12);
  const { value, error } = price(1 + 1e-10);
  const moved = Math.abs(price(1 + 1e-10 + 3 * Number.EPSILON).value - value);
  expect(moved).toBeGreaterThan(1e-8);
  expect(moved).toBeLessThan(error);
});

test("a rate whose square overflows gives no confident price", () => {
  const { value, error } = varianceGammaPut({ shape: 2e-256, down: 3e242, up: 1.5 }, 5e-251, 0, true, 0);
  expect(1 - value).toBeLessThanOrEqual(error);
});

test("any numbers at all give a value in [0, 1] and an error that is not NaN", () => {
  const size = fc.oneof(
    fc.double(),
    fc.integer({ min: -120, max: 120 }).map((tenths) => 10 ** (tenths / 10)),
  );
  const property = fc.property(
    size,
    size,
    size,
    size,
    fc.boolean(),
    fc.boolean(),
    (shape, down, up, k, low, digital) => {
      const { value, error } = varianceGammaPut({ shape, down, up: 1 + up }, low ? -k : k, 0, digital, 1e-13);
      return value >= 0 && value <= 1 && error >= 0;
    },
  );
  fc.assert(property, { numRuns: 2000, seed: 1 });
});

test.for([1e-12, 0.3, 1.99, 2, -7, 400])("powerTail obeys integration by parts at frequency %s", (frequency) => {
  for (const power of [1, 1 + 1e-9, 1.5, 2, 30]) {
    const lower = powerTail(power, frequency);
    const { cosine, sine } = powerTail(power + 1, frequency);
    const allowed = (power + 1 + Math.abs(frequency)) * POWER_TAIL_ERROR;
    expect(Math.abs((power + 1) * cosine - Math.cos(frequency) + frequency * lower.sine)).toBeLessThan(allowed);
    expect(Math.abs((power + 1) * sine - Math.sin(frequency) - frequency * lower.cosine)).toBeLessThan(allowed);
  }
});
