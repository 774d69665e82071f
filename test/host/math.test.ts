import { expect, test } from "vitest";
import {
  add,
  exp,
  exprel,
  gamma as gammaTerm,
  IU,
  literal,
  logrel,
  mul,
  parameter,
  square,
} from "../../src/math/algebra.js";
import { differentiator } from "../../src/math/derivative.js";
import { digamma, expBeyondLinear, gamma } from "../../src/math/special.js";
import { evaluateOnHost, recordTapes } from "../../src/math/tape.js";
import { DEFINITIONS } from "../../src/models/catalogue.js";
import { compileDerivative, compileExponent } from "../../src/models/exponent.js";

test("gamma gives the factorials, and the reflection formula", () => {
  for (let n = 1, factorial = 1; n <= 170; factorial *= n++) expect(gamma(n) / factorial).toBeCloseTo(1, 13);
  for (const x of [1e-6, 0.02, 0.3, 0.5, -0.5, -1.3])
    expect(gamma(x) * gamma(1 - x) * Math.sin(Math.PI * x)).toBeCloseTo(Math.PI, 13);
});

test("digamma gives the harmonic numbers", () => {
  const EULER = 0.5772156649015329;
  for (let n = 1, harmonic = 0; n <= 30; harmonic += 1 / n++) expect(digamma(n)).toBeCloseTo(harmonic - EULER, 14);
  expect(digamma(0.5)).toBeCloseTo(-EULER - 2 * Math.LN2, 14);
});

test("the slopes of exprel and logrel keep their digits at 0, and on both sides of their switch", () => {
  const dualOf = differentiator(({ operation }) => (operation === "parameter" ? literal(1) : undefined));
  const { host } = recordTapes({ slopes: [exprel, logrel].map((ratio) => dualOf(ratio(parameter(0))).slope) });
  const series = (term) => Array.from({ length: 60 }, (_, n) => term(n)).reduceRight((sum, value) => sum + value);
  for (const x of [0, 1e-9, -0.031, 0.031, -0.032, 0.032, 0.4]) {
    const [ofExprel, ofLogrel] = evaluateOnHost(host, [x]);
    expect(ofExprel).toBeCloseTo(
      series((n) => ((n + 1) * x ** n) / gamma(n + 3)),
      13,
    );
    expect(ofLogrel).toBeCloseTo(
      series((n) => (-(n + 1) * (-x) ** n) / (n + 2)),
      13,
    );
  }
});

test("expBeyondLinear keeps its digits on both sides of its switch", () => {
  expect(expBeyondLinear(-1e-9) / 5e-19).toBeCloseTo(1 - 1e-9 / 3, 14);
  for (const x of [-0.0099, -0.0101]) expect(expBeyondLinear(x) / (Math.expm1(x) - x)).toBeCloseTo(1, 12);
});

test("a tape leaves to the host what depends on parameters alone, and repeats nothing", () => {
  const part = () => mul(IU, exp(parameter(0)), 2, square(parameter(1)));
  const { host, device } = recordTapes({ sum: [add(part(), part())] });
  expect(evaluateOnHost(host, [0, 3])).toEqual([18]);
  expect(device.sum.steps.map(({ operation }) => operation)).toEqual(["constant", "iu", "mul", "add"]);
});

test("a host-only function refuses the exponent's argument", () => {
  expect(() => gammaTerm(IU)).toThrow(/parameters only/);
});

test.for(DEFINITIONS)("the exponent of $type is plain data", (definition) => {
  const exponents = [compileExponent(definition), compileDerivative(definition)];
  expect(JSON.parse(JSON.stringify(exponents))).toEqual(exponents);
});
