import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { priceOnLattice } from "../../src/market/american/lattice.js";
import { pricePut, termsOf, unitPutOf } from "../../src/market/american/price.js";
import { solvePut } from "../../src/market/american/put.js";
import { black } from "../support/formulas.js";
import { logBetween } from "../support/random.js";
import { readCases } from "../support/trades.js";

const ALLOWANCES = [1, 100, 1000];
const USUAL = { sigma: 0.25, maturity: 1, rate: 0.05, dividendYield: 0.01 };

function read(solved, logSpot, order = 0) {
  const estimate = { value: NaN, error: NaN };
  solved.read(logSpot, order, estimate);
  return estimate;
}

function expectCovers(estimate, reference, label) {
  expect(Math.abs(estimate.value - reference.value), label).toBeLessThanOrEqual(estimate.error + reference.error);
}

describe("the reference values", () => {
  test.for(readCases("american-black-scholes"))("$id", ({ model, market, contract, expect: expected, uncertainty }) => {
    const put = unitPutOf({ dividendYield: 0, ...market, ...contract });
    const terms = termsOf(put.market, model.sigma);
    for (const tolerance of [1e-3, 1e-6, 1e-12]) {
      const price = pricePut(terms, put.logSpot, tolerance);
      expectCovers(price, { value: expected.price / put.scale, error: uncertainty.price / put.scale });
      // Two boundaries are left to the lattice.
      expect(price.error).toBeLessThan(market.rate < 0 ? Math.max(tolerance, 1e-6) : tolerance);
      if (contract.right === "call" || !("delta" in expected)) continue;
      for (const [order, name] of [
        [1, "delta"],
        [2, "gamma"],
      ]) {
        const unit = market.spot ** order / put.scale;
        const greek = read(solvePut(terms, tolerance), put.logSpot, order);
        expectCovers(greek, { value: expected[name] * unit, error: uncertainty[name] * unit }, name);
        expect(greek.error).toBeLessThan(ALLOWANCES[order] * tolerance);
      }
    }
  });
});

