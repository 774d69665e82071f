import { expect, test } from "vitest";
import { typed, withinError } from "../../src/web/format.js";

test.each([
  [6.153049, 4.5e-5, "6.15305"],
  [1234.56, 20, "1235"],
  [-2.6e-288, 1e-5, "0.00000"],
  [8.21357e-11, 7.9e-17, "8.213570e-11"],
  [1e-30, 1e-20, "0"],
  [0, 1e-20, "0"],
  [0.1 + 0.2, 0, "0.3"],
])("%d ± %d is shown as %s", (value, error, shown) => expect(withinError(value, error)).toBe(shown));

test("only a plain decimal is taken for a number", () => {
  expect([" 1.5 ", "-.5", "1e-8", "2.", " "].map(typed)).toEqual([1.5, -0.5, 1e-8, 2, undefined]);
  const others = ["0x10", "1,5", "5%", "Infinity", "1e"];
  expect(others.map(typed)).toEqual(others);
});