describe("the fixed point", () => {
  test.for([
    [0.01, 0.2, 0],
    [0.2, 0.8, 0.1],
    [3, 0.6, 0.7],
    [0.05, 0.6, 0.9],
    [0.1, 0, -0.3],
  ])("gives the perpetual put after 50 years, at sigma %d, rate %d and yield %d", ([sigma, rate, dividendYield]) => {
    const drift = rate - dividendYield - sigma ** 2 / 2;
    const power = -(drift + Math.sqrt(drift ** 2 + 2 * rate * sigma ** 2)) / sigma ** 2;
    const level = Math.log(power / (power - 1));
    const solved = solvePut({ sigma, maturity: 50, rate, dividendYield }, 1e-10);
    expect(solved.regionAt(0).upper).toBeCloseTo(level, 7);
    for (const gap of [1e-4, 0.1, 1].map((share) => share * Math.min(1, -1 / power))) {
      const value = -Math.expm1(level) * Math.exp(power * gap);
      [1, power, power * (power - 1)].forEach((factor, order) => {
        // What is left of the finite maturity is under exp(−0.6 × 50).
        expectCovers(read(solved, level + gap, order), { value: factor * value, error: 1e-12 * Math.abs(factor) });
      });
      expect(read(solved, level + gap).error).toBeLessThan(1e-10);
    }
  });

  test("meets its tolerance and covers its error, in any market and a hair from the boundary", () => {
    const draws = fc.record({
      sigma: logBetween(0.01, 3),
      maturity: logBetween(1e-4, 50),
      rate: logBetween(1e-4, 0.3),
      ratio: fc.oneof(fc.constantFrom(0, 1, -1), logBetween(0.98, 1.02), logBetween(0.1, 30)),
      tolerance: logBetween(1e-9, 1e-2),
    });
    for (const { ratio, tolerance, ...drawn } of fc.sample(draws, { seed: 5, numRuns: 40 })) {
      const terms = { ...drawn, dividendYield: ratio * drawn.rate };
      const [solved, reference] = [solvePut(terms, tolerance), solvePut(terms, 1e-12)];
      const level = reference.regionAt(0).upper;
      const gaps = [-0.1, -1e-6, 1e-9, 1e-5, 0.002, 0.02, 0.3, 1, 4].map(
        (z) => z * terms.sigma * terms.maturity ** 0.5,
      );
      for (const logSpot of [0, ...gaps.map((gap) => level + gap)]) {
        const label = JSON.stringify({ terms, tolerance, logSpot });
        for (const order of [0, 1, 2])
          expectCovers(read(solved, logSpot, order), read(reference, logSpot, order), label);
        expect(read(solved, logSpot).error, label).toBeLessThan(tolerance * Math.max(1, Math.exp(logSpot)));
      }
    }
  });

  test.for([
    [
      "where two quadrature rules err alike",
      { sigma: 0.012894892, maturity: 2.037131367, rate: 0, dividendYield: -0.134945998 },
      2.57e-7,
    ],
    [
      "where a rise in rates has swept the boundary up",
      {
        sigma: 0.117,
        maturity: 0.608,
        rate: { times: [0.0101, 0.0474, 0.1316, 0.195], rates: [0.0534, 0.01555, 0.01092, 0.02056] },
        dividendYield: 0.02,
      },
      4e-6,
    ],
  ])("covers its error %s", ([, terms, tolerance]) => {
    const [solved, reference] = [solvePut(terms, tolerance), solvePut(terms, 1e-10)];
    for (const gap of [1e-6, 8e-6, 1e-4]) {
      const logSpot = reference.regionAt(0).upper + gap;
      for (const order of [0, 1]) expectCovers(read(solved, logSpot, order), read(reference, logSpot, order));
    }
  });

  test.for([
    ["a yield just above the rate", { dividendYield: 0.052 }],
    ["a yield far above it", { dividendYield: 0.4 }],
    ["no rate and a negative yield", { rate: 0, dividendYield: -0.04 }],
    ["rates that fall", { rate: { times: [0.2, 0.5, 1], rates: [0.08, 0.06, 0.045] } }],
    ["a yield that overtakes the rate", { dividendYield: { times: [0.5, 1], rates: [0, 0.04] } }],
    ["a yield that falls below it", { dividendYield: { times: [0.5, 1], rates: [0.09, 0.05] } }],
  ])("agrees with finite differences under %s", ([, changes]) => {
    const terms = { ...USUAL, ...changes };
    const solved = solvePut(terms, 1e-8);
    for (const logSpot of [solved.regionAt(0).upper + 0.1, 0.05]) {
      const lattice = { value: NaN, error: NaN };
      priceOnLattice(terms, logSpot, 1e-5, lattice);
      expect(lattice.error).toBeLessThan(1e-5);
      expectCovers(read(solved, logSpot), lattice);
    }
  });

  test("is exactly the payoff in the region, whose edge rises to r/q at expiry", () => {
    const solved = solvePut({ ...USUAL, dividendYield: 0.1 }, 1e-8);
    const edges = [0, 0.5, 0.99, 1].map((time) => solved.regionAt(time).upper);
    expect(edges).toEqual(edges.toSorted((a, b) => a - b));
    expect(solved.regionAt(1)).toEqual({ lower: -Infinity, upper: Math.log(0.5) });
    const inside = edges[0] - 0.01;
    expect([0, 1, 2].map((order) => read(solved, inside, order).value)).toEqual([
      -Math.expm1(inside),
      -Math.exp(inside),
      0,
    ]);
    expect(read(solved, edges[0] + 0.01).value).toBeGreaterThan(-Math.expm1(edges[0] + 0.01));
  });

  test("has, halfway through a curve, the region of a put that starts then", () => {
    const curved = solvePut({ ...USUAL, maturity: 2, rate: { times: [1, 2], rates: [0.01, 0.03] } }, 1e-9);
    expect(curved.regionAt(1.25).upper).toBeCloseTo(solvePut(USUAL, 1e-9).regionAt(0.25).upper, 6);
    expect(curved.regionAt(0.5).upper).toBeLessThan(curved.regionAt(1.25).upper - 0.1);
  });

  test("is the European where exercise never pays", () => {
    const solved = solvePut({ ...USUAL, rate: -0.01 }, 1e-6);
    const european = Math.exp(0.01) * black({ type: "european", right: "put", strike: 1 }, Math.exp(-0.32), 0.0625);
    expect(read(solved, -0.3).value).toBeCloseTo(european, 14);
    expect(solved.regionAt(0.5)).toBeUndefined();
  });

  test.for([
    ["no volatility", { sigma: 0 }],
    ["no time", { maturity: 0 }],
    ["two boundaries", { rate: -0.01, dividendYield: -0.03 }],
    ["a region for only part of the time", { rate: { times: [0.5, 1], rates: [-0.01, 0.02] } }],
  ])("does not apply with %s", ([, changes]) => {
    expect(solvePut({ ...USUAL, ...changes }, 1e-6)).toBeUndefined();
  });
});
